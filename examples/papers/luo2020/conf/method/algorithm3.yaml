_target_: luo.Algorithm3
label: Algorithm 3
