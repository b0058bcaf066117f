_target_: mini_eg.problems.cournot
label: Cournot
start: ones
instance_per_trial: true
