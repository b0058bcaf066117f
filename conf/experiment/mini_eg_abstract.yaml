title: "The abstract: over 13× as fast"
part: Mini-Extragradient
position: 10
uses: [mini_eg_table1, mini_eg_cost, mini_eg_lead, mini_eg_figure3]
claims:
  - id: over_13_times
    says: Over 13× as fast as EG, on synthetic and on real data.
    where: Abstract, introduction
    note: It is judged on the row of each table where the paper's own speedup is largest.
    leader: watchdog_max
    rivals: [eg]
    measure: work
    factor: 13
    parts:
      - {label: on sensing, runs_of: mini_eg_lead, cases: {problem: sensing, tight_lipschitz: false}, plain_times: mini_eg_figure3}
      - {label: on duke, runs_of: mini_eg_table1, cases: {dataset: duke}, plain_times: mini_eg_cost}
