_target_: mini_eg.problems.bilinear
label: bilinear
start: normal
