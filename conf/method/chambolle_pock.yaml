_target_: mini_eg.methods.specialists.ChambollePock
label: Chambolle-Pock
