title: "Figure 3: time, iterations and evaluations"
part: Mini-Extragradient
position: 15
report: mini_eg.experiments.mini_extragradient.figures.bars
uses: [mini_eg_lead]
methods: [eg, greedy_mini_eg, watchdog_max]
max_iter: 50000
trace: false
thin:
  eg: {trials: 2}  # it varies little, and is the slowest
  greedy_mini_eg: {trials: 10}
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - {problem: plain_sensing, label: "plain sensing, N = 512, K = 8", measurements: 512, sparsity: 8}
standard:
  trials: 20  # one Mini-EG run varies by as much as its mean
smoke:
  seed: 0
  cases:
    - {problem: plain_sensing, n: 128, measurements: 48, sparsity: 4}
claims:
  - &figure3
    id: twice_as_fast_as_greedy
    says: Watchdog-Max is over 13× as fast as EG, and about twice as fast as Greedy.
    where: §4.2, Figure 3
    note: The lead over EG is the abstract's, and is judged there.
    guessed: The figure's sizes and factors are lost. We take those of Table 2 at N = 512, K = 8.
    leader: watchdog_max
    rivals: [greedy_mini_eg]
    runs_of: mini_eg_lead
    cases: {problem: sensing, tight_lipschitz: false}
    plain_times: mini_eg_figure3
    parts:
      - {measure: work, factor: 1.6, at_most: 2.5, label: from 1.6 to 2.5}
  - <<: *figure3
    id: fewer_iterations_than_greedy
    says: Watchdog-Max takes fewer iterations than Greedy.
    note: null
    parts:
      - {measure: itr}
