# `make tune`. The settings in fair_comparison are the fastest here; it reports other seeds.
title: Settings for the fair comparison
seed: 1000
trials: 3
trace: false
expected: [diverged, stalled, non_finite]
methods: [eg, eg_backtracked, greedy_mini_eg, watchdog_max, block_mini_eg, double_mini_eg, df_sane, scipy_anderson, scikit_learn]
method_options:
  df_sane: {window: [5, 10, 50], line_search: [cruz, cheng]}
  scipy_anderson: {memory: [5, 10], armijo: [true, false], w0: [0.01, 0.0001], step: [0.3, 1, 3]}
  eg_backtracked: {beta: [0.7, 0.9, 0.999]}
  block_mini_eg: {block_size: [8, 64, 512]}
  double_mini_eg: {update_size: [64, 1024]}
cases:
  - problem: logistic
    dataset: [colon-cancer, duke, leu]
    methods: [greedy_mini_eg, watchdog_max]
    max_iter: 100000
    method_options:
      greedy_mini_eg: &mini {beta: [0.9, 0.999], adaptive: [false, true]}
      watchdog_max: *mini
  - problem: logistic
    dataset: [colon-cancer, duke, leu]
    methods: [eg_backtracked, block_mini_eg, double_mini_eg, df_sane, scipy_anderson, scikit_learn]
    max_iter: 5000
    method_options:
      scikit_learn: {solver: [newton-cg, lbfgs, liblinear, dual]}
  - problem: sensing
    sparsity: [8, 32]
    tight_lipschitz: true
    max_iter: 5000
    trials: 10
    method_options:
      eg: {beta: [0.5, 0.7, 0.9, 0.999]}
      greedy_mini_eg: {beta: [0.5, 0.6, 0.7, 0.8, 0.9]}
      watchdog_max: {beta: [0.5, 0.6, 0.7, 0.8, 0.9]}
  - {problem: [harker_pang, fractional, ncp], n: 500, instance_per_trial: true, methods: [df_sane, scipy_anderson], max_iter: 20000}
  - {problem: p_matrix_lcp, n: 500, merit: natural, instance_per_trial: true, methods: [df_sane, scipy_anderson], max_iter: 20000}
  - {problem: free_boundary, methods: [df_sane, scipy_anderson], max_iter: 20000}
  - problem: [matrix_game, cournot, traffic, root_inequality, badly_scaled]
    methods: [korpelevich, eg_anderson, df_sane, scipy_anderson]
    max_iter: 20000
    method_options:
      korpelevich: {step: [0.001, 0.01, 0.1, 1]}
      eg_anderson: {step: [0.001, 0.01, 0.1, 1]}
  - problem: bilinear
    n: 50
    condition: 100
    instance_per_trial: true
    methods: [korpelevich, eg_anderson, df_sane, scipy_anderson]
    max_iter: 20000
    method_options:
      korpelevich: {step: [0.1, 0.5, 1]}
      eg_anderson: {step: [0.1, 0.5, 1]}
