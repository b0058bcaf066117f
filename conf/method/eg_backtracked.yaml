# A block of all the coordinates is EG with a backtracked step.
_target_: mini_eg.methods.block.BlockMiniEG
label: Backtracked EG
block_size: 1000000000
