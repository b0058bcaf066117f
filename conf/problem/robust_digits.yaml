_target_: mini_eg.problems.robust_digits
label: robust logistic on digits
start: own
instance_per_trial: true
