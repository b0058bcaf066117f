title: A study
report: damped.report
methods: [damped, eg, spectral, semismooth_newton]
cases:
  - {problem: loaded, n: [4, 6], cost: 0.5, max_trials: 3}
