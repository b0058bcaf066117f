_target_: mini_eg.problems.sensing
label: sensing
start: zeros
instance_per_trial: true
