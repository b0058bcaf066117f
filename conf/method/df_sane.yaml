_target_: mini_eg.experiments.peers.DFSane
label: SciPy df-sane
