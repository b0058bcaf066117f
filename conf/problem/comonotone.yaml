_target_: mini_eg.problems.comonotone
label: comonotone
start: ones
