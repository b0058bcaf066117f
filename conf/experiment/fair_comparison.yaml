# The settings are the fastest that `make tune` finds on other seeds. On the five examples, EG-Anderson(1) and
# projected EG have the paper's own. auto and aGRAAL keep their defaults.
title: "A fair comparison: best settings, and real peers"
part: Beyond the papers
position: 42
report: mini_eg.experiments.fair_comparison.report
methods:
  [auto, eg, eg_backtracked, greedy_mini_eg, watchdog_max, block_mini_eg, double_mini_eg,
   df_sane, scipy_anderson, scikit_learn]
method_options:
  scipy_anderson: {armijo: false, memory: 10, step: 0.3}
trials: 5
max_iter: 20000
cost: 0.3
expected: [diverged, stalled, non_finite]  # findings: the table counts them
cases:
  - &logistic
    problem: logistic
    dataset: colon-cancer
    max_iter: 150000
    trials: 3
    cost: 2
    method_options:
      eg_backtracked: {beta: 0.999}
      greedy_mini_eg: {beta: 0.9, adaptive: true}
      watchdog_max: {beta: 0.9, adaptive: true}
      df_sane: {window: 5}
      scipy_anderson: {memory: 5, w0: 0.0001}
      scikit_learn: {solver: dual}
  - <<: *logistic
    dataset: duke
    method_options: &duke_options
      eg_backtracked: {beta: 0.7}
      greedy_mini_eg: {adaptive: true}
      watchdog_max: {adaptive: true}
      block_mini_eg: {block_size: 512}
      scipy_anderson: {memory: 5, step: 3}
  - <<: *logistic
    dataset: leu
    method_options:
      <<: *duke_options
      df_sane: {line_search: cheng}
      scipy_anderson: {memory: 5, step: 3, w0: 0.0001}
      scikit_learn: {solver: dual}
  - &sensing
    problem: sensing
    label: sensing
    sparsity: [8, 32]
    tight_lipschitz: true
    trials: 10
    cost: 0.03
    method_options:
      eg_backtracked: {beta: 0.999}
      greedy_mini_eg: {beta: 0.7}
      watchdog_max: {beta: 0.7}
      block_mini_eg: {block_size: 512}
      double_mini_eg: {update_size: 1024}
      scipy_anderson: {armijo: true, memory: 5, step: 1}
  - problem: harker_pang
    n: 500
    methods: &inequality_methods [auto, eg_anderson, korpelevich, agraal, df_sane, scipy_anderson]
    method_options: {eg_anderson: {line_search: false}, korpelevich: {line_search: false}, df_sane: {window: 5}}
  - problem: fractional
    n: 500
    methods: *inequality_methods
    method_options:
      eg_anderson: {step: 0.6}
      korpelevich: {step: 0.6}
      df_sane: {window: 5}
      scipy_anderson: {memory: 5, step: 1, w0: 0.0001}
  - problem: ncp
    n: 500
    methods: *inequality_methods
    method_options:
      eg_anderson: {step: 0.03}
      korpelevich: {step: 0.03}
      df_sane: {window: 50, line_search: cheng}
  - problem: free_boundary
    n: 900
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.06}, korpelevich: {step: 0.06}}
  - problem: p_matrix_lcp
    label: P-matrix LCP n=500
    n: 500
    merit: natural
    methods: *inequality_methods
    method_options: {eg_anderson: {line_search: false}, korpelevich: {line_search: false}}
  - &game
    problem: matrix_game
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.1}, korpelevich: {step: 0.1}}
  - &cournot {problem: cournot, methods: *inequality_methods}
  - problem: traffic
    methods: *inequality_methods
    method_options:
      eg_anderson: {step: 0.001}
      korpelevich: {step: 0.01}
      df_sane: {window: 5}
      scipy_anderson: {memory: 5, w0: 0.0001}
  - {<<: *game, problem: root_inequality}
  - problem: badly_scaled
    methods: *inequality_methods
    method_options: {eg_anderson: {step: 0.001}, korpelevich: {step: 0.001}}
  - {problem: bilinear, label: rotation, n: 50, condition: 100, methods: *inequality_methods}
smoke:
  trials: 2
  max_iter: 500
  cost: 0.03
  cases:
    - {<<: *sensing, n: 128, measurements: 48, sparsity: 4, trials: 2}
    - {<<: *game, rows: 5, columns: 5}
    - *cournot
