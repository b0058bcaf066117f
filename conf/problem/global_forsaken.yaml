_target_: mini_eg.problems.global_forsaken
label: GlobalForsaken
start: own
