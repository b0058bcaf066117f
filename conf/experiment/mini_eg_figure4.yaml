title: "Figure 4: sensitivity to β"
part: Mini-Extragradient
position: 16
report: mini_eg.experiments.mini_extragradient.figures.beta_sweep
methods: [eg, greedy_mini_eg, watchdog_max]
method_options:
  all:
    beta: [0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999]
max_iter: 300000
trace: false
seed: 20263000  # see the protocol in docs/verdicts.md
cases:
  - &colon
    problem: logistic
    label: ""
    dataset: colon-cancer
    method_options: {all: {beta: [0.1, 0.3]}}
    max_trials: 3  # short steps make every method slow
    thin: {eg: {trials: 1}}  # its count varies by under 0.1% between starts
  - {<<: *colon, method_options: {all: {beta: [0.5, 0.7, 0.9, 0.99, 0.999]}}, max_trials: 5}
  - {problem: sensing, label: "sensing, N = 512, K = 8", measurements: 512, sparsity: 8, thin: {eg: {trials: 3}}}
smoke:
  seed: 0
  trials: 1
  method_options:
    all:
      beta: [0.5, 0.9, 0.999]
  cases:
    - {problem: logistic, label: "", dataset: colon-cancer, tol: 0.01}
    - {problem: sensing, n: 128, measurements: 48, sparsity: 4}
claims:
  - id: beat_eg_at_every_beta
    says: Both Mini-EG methods beat EG in time, Itr and NF at every β shown, and by more as β grows.
    where: Appendix B, Figure 4
    note: Work is NF here, so one ratio stands for NF and time.
    guessed: The figure's problem and its values of β are lost. We sweep two problems from 0.1 to 0.999.
    leader: [greedy_mini_eg, watchdog_max]
    rivals: [eg]
    measure: [itr, work]
    about_time: true
    parts:
      - {cases: {problem: logistic}, label: on colon-cancer}
      - {cases: {problem: logistic}, label: on colon-cancer, measure: itr, grows_with: beta}
      - {cases: {problem: sensing}, label: on sensing}
      - {cases: {problem: sensing}, label: on sensing, measure: itr, grows_with: beta}
