_target_: malitsky.Algorithm2
label: Alg. 2
