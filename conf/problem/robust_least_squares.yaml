_target_: mini_eg.problems.robust_least_squares
label: robust least squares
start: zeros
instance_per_trial: true
