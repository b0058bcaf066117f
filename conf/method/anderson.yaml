_target_: mini_eg.methods.anderson.Anderson
label: Anderson
