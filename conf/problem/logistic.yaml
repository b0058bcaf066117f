_target_: mini_eg.problems.LogisticRegression
label: logistic
start: uniform
task: classification
