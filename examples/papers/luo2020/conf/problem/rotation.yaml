_target_: luo.rotation
instance_per_trial: true
