defaults:
  - catalog  # every file of the method, problem, dataset and experiment groups, yours included
  - profile: standard
  - executor: local
  - override hydra/job_logging: disabled
  - override hydra/hydra_logging: disabled
  - _self_

out: ${profile.out}
workers: null  # all the cores that this process is granted
scorecard: mini_eg.experiments.scorecard.judge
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
tol: null
max_iter: null
max_nfev: null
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

hydra:
  output_subdir: null
  job:
    chdir: false
  help:
    template: |
      Usage: mini-eg reproduce|run|report [key=value ...] [flags]

        experiment=NAME            one experiment, or [a,b]
        profile=standard           smoke, standard or paper
        trials=3 seed=0            how many trials, and the first one's seed
        methods=[a,b]              replace the methods; add_methods=[c] adds to them
        problems=[a,b]             replace the problems; add_problems=[c] adds to them
        datasets=[name,file]       replace the data sets
        tol= max_iter= time_limit= when each run stops; max_nfev= gives a budget of evaluations
        metrics=[gap,distance]     measure these too; keep_x=true stores each run's last point
        tune.forb.step=[0.1,1]     choose an option on seeds of its own; tune=false turns tuning off
        rivals=[a,b]               the methods to draw beside yours, or rivals=all
        beta=0.5                   an option, for every method and problem that has it
        method.eg.beta=0.5         an option of one method
        problem.sensing.n=512      an option of one problem
        workers=2 executor=local   or executor=dask executor.address=tcp://HOST:PORT
        out=DIR                    where results/ and figures/ go
        force=true                 recompute the selected runs, and replace their rows
        reference=false            with add_methods, compute the other methods' runs here too
        --dry-run                  list the jobs, and which of them are stored

      Hydra's flags work too: --cfg job prints the config, -m sweeps, and --config-dir adds a folder.

      $APP_CONFIG_GROUPS
