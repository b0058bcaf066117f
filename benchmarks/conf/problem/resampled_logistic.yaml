_target_: benchmarks.resampled.logistic
start: uniform
task: classification
instance_per_trial: true
