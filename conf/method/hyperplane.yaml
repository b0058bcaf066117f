_target_: mini_eg.methods.hyperplane.Hyperplane
label: Hyperplane
setting: residual
