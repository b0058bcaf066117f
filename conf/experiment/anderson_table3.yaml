title: "Table 3: fractional programming"
part: EG-Anderson(1)
position: 23
report: mini_eg.experiments.anderson.table
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
method_options:
  all: {step: 0.6}
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
uses: [instance_spread]
cases:
  - {problem: fractional, n: 100, cost: 0.01}
  - {problem: fractional, n: 500, cost: 0.02}
  - {problem: fractional, n: 1000, cost: 0.08}
  - {problem: fractional, n: 2000, cost: 0.3}
  - {problem: fractional, n: 5000, cost: 2, max_trials: 3}
  - {problem: fractional, n: 10000, cost: 17, max_trials: 1}
smoke:
  trials: 3
  cases:
    - {problem: fractional, n: [50, 100], cost: 0.01}
