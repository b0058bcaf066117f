_target_: mini_eg.problems.matrix_game
label: matrix game
instance_per_trial: true
