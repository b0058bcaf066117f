# `make tune`. Its winners are the settings of fair_comparison, whose cases these resemble. No instance here is
# reported there. Where several values tie, the first wins, so a default comes first.
title: Settings for the fair comparison
methods:
  [eg, eg_backtracked, korpelevich, greedy_mini_eg, watchdog_max, block_mini_eg, double_mini_eg,
   fbf, forb, arg, fast_ogda, restarted_halpern, flex, df_sane, scipy_anderson, scikit_learn]
# Tuning counts evaluations, so it cannot weigh the options that make an iteration dearer. Those are fixed.
method_options:
  block_mini_eg: {block_size: 512}
  double_mini_eg: {update_size: 1024}
  flex: {memory: 20}
  scipy_anderson: {memory: 5, w0: 0.0001}
  fast_ogda: {alpha: 300}
seed: 1000
trials: 1
tune_trials: 5
max_iter: 20000
trace: false
plots: []
rivals: [eg_anderson, korpelevich, forb, flex, scipy_anderson]
expected: [diverged, stalled, non_finite]
thin: &thin
  arg: {max_iter: 2000}
  fast_ogda: {max_iter: 10000}
  df_sane: {max_iter: 2000}
  scipy_anderson: {max_iter: 500}
tune:
  eg: &beta {beta: [0.3, 0.5, 0.7, 0.9, 0.999]}
  eg_backtracked: *beta
  greedy_mini_eg: *beta
  watchdog_max: *beta
  block_mini_eg: *beta
  double_mini_eg: *beta
  agraal: {phi: [1.5, 1.1, 1.2, 1.3, 1.4, 1.618]}
  fbf: {growth: [1, 1.01, 1.05, 1.2, 1.5, 2]}
  df_sane: &spectral {window: [10, 1, 3, 30, 100, 300, 1000], line_search: [cruz, cheng]}
  scipy_anderson: &mixing {step: [1, 0.01, 0.03, 0.1, 0.3, 3, 10], armijo: [false, true]}
