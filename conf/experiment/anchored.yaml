title: "Anchored methods against their bounds"
part: Beyond the papers
position: 41
report: mini_eg.experiments.beyond.anchored.report
methods: [feg, feg_a, eag_c, eag_v, eg_plus, arg, fast_ogda, restarted_halpern]
method_options:
  arg: {at_iterate: true}
  fast_ogda: {at_iterate: true}
tol: 0
max_iter: 2000
expected: [diverged]
cases:
  - {problem: bilinear, label: "Monotone: a bilinear game", n: 50, condition: 1000, start: ones, trials: 1}
  - problem: comonotone
    label: "Not monotone: ρ = -1/3"
    max_iter: 200
    trials: 1
    method_options:
      feg: {rho: -0.3333333333333333}
  - problem: bilinear
    label: "Noise that falls as ε/(6k), ε = 0.01"
    n: 50
    condition: 1000
    start: ones
    methods: [s_feg]
    method_options:
      s_feg: {epsilon: 0.01}
  - problem: bilinear
    label: "Noise of constant variance ε/6"
    n: 50
    condition: 1000
    start: ones
    methods: [s_feg]
    method_options:
      s_feg: {variance: 0.0016666666666666668}
claims:
  - id: feg_rate
    says: FEG speeds up EG+'s rate of O(1/k) to O(1/k²), and over a wider range of ρ.
    where: Lee and Kim, on FEG
    note: "This is a weak test: runs can agree with a bound, but cannot prove it."
    test: mini_eg.experiments.beyond.anchored.feg_rate
