# Each case has the settings that won in `make tune`, on other instances. benchmarks/results/ lists all that were
# tried. auto keeps its defaults.
#
# Trials go where the noise is: to short runs, and to counts that vary with the start. `thin` gives one trial to
# long runs whose counts hardly vary, and a low cap to slow methods. profile=paper lifts both.
title: "A fair comparison: best settings, today's rivals, and real peers"
part: Beyond the papers
position: 42
report: mini_eg.experiments.beyond.fair_comparison.report
methods:
  [auto, eg, eg_backtracked, korpelevich, greedy_mini_eg, watchdog_max, block_mini_eg, double_mini_eg,
   fbf, forb, arg, fast_ogda, restarted_halpern, flex, df_sane, scipy_anderson, scikit_learn]
rivals: [auto, eg_backtracked, watchdog_max, eg_anderson, flex, df_sane]
plots:
  - {against: nfev, cases: &drawn [logistic duke, sensing sparsity=8, Harker-Pang n=500, matrix game]}
  - {against: cpu_time, cases: *drawn}
  - profile
method_options:
  block_mini_eg: {block_size: 512}
  double_mini_eg: {update_size: 1024}
  flex: {memory: 20}
  scipy_anderson: {memory: 5, w0: 0.0001}
  fast_ogda: {alpha: 300}
from_arrays: true
trials: 3
max_iter: 20000
thin: &thin
  arg: {trials: 1, max_iter: 2000}
  fast_ogda: {trials: 1, max_iter: 10000}
  restarted_halpern: {trials: 1}
  scipy_anderson: {max_iter: 1000}  # where it converges, it takes a few hundred
