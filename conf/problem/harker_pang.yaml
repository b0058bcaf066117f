_target_: mini_eg.problems.harker_pang
label: Harker-Pang
start: abs_normal
n: 100
