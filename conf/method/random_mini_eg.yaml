_target_: mini_eg.methods.mini.RandomMiniEG
label: R-Mini-EG
