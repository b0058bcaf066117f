# A step is a multiple of 1/L, and on a simplex the best one is far above 1, so such a case has grids of its own.
# Each problem comes twice: with the line searches off and the steps tuned, and then with the searches on.
title: "Large saddle points"
part: Beyond the papers
position: 44
methods:
  [korpelevich, eg_anderson, eg, watchdog_max, feg, forb, fast_ogda, restarted_halpern, flex, agraal, auto,
   mirror_prox, regret_matching, chambolle_pock]
method_options:
  korpelevich: &fixed {line_search: [false]}
  eg_anderson: *fixed
  watchdog_max: {adaptive: [false]}
  fast_ogda: {alpha: 30}
  auto: {second_order: false}
focus: [watchdog_max, eg_anderson]
rivals: [korpelevich, flex, auto, chambolle_pock]
metrics: [gap, mean_gap]
rank_by: [gap, mean_gap]
columns: [step_rule, solved, gap, mean_gap, nf, tcpu, anderson_steps]
plots:
  - {metric: gap, against: nfev, cases: &drawn [Policeman and burglar, Denoising, Robust logistic regression, Robust least squares]}
  - {metric: gap, against: cpu_time, cases: *drawn}
max_nfev: 500
max_trials: 5
tune_trials: 5
cost: 0.2
expected: [diverged, stalled, non_finite]
tune:
  korpelevich: &two_calls {step_fraction: [0.5, 0.7, 1, 1.4, 2, 2.8]}
  eg_anderson: *two_calls
  restarted_halpern: *two_calls
  flex: {step_fraction: [0.7, 1, 1.4, 2, 2.8, 5.6]}
  forb: &one_call {step_fraction: [0.25, 0.35, 0.5, 0.7, 1, 1.4]}
  fast_ogda: *one_call
  eg: &beta {beta: [0.3, 0.5, 0.7, 0.9, 0.97, 0.999]}
  watchdog_max: *beta
  feg: {scaled_rho: [0, 0.1, 0.3, 0.5, 0.7, 1]}
  agraal: {phi: [1.2, 1.4, 1.5, 1.55, 1.6, 1.618]}
  mirror_prox: {step_fraction: [1, 2, 4, 8, 16, 64]}
  regret_matching: {power: [2, 0, 1, 4, 8, 32]}  # it matters only to the mean, and the first wins a tie
  chambolle_pock: {ratio: [0.01, 0.1, 1, 10, 100, 1000]}
cases:
  - &policeman
    problem: policeman_and_burglar
    label: Policeman and burglar
    tune:
      korpelevich: &long_steps {step_fraction: [32, 64, 128, 256, 512, 1024]}
      eg_anderson: *long_steps
      flex: *long_steps
      forb: *long_steps
      fast_ogda: {step_fraction: [16, 32, 64, 128, 256, 512]}
      chambolle_pock: *long_steps
  - &policeman_searched
    <<:
      - &searched
        methods: [korpelevich, eg_anderson]
        method_options:
          korpelevich: &search {line_search: [true]}
          eg_anderson: *search
        tune:
          korpelevich: &first_steps {step: [0.06, 0.125, 0.25, 0.5, 1, 2]}
          eg_anderson: *first_steps
      - *policeman
  # It has no random part to tune on, so every method has its defaults.
  - &nemirovski
    problem: nemirovski_game
    label: "Nemirovski's second game, untuned"
    kind: difference
    trials: 1
    tune: false
    method_options: {korpelevich: &both {line_search: [false, true]}, eg_anderson: *both}
  - &denoising {problem: noisy_photograph, label: Denoising}
  - &denoising_searched {<<: [*searched, *denoising]}
  - &logistic
    problem: robust_logistic
    label: Robust logistic regression
    tune:
      korpelevich: &medium_steps {step_fraction: [4, 8, 16, 24, 32, 64]}
      eg_anderson: *medium_steps
      restarted_halpern: *medium_steps
      flex: *medium_steps
      forb: *medium_steps
      fast_ogda: *medium_steps
  - &logistic_searched {<<: [*searched, *logistic]}
  - &in_ball {problem: robust_least_squares, label: Robust least squares in a ball, radius: 0.3}
  - &in_ball_searched
    <<: [*searched, *in_ball]
    tune: {korpelevich: &longer_first_steps {step: [0.25, 0.5, 1, 2, 4, 8]}, eg_anderson: *longer_first_steps}
  - &squares {problem: robust_least_squares, label: Robust least squares}
  - &squares_searched
    <<: *squares
    methods: [korpelevich, eg_anderson, eg_backtracked, watchdog_max, feg_a]
    method_options: {korpelevich: *search, eg_anderson: *search, watchdog_max: {adaptive: [true]}}
    tune:
      korpelevich: *first_steps
      eg_anderson: *first_steps
      eg_backtracked: *beta
smoke:
  methods: [korpelevich, eg_anderson, watchdog_max, feg, mirror_prox, regret_matching, chambolle_pock]
  max_nfev: 40
  max_trials: 2
  tune_trials: 1
  tune: {korpelevich: {step_fraction: [0.5, 1, 2, 4, 16, 64]}, watchdog_max: *beta}
  cases:
    - {problem: policeman_and_burglar, n: 20}
    - {problem: noisy_photograph, side: 8}
    - {problem: robust_least_squares, samples: 30, features: 4}
paper:
  cost: 5
  max_nfev: 2000
  trials: 5
  cases:
    - {<<: *policeman, n: 2000}
    - {<<: *policeman_searched, n: 2000}
    - {<<: *nemirovski, n: 2000}
    - {<<: *denoising, side: 400}
    - {<<: *denoising_searched, side: 400}
    - {<<: *logistic, samples: 50000}
    - {<<: *logistic_searched, samples: 50000}
    - {<<: *in_ball, samples: 50000}
    - {<<: *in_ball_searched, samples: 50000}
    - {<<: *squares, samples: 50000}
    - {<<: *squares_searched, samples: 50000}
