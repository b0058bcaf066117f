_target_: mini_eg.methods.hyperplane.Hyperplane
label: HCGPM
setting: hcgpm
