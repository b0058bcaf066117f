_target_: mini_eg.problems.quadratic_game
label: quadratic game
start: ones
instance_per_trial: true
