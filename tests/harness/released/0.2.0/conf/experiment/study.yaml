report: heavy_ball.report
methods: [heavy_ball, fbf]
method_options: {heavy_ball: {momentum: [0.05, 0.1]}}
from_arrays: true
trials: 2
cases:
  - {problem: shrinkage, metrics: [3, 5]}
