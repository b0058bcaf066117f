_target_: mini_eg.methods.stochastic.SEG
label: SEG
