_target_: spring_chain.spring_chain
label: springs
start: zeros
instance_per_trial: true
