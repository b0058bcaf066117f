_target_: mini_eg.methods.block.DoubleMiniEG
label: Double Mini-EG
