_target_: mini_eg.problems.p_matrix_lcp
label: P-matrix LCP
start: abs_normal
n: 100
