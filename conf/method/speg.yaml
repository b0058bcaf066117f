_target_: mini_eg.methods.stochastic.SPEG
label: SPEG
