_target_: mini_eg.problems.grid_traffic
label: traffic
start: zeros
instance_per_trial: true
