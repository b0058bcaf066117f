title: "Section 3.1: the bounds of EG and Greedy Mini-EG"
part: Mini-Extragradient
position: 17
report: mini_eg.experiments.mini_extragradient.bounds.report
methods: [eg, greedy_mini_eg]
max_iter: 20000
trials: 1  # the start is zero, and neither method is random
cases:
  - {problem: described_logistic, dataset: [colon-cancer, duke, leu]}
smoke:
  max_iter: 1000
  cases:
    - {problem: described_logistic, dataset: colon-cancer}
claims:
  - id: small_constants
    says: The constants l_i are much smaller than L, and easier to compute.
    where: §2
    note: It is judged on the three real data sets.
    test: mini_eg.experiments.mini_extragradient.claims.small_constants
  - id: within_bounds
    says: EG and Greedy Mini-EG each keep within their bound on the residual.
    where: §3.1
    note: The bounds are so loose that this is a weak test.
    guessed: &derived The paper's formulas are lost, so these bounds are our own derivation.
    test: mini_eg.experiments.mini_extragradient.claims.within_bounds
  - id: sharper_bound
    says: In common settings, Greedy's bound is sharper than EG's.
    where: §3.1
    guessed: *derived
    test: mini_eg.experiments.mini_extragradient.claims.sharper_bound
