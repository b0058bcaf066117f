_target_: mini_eg.methods.extragradient.EG
label: EG
