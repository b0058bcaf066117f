_target_: mini_eg.methods.stochastic.SGDA
label: SGDA
