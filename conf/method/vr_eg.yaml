_target_: mini_eg.methods.stochastic.VREG
label: VR-EG
