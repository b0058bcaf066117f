_target_: mini_eg.problems.noisy_photograph
label: denoising
start: own
instance_per_trial: true
