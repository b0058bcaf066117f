_target_: mini_eg.problems.planted_ncp
label: NCP
start: abs_normal
n: 100
