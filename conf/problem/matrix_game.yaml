_target_: mini_eg.problems.matrix_game
label: matrix game
start: zeros
instance_per_trial: true
