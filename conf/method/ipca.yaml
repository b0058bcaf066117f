_target_: mini_eg.methods.contraction.IPCA
label: iPCA
