title: "Table 1: logistic regression"
part: Mini-Extragradient
position: 11
report: mini_eg.experiments.mini_extragradient.tables.table1
published: experiments/mini_extragradient/table1.csv
uses: [mini_eg_cost]
methods: [eg, greedy_mini_eg, watchdog_max]
max_iter: 500000
trace: false
thin:
  eg: {trials: 3}  # its count varies by under 0.1% between starts
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - {problem: logistic, dataset: [colon-cancer, duke, leu]}
smoke:
  seed: 0
  cases:
    - {problem: logistic, dataset: colon-cancer}
claims:
  - id: beat_eg_on_logistic
    says: The Mini-EG methods beat EG, in iterations and in cost per iteration.
    where: §4.1, Table 1
    rivals: [eg]
    measure: [itr, work_per_iteration]
    plain_times: mini_eg_cost
    parts: [{leader: greedy_mini_eg}, {leader: watchdog_max}]
  - id: greedy_takes_fewest
    says: Greedy takes the fewest iterations, and Watchdog-Max slightly more.
    where: §4.1, Table 1
    note: We take "slightly" for at most a quarter. Greedy's lead over EG belongs to the claim before.
    leader: greedy_mini_eg
    rivals: [watchdog_max]
    measure: itr
    at_most: 1.25
  - id: fastest_on_logistic
    says: Watchdog-Max has the lowest NF and time.
    where: §4.1, Table 1
    note: Work is NF here, so one ratio stands for both. The paper's 9.3× on duke is judged with its abstract.
    leader: watchdog_max
    rivals: [eg, greedy_mini_eg]
    measure: work
    plain_times: mini_eg_cost
