title: My own grid
methods: [reflected, eg, auto]
method_options:
  reflected:
    fraction: [0.25, 0.49]
cases:
  - {problem: springs, n: [20, 200]}
trials: 3
