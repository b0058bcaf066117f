# Every method is tuned over six settings. A step is a multiple of 1/L, and on a simplex the best one is far
# above 1, so such a case has grids of its own.
title: "Large saddle points"
part: Beyond the papers
position: 44
methods:
  [korpelevich, eg_anderson, eg, watchdog_max, feg, forb, fast_ogda, restarted_halpern, flex, agraal, auto,
   mirror_prox, regret_matching, chambolle_pock]
method_options:
  korpelevich: {line_search: false}
  eg_anderson: {line_search: false}
  fast_ogda: {alpha: 30}
  auto: {second_order: false}
focus: [watchdog_max, eg_anderson, feg]
metrics: [gap, mean_gap]
rank_by: [gap, mean_gap]
max_nfev: 500
max_trials: 3
tune_trials: 1
cost: 0.2
expected: [diverged, stalled, non_finite]
tune:
  korpelevich: &two_calls {step_fraction: [0.5, 0.7, 1, 1.4, 2, 2.8]}
  eg_anderson: *two_calls
  restarted_halpern: *two_calls
  flex: *two_calls
  forb: &one_call {step_fraction: [0.25, 0.35, 0.5, 0.7, 1, 1.4]}
  fast_ogda: *one_call
  eg: &beta {beta: [0.3, 0.5, 0.7, 0.9, 0.97, 0.999]}
  watchdog_max: *beta
  feg: {scaled_rho: [0, 0.1, 0.3, 0.5, 0.7, 1]}
  agraal: {phi: [1.2, 1.3, 1.4, 1.5, 1.55, 1.6]}
  auto: {memory: [1, 2, 5, 10, 20, 40]}
  mirror_prox: {step_fraction: [1, 4, 16, 64, 256, 1024]}
  regret_matching: {predictive: [false, true], power: [1, 2, 8]}
  chambolle_pock: {ratio: [0.01, 0.1, 1, 10, 100, 1000]}
cases:
  - &policeman
    problem: policeman_and_burglar
    label: Policeman and burglar
    tune:
      korpelevich: &steps_1 {step_fraction: [32, 64, 128, 256, 512, 1024]}
      eg_anderson: *steps_1
      flex: *steps_1
      forb: *steps_1
      fast_ogda: *steps_1
      chambolle_pock: *steps_1
  # Nemirovski's games have no random part, so each is also shown with the methods' defaults.
  - &first {problem: nemirovski_game, label: "Nemirovski's first, untuned", kind: sum, trials: 1, tune: false}
  - &first_tuned
    <<: *first
    label: "Nemirovski's first"
    tune:
      korpelevich: &steps_2 {step_fraction: [10, 100, 1000, 10000, 100000, 1000000]}
      eg_anderson: *steps_2
      restarted_halpern: *steps_2
      flex: *steps_2
      forb: *steps_2
      fast_ogda: *steps_2
      chambolle_pock: *steps_2
      mirror_prox: *steps_2
  - &second {<<: *first, label: "Nemirovski's second, untuned", kind: difference}
  - &second_tuned
    <<: *second
    label: "Nemirovski's second"
    tune:
      korpelevich: &steps_3 {step_fraction: [256, 512, 1024, 2048, 4096, 8192]}
      eg_anderson: *steps_3
      flex: *steps_3
      forb: *steps_3
      fast_ogda: *steps_3
      chambolle_pock: *steps_3
  - &denoising {problem: noisy_photograph, label: Denoising}
  - &logistic
    problem: robust_logistic
    label: Robust logistic regression
    tune:
      korpelevich: &steps_4 {step_fraction: [4, 8, 16, 24, 32, 64]}
      eg_anderson: *steps_4
      restarted_halpern: *steps_4
      flex: *steps_4
      forb: *steps_4
      fast_ogda: *steps_4
  - &squares_in_ball {problem: robust_least_squares, label: Robust least squares in a ball, radius: 0.3}
  - &squares {problem: robust_least_squares, label: Robust least squares}
smoke:
  methods: [korpelevich, eg_anderson, watchdog_max, feg, mirror_prox, regret_matching, chambolle_pock]
  max_nfev: 40
  max_trials: 2
  cases:
    - {problem: policeman_and_burglar, n: 20}
    - {problem: noisy_photograph, side: 8}
    - {problem: robust_least_squares, samples: 30, features: 4}
paper:
  max_nfev: 2000
  trials: 5
  tune_trials: 2
  cases:
    - {<<: *policeman, n: 2000}
    - {<<: *first, n: 2000}
    - {<<: *first_tuned, n: 2000}
    - {<<: *second, n: 2000}
    - {<<: *second_tuned, n: 2000}
    - {<<: *denoising, side: 400}
    - {<<: *logistic, samples: 50000}
    - {<<: *squares_in_ball, samples: 50000}
    - {<<: *squares, samples: 50000}
