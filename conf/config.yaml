defaults:
  - catalog  # every file of the method, problem, dataset and experiment groups, yours included
  - profile: standard
  - executor: local
  - _self_

out: ${profile.out}
workers: null  # all the cores that this process is granted
scorecard: mini_eg.experiments.both_papers.scorecard.judge
dry_run: false
force: false  # recompute the selected runs, and replace their rows
reference: null  # take runs from the reference instead of computing them; by default, for `run` with add_methods

# Null leaves each experiment as it is.
select: null  # written experiment=NAME on the command line
methods: null
add_methods: null
problems: null
add_problems: null
datasets: null
trials: null
seed: null  # of the first trial
instance: null  # the seed of an instance that all trials share
tol: null  # a list runs each
stop: null  # what tol bounds: residual, step, own or a metric
max_iter: null
max_nfev: null
start: null  # a list runs each, and [[1, 0.5]] is one vector
project_start: null
time_limit: null
metrics: null
rank_by: null
keep_x: null
tune: null  # false turns tuning off
tune_trials: null
rivals: null

# Options from the command line. They win over those that an experiment sets.
overrides:
  any: {}  # beta=0.5
  method: {}  # method.eg.beta=0.5
  problem: {}  # problem.sensing.n=512
  tune: {}  # tune.forb.step=[0.1,1]
