_target_: mini_eg.experiments.peers.ScikitLearn
label: scikit-learn
