_target_: heavy_ball.HeavyBall
