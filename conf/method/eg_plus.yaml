_target_: mini_eg.methods.extragradient.EGPlus
label: EG+
