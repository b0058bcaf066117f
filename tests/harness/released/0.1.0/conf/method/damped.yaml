_target_: damped.Damped
label: Damped
