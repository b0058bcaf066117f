_target_: mini_eg.problems.fractional
label: fractional
start: abs_normal
n: 100
