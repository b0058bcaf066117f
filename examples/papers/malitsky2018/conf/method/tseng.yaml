_target_: malitsky.Tseng
label: FBF
