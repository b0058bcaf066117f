title: "Table 4: a pseudomonotone NCP"
part: EG-Anderson(1)
position: 24
report: mini_eg.experiments.eg_anderson.reports.table
published: experiments/eg_anderson/table4.csv
fresh_instances: instance_spread
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
thin:
  korpelevich: {trials: 3}  # its count varies by under 2% between starts
seed: 20263000  # see the protocol in docs/verdicts.md
instance: 20263000
cases:
  - {problem: ncp, n: 100, method_options: {all: {step: 0.27}}}
  - {problem: ncp, n: 500, method_options: {all: {step: 0.03}}}
  - {problem: ncp, n: 1000, method_options: {all: {step: 0.02}}}
  # Rounding alone moves one run of an Anderson method by a quarter here, and a claim rests on these rows.
  - &large {problem: ncp, n: 2000, method_options: {all: {step: 0.008}}, max_trials: 3, thin: {korpelevich: {trials: 1}}}
  - {<<: *large, n: 5000, method_options: {all: {step: 0.002}}}
  - {<<: *large, n: 10000, method_options: {all: {step: 0.0009}}}
smoke:
  seed: 0
  instance: 0
  trials: 3
  cases:
    - {problem: ncp, n: [50, 100], method_options: {all: {step: 0.27}}}
claims:
  - id: beats_both_on_ncp
    says: It clearly beats both in iterations and in time at all sizes, and by more as they grow.
    where: Example 4.3
    note: EG's iterations cost about as much as its own, so against EG one ratio stands for iterations and time.
    leader: eg_anderson
    parts:
      - {rivals: [korpelevich], measure: work}
      - {rivals: [anderson], measure: [itr, work]}
      - {rivals: [korpelevich, anderson], measure: work, grows_with: n}
