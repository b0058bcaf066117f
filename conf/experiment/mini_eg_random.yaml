title: "Section 3.3: Random Mini-EG"
part: Mini-Extragradient
position: 18
report: mini_eg.experiments.mini_extragradient.tables.untabulated
methods: [greedy_mini_eg, random_mini_eg]
trace: false
thin:
  random_mini_eg: {trials: 2}  # it is far behind, and slow
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - {problem: logistic, dataset: colon-cancer, max_iter: 500000}
  - {problem: sensing, measurements: 512, sparsity: 8, max_iter: 50000}
smoke:
  seed: 0
  trials: 1
  cases:
    - {problem: sensing, n: 128, measurements: 48, sparsity: 4, max_iter: 10000}
claims:
  - id: random_is_slower
    says: Random Mini-EG needs many more iterations than Greedy, and more time.
    where: Abstract, §3.3
    leader: greedy_mini_eg
    rivals: [random_mini_eg]
    parts:
      - {measure: itr, factor: 2, label: over 2}
      - {measure: work, about_time: true}
