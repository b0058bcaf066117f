_target_: malitsky.sun
label: Sun
