_target_: mini_eg.problems.polar_game
label: polar game
start: own
