_target_: mini_eg.methods.weak_minty.CEGPlus
label: CEG+
