title: "Figure 1: the rank of the watched component"
part: Mini-Extragradient
position: 13
report: mini_eg.experiments.mini_extragradient.figures.top_rank
methods: [watchdog_max]
method_options:
  watchdog_max: {record_rank: true}
max_iter: 500000
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - {problem: logistic, label: "", dataset: colon-cancer}
standard:
  trials: 20  # enough to tell what is typical
smoke:
  seed: 0
  trials: 1
claims:
  - id: top_rank
    says: The watched component stays in the top 2%, with two resets, and ends at rank 1.
    where: §4.1, Figure 1
    note: It is said of one run, so each part is true if it is so in most of ours.
    test: mini_eg.experiments.mini_extragradient.claims.top_rank