cases:
  - &logistic
    problem: resampled_logistic
    label: logistic
    dataset: colon-cancer
    max_iter: 50000
    thin:
      <<: *thin
      eg: &early {max_iter: 3000}
      double_mini_eg: {max_iter: 1000}
      restarted_halpern: {max_iter: 20000}
      forb: &capped {max_iter: 8000}
      fast_ogda: *capped
      flex: *early
      df_sane: {max_iter: 5000}
    method_options:
      korpelevich: {line_search: false}
      greedy_mini_eg: {adaptive: true}
      watchdog_max: {adaptive: true}
    tune:
      korpelevich: &projected {step_fraction: [2, 3, 5, 7, 10]}
      forb: &colon {step_fraction: [2, 3, 5, 7, 10, 14, 20]}
      arg: {step_fraction: [3, 5, 7, 10, 14, 20, 30, 50]}
      fast_ogda: *colon
      restarted_halpern: *colon
      flex: &wide {step_fraction: [0.5, 1, 2, 5, 10, 20, 50]}
      scikit_learn: &solvers {solver: [newton-cg, lbfgs, liblinear, dual]}
  - <<: *logistic
    dataset: [duke, leu]
    tune:
      korpelevich: *projected
      forb: &genes {step_fraction: [20, 30, 50, 70, 100, 140, 200]}
      arg: {step_fraction: [30, 50, 70, 100, 140, 200, 300, 500]}
      fast_ogda: *genes
      restarted_halpern: *genes
      flex: *wide
      scikit_learn: *solvers
  - problem: sensing
    label: sensing
    sparsity: [8, 32]
    tight_lipschitz: true
    max_iter: 1000
    thin: {arg: {max_iter: 500}, scipy_anderson: {max_iter: 100}}
    method_options: {korpelevich: {line_search: false}}
    tune:
      korpelevich: &sensing {step_fraction: [1.4, 2, 3, 5, 7, 10, 14, 20]}
      forb: {step_fraction: [0.7, 1, 1.4, 2, 3, 5, 7, 10]}
      arg: {step_fraction: [0.7, 1, 1.4, 2, 3, 5, 7, 10]}
      fast_ogda: *sensing
      restarted_halpern: *sensing
      flex: *sensing
  - &harker_pang
    problem: harker_pang
    label: Harker-Pang n=500
    n: 500
    instance_per_trial: true
    methods: &inequality_methods
      [eg_anderson, korpelevich, agraal, fbf, forb, arg, fast_ogda, restarted_halpern, flex, df_sane, scipy_anderson]
    # Where L is known, EG-Anderson(1) has a fixed step, as in its paper. Elsewhere it is tried both ways.
    tune: &known_l
      eg_anderson: &two_calls {step_fraction: [0.5, 0.7, 1, 1.4, 2, 3]}
      korpelevich: *two_calls
      restarted_halpern: *two_calls
      flex: {step_fraction: [0.3, 0.5, 0.7, 1, 1.4, 2, 3, 5, 7, 10]}
      forb: &one_call {step_fraction: [0.2, 0.3, 0.5, 0.7, 1, 1.4, 2]}
      arg: *one_call
      fast_ogda: *one_call
      df_sane: &natural_spectral {<<: *spectral, natural_step: &natural [0.01, 0.0001, 0.001, 0.1, 1, 10]}
      scipy_anderson: &natural_mixing {<<: *mixing, natural_step: *natural}
    method_options: &fixed {eg_anderson: {line_search: false}, korpelevich: {line_search: false}}
  - <<: *harker_pang
    problem: p_matrix_lcp
    label: P-matrix LCP n=500
    merit: natural
  - problem: fractional
    label: fractional n=500
    project_start: true
    n: 500
    instance_per_trial: true
    methods: *inequality_methods
    tune:
      eg_anderson: &fractional_either {step: [0.2, 0.3, 0.5, 0.7, 1, 1.4, 2], line_search: [true, false]}
      korpelevich: *fractional_either
      forb: &fractional {step: [0.1, 0.14, 0.2, 0.3, 0.5, 0.7, 1, 1.4]}
      arg: *fractional
      fast_ogda: *fractional
      restarted_halpern: *fractional
      flex: *fractional
      df_sane: *natural_spectral
      scipy_anderson: *natural_mixing
  - &ncp
    problem: ncp
    label: NCP n=500
    n: 500
    instance_per_trial: true
    methods: *inequality_methods
    tune: &hundredths
      eg_anderson: &ncp_either {step: [0.02, 0.03, 0.05, 0.07, 0.1, 0.14, 0.2], line_search: [true, false]}
      korpelevich: *ncp_either
      forb: &ncp_steps {step: [0.01, 0.014, 0.02, 0.03, 0.05, 0.07, 0.1, 0.14]}
      arg: *ncp_steps
      fast_ogda: *ncp_steps
      restarted_halpern: *ncp_steps
      flex: *ncp_steps
      df_sane: *natural_spectral
      scipy_anderson: *natural_mixing
  # It has no random data, so it is tuned on the next finer grid.
  - {problem: free_boundary, n: 961, methods: *inequality_methods, tune: *hundredths}
  - problem: matrix_game
    methods: *inequality_methods
    method_options: *fixed
    tune: &bilinear
      <<: *known_l
      fast_ogda: {step_fraction: [0.14, 0.2, 0.3, 0.5, 0.7, 1], alpha: [3, 10, 30, 100, 300]}
  - problem: cournot
    methods: *inequality_methods
    tune:
      eg_anderson: &cournot_either {step: [0.03, 0.05, 0.07, 0.1, 0.14, 0.2, 0.3, 0.5, 0.7, 1, 1.4, 2, 3], line_search: [true, false]}
      korpelevich: *cournot_either
      forb: &cournot {step: [0.005, 0.007, 0.01, 0.014, 0.02, 0.03, 0.05, 0.07, 0.1, 0.14, 0.2, 0.3, 0.5, 0.7, 1, 1.4, 2, 3]}
      arg: *cournot
      fast_ogda: *cournot
      restarted_halpern: *cournot
      flex: *cournot
      df_sane: *natural_spectral
      scipy_anderson: *natural_mixing
  - problem: traffic
    methods: *inequality_methods
    tune:
      eg_anderson: &traffic_either {step: [0.0005, 0.0007, 0.001, 0.0014, 0.002, 0.003, 0.005, 0.007, 0.01, 0.014, 0.02, 0.03], line_search: [true, false]}
      korpelevich: *traffic_either
      forb: &traffic {step: [0.0002, 0.0003, 0.0005, 0.0007, 0.001, 0.0014, 0.002, 0.003, 0.005, 0.007, 0.01, 0.014, 0.02]}
      arg: *traffic
      fast_ogda: *traffic
      restarted_halpern: *traffic
      flex: *traffic
      df_sane: *natural_spectral
      scipy_anderson: *natural_mixing
  - problem: root_inequality
    methods: *inequality_methods
    tune:
      eg_anderson: &root_either {step: [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1], line_search: [true, false]}
      korpelevich: *root_either
      forb: &root {step: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05]}
      arg: *root
      fast_ogda: *root
      restarted_halpern: *root
      flex: *root
      df_sane: {<<: *spectral, natural_step: [0.01, 0.1, 1, 10, 100, 1000]}
      scipy_anderson: *natural_mixing
  - {problem: badly_scaled, methods: *inequality_methods, method_options: *fixed, tune: *known_l}
  - problem: bilinear
    label: rotation
    n: 50
    condition: 100
    instance_per_trial: true
    methods: *inequality_methods
    method_options: *fixed
    tune: *bilinear
