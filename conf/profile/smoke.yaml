name: smoke
trials: 3
thin_heavy_rows: true
out: smoke
