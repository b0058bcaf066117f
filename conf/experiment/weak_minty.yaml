# The first cases are single games, so nothing is tuned on them. In the others, each seed has its own game and start.
# Those come twice: with the line searches off and the steps tuned, and then with the searches on.
title: "Beyond monotone: the weak Minty condition"
part: Beyond the papers
position: 46
methods: [korpelevich, ceg_plus, adaptive_ceg_plus, eg_anderson, eg, watchdog_max, feg, forb, agraal, flex, auto]
method_options:
  korpelevich: &fixed {line_search: [false], step_fraction: 0.99}
  eg_anderson: *fixed
  watchdog_max: {adaptive: true}  # these games give no l_i, so it can only estimate them
  auto: {second_order: false}
focus: [watchdog_max, eg_anderson]
metrics: [distance]
rank_by: [distance]
columns: [step_rule, solved, nf, distance, anderson_steps]
plots:
  - {metric: distance, against: nfev, cases: ["GlobalForsaken, untuned", "Polar games near a=3/4", "Polar games near a=1", "Comonotone, ρ=-1/3, untuned"]}
max_nfev: 4000
trials: 20
tune_trials: 20
cost: 0.015
expected: [diverged, stalled, non_finite]
tune:
  korpelevich: &steps {step_fraction: [1, 2, 4, 8, 16, 32]}
  ceg_plus: *steps
  adaptive_ceg_plus: *steps
  eg_anderson: *steps
  flex: *steps
  forb: {step_fraction: [0.5, 1, 2, 4, 8, 16]}
  eg: &beta {beta: [0.1, 0.3, 0.5, 0.7, 0.9, 0.999]}
  watchdog_max: *beta
  feg: {scaled_rho: [-0.25, 0, 0.25, 1, 4, 16]}
  agraal: {phi: [1.1, 1.2, 1.3, 1.4, 1.5, 1.618]}
cases:
  - &forsaken
    problem: global_forsaken
    label: "GlobalForsaken, untuned"
    trials: 1
    tune: false
    keep_x: path
    methods: [korpelevich, ceg_plus, adaptive_ceg_plus, eg_anderson, eg, eg_backtracked, watchdog_max, feg, feg_a, forb, agraal, flex, auto]
    method_options: &both_ways {korpelevich: &both {line_search: [false, true]}, eg_anderson: *both}
  - {<<: *forsaken, problem: polar_game, label: "Polar game, a=1/3, untuned"}
  - {<<: *forsaken, problem: polar_game, label: "Polar game, a=3/4, untuned", a: 0.75}
  - {<<: *forsaken, problem: polar_game, label: "Polar game, a=1, untuned", a: 1}
  - <<: *forsaken
    problem: comonotone
    label: "Comonotone, ρ=-1/3, untuned"
    # Both are told ρ. CEG+ takes half of the largest α that its theorem allows.
    method_options: {<<: *both_ways, feg: {scaled_rho: -0.3333333333333333}, ceg_plus: {alpha: 0.163}}
  - &polar {problem: polar_game, label: "Polar games near a=3/4", a: 0.75, spread: 0.125, instance_per_trial: true}
  - <<:
      - &searched
        methods: [korpelevich, eg_anderson, eg_backtracked, feg_a]
        method_options:
          korpelevich: &search {line_search: [true]}
          eg_anderson: *search
        tune:
          korpelevich: &first_steps {step: [0.125, 0.25, 0.5, 1, 2, 4]}
          eg_anderson: *first_steps
          eg_backtracked: *beta
      - *polar
  - &harder_polar {<<: *polar, label: "Polar games near a=1", a: 1}
  - {<<: [*searched, *harder_polar]}
smoke:
  max_nfev: 200
  trials: 3
  tune_trials: 1
  tune: {korpelevich: *steps, ceg_plus: *steps}
  cases:
    - *forsaken
    - *polar
paper:
  cost: 0.06
  max_nfev: 20000
  trials: 100
  tune_trials: 50
