_target_: mini_eg.problems.nemirovski_game
label: Nemirovski's game
start: own
