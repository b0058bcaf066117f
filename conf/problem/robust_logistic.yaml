_target_: mini_eg.problems.robust_logistic
label: robust logistic
start: own
instance_per_trial: true
