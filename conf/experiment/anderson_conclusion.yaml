title: "The conclusion and the theorem"
part: EG-Anderson(1)
position: 36
uses:
  [anderson_table2, anderson_table3, anderson_table4, anderson_table5, anderson_table6,
   anderson_figure1, anderson_figure2, anderson_figure3, anderson_figure4]
claims:
  - id: beats_both
    says: EG-Anderson(1) beats Anderson(1) and EG in iterations and in time on the examples.
    where: Conclusion
    note: >-
      It pools the rows of the claims on Examples 4.1 to 4.4, and is no further evidence.
      EG's iterations cost about as much as its own, so against EG one ratio stands for iterations and time.
    leader: eg_anderson
    runs_of: [anderson_table2, anderson_table3, anderson_table4, anderson_table5, anderson_table6]
    parts:
      - {rivals: [korpelevich], measure: work}
      - {rivals: [anderson], measure: [itr, work]}
  - id: anderson_rate
    says: The smallest squared residual so far is O(1/N).
    where: Convergence theorem
    note: "This is a weak test: finite runs can agree with an asymptotic bound, but cannot prove it."
    test: mini_eg.experiments.eg_anderson.claims.rate
