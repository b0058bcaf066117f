_target_: mini_eg.methods.auto.Auto
label: auto
