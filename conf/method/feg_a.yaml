_target_: mini_eg.methods.anchored.FEGA
label: FEG-A
