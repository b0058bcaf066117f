_target_: mini_eg.methods.block.BlockMiniEG
label: Block Mini-EG
