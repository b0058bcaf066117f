_target_: mini_eg.methods.anchored.EAGC
label: EAG-C
