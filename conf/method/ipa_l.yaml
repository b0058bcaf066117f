_target_: mini_eg.methods.contraction.IPAL
label: IPA_L
