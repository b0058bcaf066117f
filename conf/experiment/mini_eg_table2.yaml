title: "Table 2: compressed sensing"
part: Mini-Extragradient
position: 12
report: mini_eg.experiments.mini_extragradient.tables.table2
published: experiments/mini_extragradient/table2.csv
methods: [eg, peg, eag_c, feg, greedy_mini_eg, watchdog_max]
method_options:
  eag_c: {step: 0.1}
  feg: {scaled_rho: -0.3333333333333333}
max_iter: 50000
trace: false
thin:
  eg: {trials: 10}
  peg: {trials: 10}
  eag_c: {trials: 3}  # these two always run to the cap
  feg: {trials: 3}
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - {problem: sensing, measurements: [512, 768, 1024], sparsity: [8, 16, 32]}
standard:
  trials: 30  # one Mini-EG run varies by as much as its mean
smoke:
  seed: 0
  max_iter: 10000
  cases:
    - {problem: sensing, n: 128, measurements: [48, 64], sparsity: [2, 4]}
claims:
  - id: beat_the_baselines
    says: The Mini-EG methods beat EG, PEG, EAG-C and FEG on every measure.
    where: Appendix A
    note: >-
      Work is NF here, and stands for time too. Watchdog-Max's work is judged under the next claim. PEG takes as
      many iterations as EG with half the work, and EAG-C and FEG never finish, which is a claim of its own.
    rivals: [eg]
    measure: itr
    parts:
      - {leader: greedy_mini_eg}
      - {leader: watchdog_max}
      - {leader: greedy_mini_eg, rivals: [peg], measure: work}
  - id: fastest_on_sensing
    says: Watchdog-Max is the fastest in every cell.
    where: Appendix A
    note: EAG-C and FEG never finish, which is a claim of its own.
    leader: watchdog_max
    rivals: [eg, peg, greedy_mini_eg]
    measure: work
  - id: anchored_never_converge
    says: EAG-C and FEG do not reach the tolerance within the cap.
    where: Appendix A
    test: mini_eg.experiments.mini_extragradient.claims.never_converge
