_target_: mini_eg.experiments.peers.ScipyAnderson
label: SciPy Anderson
