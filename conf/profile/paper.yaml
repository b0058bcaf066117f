name: paper
trials: 100
thin_heavy_rows: false
out: .
