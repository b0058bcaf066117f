# The settings are the fastest that `make tune` finds on other seeds, or for the five examples the paper's own.
# auto keeps its defaults.
title: "A fair comparison: best settings, and real peers"
part: Beyond the papers
position: 42
report: mini_eg.experiments.fair_comparison.report
methods:
  [auto, eg, greedy_mini_eg, watchdog_max, block_mini_eg, double_mini_eg, df_sane, scipy_anderson, scikit_learn]
trials: 5
max_iter: 20000
expected: [diverged, stalled, non_finite]  # findings: the table counts them
cases:
  - &logistic
    problem: logistic
    dataset: colon-cancer
    max_iter: 150000
    cost: 0.8
    method_options:
      greedy_mini_eg: {beta: 0.9, adaptive: true}
      watchdog_max: {beta: 0.9, adaptive: true}
      df_sane: {window: 5}
      scipy_anderson: {memory: 10, armijo: false, w0: 0.0001}
      scikit_learn: {solver: dual}
  - <<: *logistic
    dataset: duke
    cost: 3
    method_options: &duke_options
      greedy_mini_eg: {adaptive: true}
      watchdog_max: {adaptive: true}
      block_mini_eg: {block_size: 512}
      scipy_anderson: {armijo: false, w0: 0.0001}
  - <<: *logistic
    dataset: leu
    cost: 3
    method_options:
      <<: *duke_options
      df_sane: {line_search: cheng}
      scikit_learn: {solver: dual}
  - &sensing
    problem: sensing
    label: sensing
    sparsity: [8, 32]
    tight_lipschitz: true
    trials: 10
    cost: 0.03
    method_options:
      greedy_mini_eg: {beta: 0.7}
      watchdog_max: {beta: 0.7}
      double_mini_eg: {update_size: 1024}
  - problem: harker_pang
    n: 500
    methods: &inequality_methods [auto, eg_anderson, korpelevich, agraal, df_sane]
    method_options:
      eg_anderson: {line_search: false}
      korpelevich: {line_search: false}
  - problem: fractional
    n: 500
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.6}, korpelevich: {step: 0.6}}
  - problem: ncp
    n: 500
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.03}, korpelevich: {step: 0.03}}
  - problem: free_boundary
    n: 900
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.06}, korpelevich: {step: 0.06}}
  - problem: p_matrix_lcp
    label: P-matrix LCP n=500
    n: 500
    merit: natural
    methods: *inequality_methods
    method_options:
      eg_anderson: {line_search: false}
      korpelevich: {line_search: false}
  - &game
    problem: matrix_game
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.1}, korpelevich: {step: 0.1}}
  - &cournot {problem: cournot, methods: *inequality_methods}
  - problem: traffic
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.001}, korpelevich: {step: 0.01}, df_sane: {window: 5}}
  - {<<: *game, problem: root_inequality}
  - problem: badly_scaled
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.001}, korpelevich: {step: 0.001}}
  - {problem: bilinear, label: rotation, n: 50, condition: 100, methods: *inequality_methods}
smoke:
  trials: 2
  max_iter: 2000
  cases:
    - {<<: *sensing, n: 128, measurements: 48, sparsity: 4, trials: 2}
    - {<<: *game, rows: 5, columns: 5}
    - *cournot
