title: "How much the random instances differ"
part: EG-Anderson(1)
position: 35
report: mini_eg.experiments.anderson.instance_spread
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
trace: false
trials: 10
expected: [diverged, stalled, non_finite]  # findings: the table counts them
seed: 1  # the tables use instance 0
cases:
  - problem: harker_pang
    n: [100, 500, 1000]
    instance_per_trial: true
    method_options:
      eg_anderson: {line_search: false}
      korpelevich: {line_search: false}
  - {problem: fractional, n: [100, 500, 1000], instance_per_trial: true, method_options: {all: {step: 0.6}}}
  - {problem: ncp, n: 100, instance_per_trial: true, method_options: {all: {step: 0.27}}}
  - {problem: ncp, n: 500, instance_per_trial: true, method_options: {all: {step: 0.03}}}
  - {problem: ncp, n: 1000, instance_per_trial: true, method_options: {all: {step: 0.02}}}
  - problem: p_matrix_lcp
    n: [100, 500, 1000]
    instance_per_trial: true
    methods: [eg_anderson, semismooth_newton, ipca, ipa_l]
    method_options:
      eg_anderson: {line_search: false}
smoke:
  trials: 5
  cases:
    - problem: harker_pang
      n: [100]
      instance_per_trial: true
      method_options:
        eg_anderson: {line_search: false}
        korpelevich: {line_search: false}
    - {problem: fractional, n: [100], instance_per_trial: true, method_options: {all: {step: 0.6}}}
    - {problem: ncp, n: 100, instance_per_trial: true, method_options: {all: {step: 0.27}}}
    - problem: p_matrix_lcp
      n: [100]
      instance_per_trial: true
      methods: [eg_anderson, semismooth_newton, ipca, ipa_l]
      method_options:
        eg_anderson: {line_search: false}
