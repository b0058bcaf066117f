_target_: mini_eg.problems.relative_lasso
label: LASSO
start: zeros
task: regression
