title: "The standard benchmark for monotone equations"
part: Beyond the papers
position: 48
methods: [hyperplane, spectral_hyperplane, hcgpm, epm, ihcgpm3, auto, df_sane]
layout: wide
plots: [{profile: itr}, {profile: nf}, {profile: tcpu}]
tol: 1.0e-6
max_iter: 2000
trials: 1
trace: false
cost: 0.01
expected: [diverged, stalled, non_finite]  # findings: the table marks them
cases:
  - &grid
    problem: standard_equation
    model:
      [strictly_convex_1, sin_abs, logarithmic, shifted_sin_abs, exp_cos, laplace_exp, tridiagonal, weighted_exp,
       exp_cos_index, exp_sin_cos, bidiagonal_sin_plus, cubic_chain]
    n: [1000, 10000]
    start: [ones, thirds, halves, ramp_from_zero, harmonic, ramp_up, ramp_down]
smoke:
  cases:
    - {<<: *grid, model: [sin_abs, shifted_sin_abs, exp_cos], n: [100], start: [ones, harmonic]}
paper:
  cost: 0.06
  cases:
    - {<<: *grid, n: [1000, 5000, 10000, 50000, 100000]}
