title: "Table 3: fractional programming"
part: EG-Anderson(1)
position: 23
report: mini_eg.experiments.eg_anderson.reports.table
published: experiments/eg_anderson/table3.csv
fresh_instances: instance_spread
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
method_options:
  all: {step: 0.6}
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
thin:
  korpelevich: {trials: 3}  # its count varies by under 2% between starts
seed: 20263000  # see the protocol in docs/verdicts.md
instance: 20263000
cases:
  - {problem: fractional, n: 100}
  - {problem: fractional, n: 500}
  - {problem: fractional, n: 1000}
  # Our instance is not the paper's, and more starts on it would not narrow these rows' intervals.
  - {problem: fractional, n: 2000, max_trials: 3, thin: {korpelevich: {trials: 1}}}
  - {problem: fractional, n: 5000, max_trials: 1}
  - {problem: fractional, n: 10000, max_trials: 1}
smoke:
  seed: 0
  instance: 0
  trials: 3
  cases:
    - {problem: fractional, n: [50, 100]}
claims:
  - id: beats_both_on_fractional
    says: It beats both in iterations and in time at all sizes.
    where: Example 4.2
    note: EG's iterations cost about as much as its own, so against EG one ratio stands for iterations and time.
    leader: eg_anderson
    parts:
      - {rivals: [korpelevich], measure: work}
      - {rivals: [anderson], measure: [itr, work]}
