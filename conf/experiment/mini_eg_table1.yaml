title: "Table 1: logistic regression"
part: Mini-Extragradient
position: 11
report: mini_eg.experiments.mini_eg_tables.table1
methods: [eg, greedy_mini_eg, watchdog_max]
max_iter: 500000
trace: false
cases:
  - {problem: logistic, dataset: colon-cancer, cost: 0.4}
  - {problem: logistic, dataset: [duke, leu], cost: 4}
smoke:
  cases:
    - {problem: logistic, dataset: colon-cancer, cost: 0.4}
