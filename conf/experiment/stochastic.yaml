# An evaluation is a pass over all the terms. Every method is tuned over six settings.
title: "Finite sums"
part: Beyond the papers
position: 45
methods: [sgda, seg, speg, vr_eg, korpelevich, eg_anderson, forb, watchdog_max, feg]
# A step decays as the theory asks: as 1/passes on a strongly monotone problem, and else as its square root.
method_options:
  sgda: &sampling {reshuffle: true, decay: 0.5}
  seg: *sampling
  speg: *sampling
  korpelevich: {line_search: false}
  eg_anderson: {line_search: false}
focus: [watchdog_max, eg_anderson, feg]
rivals: all
metrics: [distance, gap, mean_gap]
rank_by: [distance, gap, mean_gap]
max_nfev: 200
max_iter: 10000000
trials: 5
tune_trials: 2
expected: [diverged, stalled, non_finite]
tune:
  sgda: &small_steps {step: [0.001, 0.003, 0.01, 0.03, 0.1, 0.3]}
  seg: *small_steps
  speg: *small_steps
  vr_eg: {step_fraction: [0.35, 0.5, 0.7, 1, 1.4, 2.8]}
  korpelevich: &steps {step_fraction: [0.25, 0.35, 0.5, 0.7, 1, 1.4]}
  eg_anderson: *steps
  forb: *steps
  watchdog_max: {beta: [0.3, 0.5, 0.7, 0.9, 0.97, 0.999]}
  feg: {scaled_rho: [-0.1, 0, 0.1, 0.3, 0.5, 1]}
cases:
  - &quadratic
    problem: quadratic_game
    label: Quadratic game
    method_options: {sgda: {decay: 1}, seg: {decay: 1}, speg: {decay: 1}}
  - &bilinear {problem: quadratic_game, label: Bilinear game, bilinear: true}
  - &digits
    problem: robust_digits
    label: Robust logistic regression on digits
    method_options: {sgda: &batch {batch: 32}, seg: *batch, speg: *batch, vr_eg: *batch}
    tune:
      sgda: &larger_steps {step: [0.03, 0.1, 0.2, 0.4, 0.8, 1.6]}
      seg: *larger_steps
      speg: *larger_steps
      vr_eg: {step_fraction: [32, 64, 128, 181, 256, 512]}
      korpelevich: &longer {step_fraction: [0.7, 1, 1.4, 2, 2.8, 4]}
      eg_anderson: *longer
      forb: *longer
smoke:
  max_nfev: 5
  trials: 2
  tune_trials: 1
  cases:
    - {<<: *quadratic, terms: 10, n: 3}
    - {<<: *digits, samples: 64}
paper:
  max_nfev: 500
  trials: 20
  tune_trials: 3
  cases:
    - {<<: *quadratic, terms: 1000}
    - {<<: *bilinear, terms: 1000}
    - {<<: *digits, samples: 1700}
