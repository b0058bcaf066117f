_target_: mini_eg.methods.extragradient.PEG
label: PEG
