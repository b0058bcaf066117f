_target_: mini_eg.problems.FreeBoundary
label: PDE
start: abs_normal
n: 900
p: 0.9
