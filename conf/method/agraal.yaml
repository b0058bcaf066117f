_target_: mini_eg.methods.agraal.AGRAAL
label: aGRAAL
