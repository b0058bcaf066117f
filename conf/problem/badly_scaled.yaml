_target_: mini_eg.problems.badly_scaled
label: badly scaled
start: zeros
instance_per_trial: true
