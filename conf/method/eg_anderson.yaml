_target_: mini_eg.methods.projected.EGAnderson
label: EG-Anderson(1)
