_target_: mini_eg.methods.hyperplane.Hyperplane
label: EPM
setting: epm
