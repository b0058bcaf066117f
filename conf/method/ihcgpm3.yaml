_target_: mini_eg.methods.hyperplane.Hyperplane
label: IHCGPM3
setting: ihcgpm3
