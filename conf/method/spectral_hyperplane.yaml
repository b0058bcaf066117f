_target_: mini_eg.methods.hyperplane.Hyperplane
label: Spectral hyperplane
setting: spectral
