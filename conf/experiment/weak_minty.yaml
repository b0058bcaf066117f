# The first cases have untuned methods and the standard starts. The others have random starts, and every
# method is tuned over six settings.
title: "Beyond monotone: the weak Minty condition"
part: Beyond the papers
position: 46
methods: [korpelevich, ceg_plus, adaptive_ceg_plus, eg_anderson, watchdog_max, feg, forb, agraal]
method_options:
  korpelevich: &fixed_step {line_search: false, step_fraction: 0.99}
  eg_anderson: *fixed_step
focus: [watchdog_max, eg_anderson, feg]
metrics: [distance]
rank_by: [distance]
max_nfev: 4000
max_trials: 5
cost: 0.015
expected: [diverged, stalled, non_finite]
tune:
  korpelevich: &steps {step_fraction: [1, 2, 4, 8, 16, 32]}
  ceg_plus: *steps
  adaptive_ceg_plus: *steps
  eg_anderson: *steps
  forb: {step_fraction: [0.5, 1, 2, 4, 8, 16]}
  watchdog_max: {beta: [0.3, 0.5, 0.7, 0.9, 0.97, 0.999]}
  feg: {scaled_rho: [-0.25, 0, 0.25, 1, 4, 16]}
  agraal: {phi: [1.2, 1.3, 1.4, 1.5, 1.6, 1.618]}
cases:
  - &forsaken {problem: global_forsaken, label: "GlobalForsaken, untuned", trials: 1, tune: false, keep_x: path}
  - {<<: *forsaken, problem: polar_game, label: "Polar game, a=1/3, untuned"}
  - {<<: *forsaken, problem: polar_game, label: "Polar game, a=3/4, untuned", a: 0.75}
  - {<<: *forsaken, problem: polar_game, label: "Polar game, a=1, untuned", a: 1}
  - <<: *forsaken
    problem: comonotone
    label: "Comonotone, ρ=-1/3, untuned"
    method_options: {feg: {scaled_rho: -0.3333333333333333}}
  - {problem: global_forsaken, label: GlobalForsaken, instance_per_trial: true}
  - {problem: polar_game, label: "Polar game, a=3/4", a: 0.75, instance_per_trial: true}
  - {problem: polar_game, label: "Polar game, a=1", a: 1, instance_per_trial: true}
  - problem: comonotone
    label: "Comonotone, ρ=-1/3"
    start: uniform
    # L is tight here, so there is no room for a longer step.
    tune:
      korpelevich: &short_steps {step_fraction: [0.1, 0.25, 0.5, 0.7, 1, 1.4]}
      eg_anderson: *short_steps
      forb: *short_steps
      ceg_plus: {alpha: [0.05, 0.1, 0.15, 0.2, 0.3, 0.5]}
      adaptive_ceg_plus: {scaled_delta: [-0.49, -0.45, -0.4, -0.35, -0.3, -0.2]}
      feg: {scaled_rho: [-0.45, -0.4, -0.35, -0.3, -0.2, 0]}
smoke:
  max_nfev: 200
  tune_trials: 1
  cases:
    - *forsaken
    - {problem: polar_game, label: "Polar game, a=1/3", instance_per_trial: true}
paper:
  max_nfev: 20000
  tune_trials: 20
