_target_: mini_eg.methods.mirror_prox.MirrorProx
label: Mirror-prox
