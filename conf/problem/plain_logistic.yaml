_target_: mini_eg.experiments.plain.PlainLogistic
label: plain logistic
start: uniform
task: classification
