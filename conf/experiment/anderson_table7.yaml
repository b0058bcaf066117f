title: "Table 7: a P-matrix LCP"
part: EG-Anderson(1)
position: 27
report: mini_eg.experiments.eg_anderson.reports.table
published: experiments/eg_anderson/table7.csv
fresh_instances: instance_spread
methods: [eg_anderson, semismooth_newton, ipca, ipa_l]
method_options:
  eg_anderson: {line_search: false}
max_iter: 10000
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
seed: 20263000  # see the protocol in docs/verdicts.md
instance: 20263000
cases:
  - {problem: p_matrix_lcp, n: 100}
  - {problem: p_matrix_lcp, n: 500}
  # Instances differ so widely that more starts would settle nothing. The caps bound the time of a hard one.
  - {problem: p_matrix_lcp, n: 1000, max_trials: 3, thin: {semismooth_newton: {max_iter: 200}, ipa_l: {max_iter: 5000}}}
  - {problem: p_matrix_lcp, n: 2000, cost: 25, max_trials: 1, thin: {semismooth_newton: {max_iter: 200}, ipa_l: {max_iter: 5000}}}
  - problem: p_matrix_lcp
    n: 5000
    cost: 170  # without the caps, chiefly for Newton
    max_trials: 1
    thin: {eg_anderson: {max_iter: 2000}, semismooth_newton: {max_iter: 10}, ipca: {max_iter: 3000}, ipa_l: {max_iter: 5000}}
smoke:
  seed: 0
  instance: 0
  trials: 3
  cases:
    - {problem: p_matrix_lcp, n: [50, 100]}
claims:
  - id: beats_the_specialists
    says: It is faster than Newton, iPCA and IPA_L at every size.
    where: Example 4.5
    note: A run that did not finish gives a lower bound on its work and its time.
    leader: eg_anderson
    rivals: [semismooth_newton, ipca, ipa_l]
    measure: work
