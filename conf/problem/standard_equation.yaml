_target_: mini_eg.problems.literature.standard_equation
label: equation
start: own
