title: "Table 7: a P-matrix LCP"
part: EG-Anderson(1)
position: 27
report: mini_eg.experiments.anderson.table
methods: [eg_anderson, semismooth_newton, ipca, ipa_l]
method_options:
  eg_anderson: {line_search: false}
max_iter: 10000
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
uses: [instance_spread]
cases:
  - {problem: p_matrix_lcp, n: 100, cost: 0.01}
  - {problem: p_matrix_lcp, n: 500, cost: 0.1}
  - {problem: p_matrix_lcp, n: 1000, cost: 0.4}
  - {problem: p_matrix_lcp, n: 2000, cost: 9, max_trials: 3}
  - {problem: p_matrix_lcp, n: 5000, cost: 220, max_trials: 1}
smoke:
  trials: 3
  cases:
    - {problem: p_matrix_lcp, n: [50, 100], cost: 0.01}
