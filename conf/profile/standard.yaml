name: standard
trials: 10
thin_heavy_rows: true  # obey each case's max_trials
out: .
