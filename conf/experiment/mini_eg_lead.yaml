# Watchdog-Max's β = 0.7 on sensing, and the β of Backtracked EG, are the values that `make tune` finds.
title: "What Watchdog-Max's lead rests on"
part: Mini-Extragradient
position: 20
report: mini_eg.experiments.mini_extragradient.lead.report
uses: [mini_eg_table2]  # for the published row of its first case
methods: [eg, greedy_mini_eg, watchdog_max]
max_iter: 50000
trace: false
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - &papers
    problem: sensing
    label: "sensing, the paper's L"
    measurements: 512
    sparsity: 8
    trials: 300  # enough to tell a lead of 10.5 from one of 13
    thin: {eg: {trials: 10}, greedy_mini_eg: {trials: 100}}
  - &tight
    problem: sensing
    label: "sensing, the true L"
    measurements: 512
    sparsity: 8
    tight_lipschitz: true
    trials: 30
    methods: [eg, eg_backtracked, watchdog_max]
    method_options: {eg_backtracked: {beta: 0.999}, watchdog_max: {beta: [0.999, 0.7]}}
  - problem: logistic
    dataset: duke
    max_iter: 500000
    trials: 5
    methods: [eg_backtracked, watchdog_max]
    method_options: {eg_backtracked: {beta: 0.9}}
smoke:
  seed: 0
  cases:
    - {<<: [&small {n: 128, measurements: 48, sparsity: 4, trials: 3}, *papers]}
    - {<<: [*small, *tight]}
