_target_: mini_eg.methods.anchored.EAGV
label: EAG-V
