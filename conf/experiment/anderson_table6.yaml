title: "Table 6: the free-boundary PDE, p = 0.8"
part: EG-Anderson(1)
position: 26
report: mini_eg.experiments.eg_anderson.reports.table
published: experiments/eg_anderson/table6.csv
uses: [anderson_table5]
methods: [eg_anderson, anderson, korpelevich]
labels: {anderson: Anderson(1), korpelevich: EG}
max_iter: 10000
trace: false
trials: 10  # the authors' ten starts
expected: [diverged, stalled, non_finite]  # findings: the table counts them
cases:
  - &pde {problem: free_boundary, n: 100, p: 0.8, start: matlab_abs_normal, method_options: {all: {step: 0.005}}}
  - {<<: *pde, n: 900, method_options: {all: {step: 0.02}}}
  - {<<: *pde, n: 1600, method_options: {all: {step: 0.03}}}
  - {<<: *pde, n: 2500, method_options: {all: {step: 0.05}}}
  - {<<: *pde, n: 4900, method_options: {all: {step: 0.06}}}
  - {<<: *pde, n: 8100, method_options: {all: {step: 0.07}}}
  - {<<: *pde, n: 10000, method_options: {all: {step: 0.08}}}
smoke:
  trials: 3
  cases:
    - {<<: *pde, n: 100, method_options: {all: {step: 0.005}}}
    - {<<: *pde, n: 900, method_options: {all: {step: 0.02}}}
claims:
  - id: beats_both_on_pde
    says: It takes fewer iterations and less time, notably at n = 8100 and 10000.
    where: Example 4.4
    note: EG's iterations cost about as much as its own, so against EG one ratio stands for iterations and time.
    leader: eg_anderson
    runs_of: [anderson_table5, anderson_table6]
    parts:
      - {rivals: [korpelevich], measure: work}
      - {rivals: [anderson], measure: [itr, work]}
