title: Luo, Shang and Tan (2020), Table 1
methods: [algorithm3]
method_options:
  algorithm3:
    epsilon: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]
cases:
  - {problem: rotation, m: 100, scale: [10, 100, 1000]}
stop: distance
tol: 1.0e-4
trials: 10
plots: [{metric: itr, against: epsilon}]
published: table1.csv
published_trials: 1
