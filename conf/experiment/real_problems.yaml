# No method is tuned to these problems: each has one setting for all of them.
# Each problem has one standard start, so there is one trial. The budget is in evaluations, so that it is the
# same for every method, and the solved counts do not depend on the machine.
title: "Real problems, in their own units"
part: Beyond the papers
position: 43
report: mini_eg.experiments.beyond.real_problems.report
methods:
  [auto, newton, eg, eg_backtracked, greedy_mini_eg, watchdog_max, feg_a, korpelevich, eg_anderson, agraal,
   fbf, forb, arg, fast_ogda, restarted_halpern, flex, df_sane, scipy_anderson, scikit_learn, piqp, lemke]
method_options:
  eg: {beta: 0.7}
  eg_backtracked: {beta: 0.9}
  greedy_mini_eg: {beta: 0.9, adaptive: true}
  watchdog_max: {beta: 0.9, adaptive: true}
  # The paper's 0.8 takes 50 to 80 evaluations an iteration to get from the step 1 to these problems' scale.
  korpelevich: {rho: 0.5}
  eg_anderson: {rho: 0.5}
  fbf: {growth: 1.05}
  fast_ogda: {alpha: 300}
  flex: {memory: 20}
  df_sane: {window: 5}
  scipy_anderson: {armijo: false, memory: 5, step: 1, w0: 0.0001}
  scikit_learn: {solver: newton-cholesky}  # its best for few features
focus: [eg_anderson, watchdog_max]
from_arrays: true
tol: 1.0e-6
max_nfev: 20000
max_iter: 1000000  # the budget comes first
trials: 1
trace: false
expected: [diverged, stalled, non_finite]  # findings: the tables count them
cases:
  - problem: equations
    model:
      [strictly_convex_1, strictly_convex_2, logarithmic, weighted_exp, exp_chain, laplace_exp, sin_abs,
       shifted_sin_abs, exp_cos, tridiagonal, bidiagonal_sin]
  - {problem: complementarity_models, model: [josephy, kojshin], start_number: [1, 3]}
  - {problem: complementarity_models, model: [nash, munson1, ehl_kost, scarfmcp, transmcp, transmcp_discounted]}
  - problem: games
    model: [kuhn_poker, blotto_6_5_3, blotto_12_10_3, blotto_10_8_4, river_basin, two_players, braess]
  - {problem: membranes, model: obstacle, side: [25, 50]}
  - {problem: membranes, model: torsion, side: 50, force: [5, 10, 20]}
  - {problem: fits, model: logistic, data: [iris, wine, breast_cancer, digits]}
  - {problem: fits, model: svm, data: [iris, wine]}
  - {problem: fits, model: [lasso, ridge, nnls], data: diabetes}
  - {problem: fits, model: lasso, data: wine}
smoke:
  # QuantEcon takes longer to import than all of this takes to run.
  methods: [auto, newton, eg_backtracked, watchdog_max, korpelevich, eg_anderson, fbf, flex, df_sane, piqp]
  max_nfev: 400
  cases:
    - {problem: equations, model: [strictly_convex_1, tridiagonal], n: 50}
    - {problem: complementarity_models, model: josephy}
    - {problem: games, model: river_basin}
    - {problem: membranes, model: obstacle, side: 8}
