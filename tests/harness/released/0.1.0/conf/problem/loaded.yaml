_target_: damped.loaded
instance_per_trial: true
