_target_: mini_eg.methods.projected.Korpelevich
label: Projected EG
