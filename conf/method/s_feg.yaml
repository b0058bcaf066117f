_target_: mini_eg.methods.anchored.SFEG
label: S-FEG
