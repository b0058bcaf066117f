title: "Table 4: a pseudomonotone NCP"
part: EG-Anderson(1)
position: 24
report: mini_eg.experiments.anderson.table
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
uses: [instance_spread]
cases:
  - {problem: ncp, n: 100, method_options: {all: {step: 0.27}}, cost: 0.01}
  - {problem: ncp, n: 500, method_options: {all: {step: 0.03}}, cost: 0.05}
  - {problem: ncp, n: 1000, method_options: {all: {step: 0.02}}, cost: 0.2}
  - {problem: ncp, n: 2000, method_options: {all: {step: 0.008}}, cost: 1}
  - {problem: ncp, n: 5000, method_options: {all: {step: 0.002}}, cost: 12, max_trials: 3}
  - {problem: ncp, n: 10000, method_options: {all: {step: 0.0009}}, cost: 63, max_trials: 1}
smoke:
  trials: 3
  cases:
    - {problem: ncp, n: [50, 100], method_options: {all: {step: 0.27}}, cost: 0.01}
