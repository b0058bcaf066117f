_target_: mini_eg.problems.policeman_and_burglar
label: policeman and burglar
start: own
instance_per_trial: true
