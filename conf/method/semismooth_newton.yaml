_target_: mini_eg.methods.newton.SemismoothNewton
label: semi-smooth Newton
