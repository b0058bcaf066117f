title: "Table 2: Harker-Pang"
part: EG-Anderson(1)
position: 22
report: mini_eg.experiments.eg_anderson.reports.table
published: experiments/eg_anderson/table2.csv
fresh_instances: instance_spread
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
method_options:
  eg_anderson: {line_search: false}
  korpelevich: {line_search: false}
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
thin:
  korpelevich: {trials: 3}  # its count varies by under 2% between starts
seed: 20263000  # see the protocol in docs/verdicts.md
instance: 20263000
cases:
  - {problem: harker_pang, n: 100}
  - {problem: harker_pang, n: 500}
  - {problem: harker_pang, n: 1000}
  # Our instance is not the paper's, and more starts on it would not narrow these rows' intervals.
  - {problem: harker_pang, n: 2000, max_trials: 3, thin: {korpelevich: {trials: 1}}}
  - {problem: harker_pang, n: 5000, max_trials: 1}
  - {problem: harker_pang, n: 10000, max_trials: 1}
smoke:
  seed: 0
  instance: 0
  trials: 3
  cases:
    - {problem: harker_pang, n: [50, 100]}
claims:
  - id: lead_grows_on_harker_pang
    says: Its lead grows with the dimension.
    where: Example 4.1
    note: Our work grows as our iterations do, so one ratio stands for both.
    leader: eg_anderson
    rivals: [korpelevich, anderson]
    measure: work
    grows_with: n
