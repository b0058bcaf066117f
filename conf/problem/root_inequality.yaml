_target_: mini_eg.problems.root_inequality
label: square root
start: ones
instance_per_trial: true
