_target_: mini_eg.experiments.peers.DFSane
window: 5
