_target_: mini_eg.problems.LinearComplementarity
label: LCP
start: zeros
task: lcp
