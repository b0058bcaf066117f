_target_: mini_eg.problems.grid_traffic
label: traffic
instance_per_trial: true