expected: [diverged, stalled, non_finite]  # findings: the table counts them
cases:
  - &logistic
    problem: logistic
    dataset: colon-cancer
    max_iter: 150000
    thin:
      <<: *thin
      eg: {trials: 1}  # its count varies by under 1% with the start
      korpelevich: {trials: 1, max_iter: 50000}
      greedy_mini_eg: {trials: 1}
      block_mini_eg: {trials: 1}
      double_mini_eg: {trials: 1, max_iter: 1000}  # it needs 30,000 to 120,000
      fast_ogda: &capped {trials: 1, max_iter: 8000}
      restarted_halpern: {trials: 1, max_iter: 20000}
      forb: *capped
    method_options:
      eg: {beta: 0.999}
      eg_backtracked: {beta: 0.999}
      korpelevich: {line_search: false, step_fraction: 5}
      greedy_mini_eg: {beta: 0.999, adaptive: true}
      watchdog_max: {beta: 0.999, adaptive: true}
      block_mini_eg: {beta: 0.999}
      double_mini_eg: {beta: 0.999}
      fbf: {growth: 1.01}
      forb: {step_fraction: 7}
      arg: {step_fraction: 30}
      fast_ogda: {step_fraction: 3}
      restarted_halpern: {step_fraction: 10}
      flex: {step_fraction: 5}
      df_sane: {window: 1, line_search: cruz}
      scipy_anderson: {step: 1, armijo: false}
      scikit_learn: {solver: dual}
  - <<: *logistic
    dataset: duke
    method_options:
      eg: {beta: 0.999}
      eg_backtracked: {beta: 0.9}
      korpelevich: {line_search: false, step_fraction: 5}
      greedy_mini_eg: {beta: 0.999, adaptive: true}
      watchdog_max: {beta: 0.999, adaptive: true}
      block_mini_eg: {beta: 0.999}
      double_mini_eg: {beta: 0.999}
      fbf: {growth: 1.05}
      forb: {step_fraction: 50}
      arg: {step_fraction: 200}
      fast_ogda: {step_fraction: 30}
      restarted_halpern: {step_fraction: 70}
      flex: {step_fraction: 5}
      df_sane: {window: 1, line_search: cruz}
      scipy_anderson: {step: 3, armijo: false}
      scikit_learn: {solver: dual}
  - <<: *logistic
    dataset: leu
    method_options:
      eg: {beta: 0.999}
      eg_backtracked: {beta: 0.5}
      korpelevich: {line_search: false, step_fraction: 5}
      greedy_mini_eg: {beta: 0.9, adaptive: true}
      watchdog_max: {beta: 0.9, adaptive: true}
      block_mini_eg: {beta: 0.999}
      double_mini_eg: {beta: 0.999}
      fbf: {growth: 1.01}
      forb: {step_fraction: 50}
      arg: {step_fraction: 140}
      fast_ogda: {step_fraction: 30}
      restarted_halpern: {step_fraction: 100}
      flex: {step_fraction: 10}
      df_sane: {window: 1, line_search: cruz}
      scipy_anderson: {step: 1, armijo: false}
      scikit_learn: {solver: dual}
  - &sensing
    problem: sensing
    label: sensing
    sparsity: [8]
    tight_lipschitz: true
    trials: 5
    thin: {arg: {trials: 1, max_iter: 500}}
    method_options:
      eg: {beta: 0.999}
      eg_backtracked: {beta: 0.999}
      korpelevich: {line_search: false, step_fraction: 7}
      greedy_mini_eg: {beta: 0.7}
      watchdog_max: {beta: 0.7}
      block_mini_eg: {beta: 0.999}
      double_mini_eg: {beta: 0.999}
      fbf: {growth: 1.01}
      forb: {step_fraction: 5}
      arg: {step_fraction: 5}
      fast_ogda: {step_fraction: 5}
      restarted_halpern: {step_fraction: 10}
      flex: {step_fraction: 7}
      df_sane: {window: 10, line_search: cruz}
      scipy_anderson: {step: 1, armijo: true}
  - <<: *sensing
    sparsity: [32]
    method_options:
      eg: {beta: 0.999}
      eg_backtracked: {beta: 0.999}
      korpelevich: {line_search: false, step_fraction: 5}
      greedy_mini_eg: {beta: 0.7}
      watchdog_max: {beta: 0.7}
      block_mini_eg: {beta: 0.999}
      double_mini_eg: {beta: 0.999}
      fbf: {growth: 1.05}
      forb: {step_fraction: 3}
      arg: {step_fraction: 3}
      fast_ogda: {step_fraction: 3}
      restarted_halpern: {step_fraction: 7}
      flex: {step_fraction: 5}
      df_sane: {window: 10, line_search: cruz}
      scipy_anderson: {step: 1, armijo: true}
  - problem: harker_pang
    n: 500
    trials: 5
    methods: &inequality_methods
      [auto, eg_anderson, korpelevich, agraal, fbf, forb, arg, fast_ogda, restarted_halpern, flex,
       df_sane, scipy_anderson]
    method_options:
      eg_anderson: {line_search: false, step_fraction: 1}
      korpelevich: {line_search: false, step_fraction: 1}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step_fraction: 0.7}
      arg: {step_fraction: 0.7}
      fast_ogda: {step_fraction: 0.5}
      restarted_halpern: {step_fraction: 1}
      flex: {step_fraction: 1}
      df_sane: {window: 10, line_search: cheng, natural_step: 0.001}
      scipy_anderson: {step: 0.1, armijo: false, natural_step: 0.01}
  - problem: fractional
    n: 500
    project_start: true
    trials: 5
    methods: *inequality_methods
    method_options:
      eg_anderson: {line_search: true, step: 0.5}
      korpelevich: {line_search: false, step: 0.7}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step: 0.5}
      arg: {step: 0.5}
      fast_ogda: {step: 0.3}
      restarted_halpern: {step: 0.5}
      flex: {step: 0.7}
      df_sane: {window: 10, line_search: cruz, natural_step: 1}
      scipy_anderson: {step: 1, armijo: false, natural_step: 1}
  - problem: ncp
    n: 500
    trials: 5
    methods: *inequality_methods
    method_options:
      eg_anderson: {line_search: false, step: 0.05}
      korpelevich: {line_search: false, step: 0.05}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step: 0.03}
      arg: {step: 0.03}
      fast_ogda: {step: 0.02}
      restarted_halpern: {step: 0.05}
      flex: {step: 0.05}
      df_sane: {window: 30, line_search: cruz, natural_step: 0.1}
      scipy_anderson: {step: 0.1, armijo: false, natural_step: 1}
  - problem: free_boundary
    n: 900
    trials: 5
    methods: *inequality_methods
    method_options:
      eg_anderson: {line_search: true, step: 0.05}
      korpelevich: {line_search: true, step: 0.1}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step: 0.03}
      arg: {step: 0.07}
      fast_ogda: {step: 0.02}
      restarted_halpern: {step: 0.05}
      flex: {step: 0.07}
      df_sane: {window: 1, line_search: cruz, natural_step: 0.1}
      scipy_anderson: {step: 1, armijo: false, natural_step: 0.1}
  - problem: p_matrix_lcp
    label: P-matrix LCP n=500
    n: 500
    trials: 5
    merit: natural
    methods:
      [auto, eg_anderson, korpelevich, agraal, fbf, forb, arg, fast_ogda, restarted_halpern, flex,
       df_sane, scipy_anderson, lemke]
    method_options:
      eg_anderson: {line_search: false, step_fraction: 1.4}
      korpelevich: {line_search: false, step_fraction: 1.4}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step_fraction: 1}
      arg: {step_fraction: 1}
      fast_ogda: {step_fraction: 0.5}
      restarted_halpern: {step_fraction: 1.4}
      flex: {step_fraction: 1.4}
      df_sane: {window: 100, line_search: cruz, natural_step: 0.1}
      scipy_anderson: {step: 0.3, armijo: false, natural_step: 0.1}
  - &game
    problem: matrix_game
    methods: &affine_methods
      [auto, eg_anderson, korpelevich, agraal, fbf, forb, arg, fast_ogda, restarted_halpern, flex,
       df_sane, scipy_anderson, piqp]
    # Where each trial has its own instance, every method that may converge runs on all of them.
    thin: &every_instance {<<: *thin, fast_ogda: {max_iter: 10000}, restarted_halpern: {}}
    method_options:
      eg_anderson: {line_search: false, step_fraction: 1}
      korpelevich: {line_search: false, step_fraction: 1}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step_fraction: 0.7}
      arg: {step_fraction: 0.7}
      fast_ogda: {step_fraction: 0.3, alpha: 30}
      restarted_halpern: {step_fraction: 1}
      flex: {step_fraction: 2}
      df_sane: {window: 3, line_search: cruz, natural_step: 0.001}
      scipy_anderson: {step: 3, armijo: true, natural_step: 0.01}
  - &cournot
    problem: cournot
    methods: *inequality_methods
    thin: *every_instance
    method_options:
      eg_anderson: {line_search: false, step: 0.07}
      korpelevich: {line_search: true, step: 1}
      agraal: {phi: 1.5}
      fbf: {growth: 1.2}
      forb: {step: 0.2}
      arg: {step: 0.007}
      fast_ogda: {step: 0.07}
      restarted_halpern: {step: 1}
      flex: {step: 0.07}
      df_sane: {window: 10, line_search: cruz, natural_step: 0.1}
      scipy_anderson: {step: 1, armijo: true, natural_step: 1}
  - problem: traffic
    methods: *inequality_methods
    thin: *every_instance
    method_options:
      eg_anderson: {line_search: true, step: 0.002}
      korpelevich: {line_search: true, step: 0.007}
      agraal: {phi: 1.5}
      fbf: {growth: 1.05}
      forb: {step: 0.002}
      arg: {step: 0.007}
      fast_ogda: {step: 0.007}
      restarted_halpern: {step: 0.003}
      flex: {step: 0.003}
      df_sane: {window: 100, line_search: cruz, natural_step: 0.1}
      scipy_anderson: {step: 0.3, armijo: false, natural_step: 0.1}
  - problem: root_inequality
    methods: *inequality_methods
    thin: *every_instance
    method_options:
      eg_anderson: {line_search: true, step: 0.001}
      korpelevich: {line_search: true, step: 0.02}
      agraal: {phi: 1.5}
      fbf: {growth: 1}
      forb: {step: 0.005}
      arg: {step: 0.0002}
      fast_ogda: {step: 0.0001}
      restarted_halpern: {step: 0.0001}
      flex: {step: 0.005}
      df_sane: {window: 3, line_search: cruz, natural_step: 10}
      scipy_anderson: {step: 0.1, armijo: true, natural_step: 1}
  - problem: badly_scaled
    methods: *affine_methods
    thin: &ill_conditioned
      <<: *thin
      eg_anderson: &once {trials: 1}
      korpelevich: *once
      agraal: *once
      fbf: *once
      forb: *once
      df_sane: *once
      scipy_anderson: {trials: 1, max_iter: 1000}
    method_options:
      eg_anderson: {line_search: false, step_fraction: 1}
      korpelevich: {line_search: false, step_fraction: 1}
      agraal: {phi: 1.5}
      fbf: {growth: 1.01}
      forb: {step_fraction: 0.7}
      arg: {step_fraction: 0.7}
      fast_ogda: {step_fraction: 0.3}
      restarted_halpern: {step_fraction: 1}
      flex: {step_fraction: 3}
      df_sane: {window: 1000, line_search: cruz, natural_step: 0.01}
      scipy_anderson: {step: 0.01, armijo: true, natural_step: 0.01}
  - problem: bilinear
    label: rotation
    n: 50
    condition: 100
    methods: *affine_methods
    thin: *ill_conditioned
    method_options:
      eg_anderson: {line_search: false, step_fraction: 0.7}
      korpelevich: {line_search: false, step_fraction: 0.7}
      agraal: {phi: 1.4}
      fbf: {growth: 1.01}
      forb: {step_fraction: 0.5}
      arg: {step_fraction: 0.5}
      fast_ogda: {step_fraction: 0.2, alpha: 30}
      restarted_halpern: {step_fraction: 1}
      flex: {step_fraction: 1.4}
      df_sane: {window: 10, line_search: cruz, natural_step: 0.01}
      scipy_anderson: {step: 0.01, armijo: false, natural_step: 0.01}
smoke:
  trials: 2
  max_iter: 500
  cases:
    - {<<: *sensing, n: 128, measurements: 48, sparsity: 4, trials: 2}
    - {<<: *game, rows: 5, columns: 5}
    - *cournot
