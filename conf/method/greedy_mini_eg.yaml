_target_: mini_eg.methods.mini.GreedyMiniEG
label: G-Mini-EG
