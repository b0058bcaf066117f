title: "Figure 3: time, iterations and evaluations"
part: Mini-Extragradient
position: 15
report: mini_eg.experiments.mini_eg_figures.bars
methods: [eg, greedy_mini_eg, watchdog_max]
max_iter: 50000
trace: false
cost: 0.3
cases:
  - {problem: sensing, label: "sensing, N = 512, K = 8", measurements: 512, sparsity: 8}
smoke:
  cost: 0.02
  cases:
    - {problem: sensing, n: 128, measurements: 48, sparsity: 4}
