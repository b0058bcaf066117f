_target_: mini_eg.methods.anchored.FEG
label: FEG
