# An evaluation is a pass over all the terms. Each problem comes twice: with the line searches off and the steps
# tuned, and then with the searches on.
title: "Finite sums"
part: Beyond the papers
position: 45
methods: [sgda, seg, speg, vr_eg, korpelevich, eg_anderson, forb, watchdog_max, feg, flex, auto]
# A step decays as the square root of the passes, which needs no knowledge of the condition number.
method_options:
  sgda: &sampling {reshuffle: true, decay: 0.5}
  seg: *sampling
  speg: *sampling
  korpelevich: &fixed {line_search: [false]}
  eg_anderson: *fixed
  watchdog_max: {adaptive: true}  # these games give no l_i, so it can only estimate them
  auto: {second_order: false}
focus: [watchdog_max, eg_anderson]
rivals: [sgda, vr_eg, flex, auto]
metrics: [distance, mean_distance, gap, mean_gap]
rank_by: [distance, mean_distance, gap, mean_gap]
columns: [step_rule, solved, distance, mean_distance, gap, mean_gap, nf, anderson_steps]
plots:
  - {metric: distance, against: nfev}
  - {metric: mean_distance, against: nfev}
  - {metric: gap, against: nfev}
max_nfev: 1000
max_iter: 10000000
trials: 5
tune_trials: 5
expected: [diverged, stalled, non_finite]
tune:
  sgda: &small_steps {step: [0.003, 0.01, 0.03, 0.1, 0.3, 1]}
  seg: {step: [0.01, 0.03, 0.1, 0.3, 1, 3]}
  speg: *small_steps
  vr_eg: {step_fraction: [0.5, 1, 1.4, 2, 2.8, 5.6]}
  korpelevich: &steps {step_fraction: [0.35, 0.5, 0.7, 1, 1.4, 2]}
  eg_anderson: *steps
  forb: {step_fraction: [0.25, 0.35, 0.5, 0.7, 1, 1.4]}
  watchdog_max: {beta: [0.03, 0.1, 0.3, 0.6, 0.9, 0.999]}
  flex: {step_fraction: [0.35, 0.7, 1.4, 2.8, 5.6, 11]}
  feg: {scaled_rho: [-0.1, 0, 0.1, 0.3, 0.5, 1]}
cases:
  - &quadratic
    problem: quadratic_game
    label: Quadratic game
    condition: 100
  - &quadratic_searched
    <<:
      - &searched
        methods: [korpelevich, eg_anderson, feg_a]
        method_options:
          korpelevich: &search {line_search: [true]}
          eg_anderson: *search
        tune:
          korpelevich: &first_steps {step: [0.125, 0.25, 0.5, 1, 2, 4]}
          eg_anderson: *first_steps
      - *quadratic
  - &bilinear {problem: quadratic_game, label: Bilinear game, bilinear: true, condition: 20}
  - &bilinear_searched {<<: [*searched, *bilinear]}
  - &digits
    problem: robust_digits
    label: Robust logistic regression on digits
    max_nfev: 200
    method_options: {sgda: &batch {batch: 32}, seg: *batch, speg: *batch, vr_eg: *batch}
    tune:
      sgda: &larger_steps {step: [0.03, 0.1, 0.2, 0.4, 0.8, 1.6]}
      seg: *larger_steps
      speg: *larger_steps
      vr_eg: {step_fraction: [32, 64, 128, 181, 256, 512]}
      korpelevich: &longer {step_fraction: [0.7, 1, 1.4, 2, 2.8, 4]}
      eg_anderson: *longer
      forb: *longer
  - &digits_searched {<<: [{methods: [korpelevich, eg_anderson]}, *searched, *digits]}
smoke:
  max_nfev: 5
  trials: 2
  tune_trials: 1
  tune: {sgda: *small_steps, korpelevich: *steps}
  cases:
    - {<<: *quadratic, terms: 10, n: 3}
    - {<<: *digits, samples: 64, max_nfev: 5, tune: false}
paper:
  cost: 5
  max_nfev: 2000
  trials: 20
  cases:
    - {<<: *quadratic, terms: 1000}
    - {<<: *quadratic_searched, terms: 1000}
    - {<<: *bilinear, terms: 1000}
    - {<<: *bilinear_searched, terms: 1000}
    - {<<: *digits, samples: 1700, cost: 0.1}
    - {<<: *digits_searched, samples: 1700, cost: 0.1}
