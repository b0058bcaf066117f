title: Jian, Yin, Tang and Han (2022), the pseudo-monotone equations
methods: [ihcgpm3, hcgpm, epm]
method_options:
  ihcgpm3: {inertia: 0.015}  # as in the authors' program for this table
cases:
  - problem: standard_equation
    model: pseudo_2d
    n: 2
    start: [[10, 10], [-10, -10], [1, 1], [-1, -1], [0.1, 0.1], [1, 0.5], [0.5, 1], [0.5, 0]]
  - problem: standard_equation
    model: pseudo_3d
    n: 3
    start:
      - [1, 1, 1]
      - [-1, -1, -1]
      - [0.1, 0.1, 0.1]
      - [1, 0.5, 0.3333333333333333]
      - [0.3333333333333333, 0.6666666666666666, 1]
      - [0.6666666666666666, 0.3333333333333333, 0]
tol: 1.0e-6
max_iter: 2000
trials: 1
layout: wide
published:
  source: small.csv
  cells: [itr, nf, tcpu, residual]
  rename: {problem: model}
published_trials: 1
claims:
  - id: epm
    says: EPM needs the fewest evaluations in at least half of the cases.
    note: This is our reading of the table, and no quotation.
    leader: epm
    rivals: [ihcgpm3, hcgpm]
    measure: nf
    share: 0.5
