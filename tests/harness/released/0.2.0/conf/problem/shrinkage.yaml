_target_: heavy_ball.shrinkage
instance_per_trial: true
