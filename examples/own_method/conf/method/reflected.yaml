_target_: reflected.Reflected
label: Reflected
