"""Built-in problems. Classes take your own data; functions generate benchmark instances."""

import sys

from mini_eg.problems.affine import AffineInequality, harker_pang, root_inequality
from mini_eg.problems.complementarity import LinearComplementarity, p_matrix_lcp
from mini_eg.problems.cournot import CournotMarket, cournot
from mini_eg.problems.finite_sums.quadratic_game import LinearSum, quadratic_game
from mini_eg.problems.finite_sums.robust_logistic import RobustLogistic, robust_digits, robust_logistic
from mini_eg.problems.fractional import FractionalProgram, fractional
from mini_eg.problems.free_boundary import FreeBoundary
from mini_eg.problems.lasso import Lasso, relative_lasso, sensing
from mini_eg.problems.linear import LinearEquation, badly_scaled, bilinear, comonotone
from mini_eg.problems.logistic import LogisticRegression
from mini_eg.problems.ncp import PseudomonotoneNCP, planted_ncp
from mini_eg.problems.saddle_points.denoising import TotalVariation, noisy_photograph
from mini_eg.problems.saddle_points.matrix_game import (
    MatrixGame,
    matrix_game,
    nemirovski_game,
    policeman_and_burglar,
)
from mini_eg.problems.saddle_points.robust_least_squares import RobustLeastSquares, robust_least_squares
from mini_eg.problems.saddle_points.weak_minty import global_forsaken, polar_game
from mini_eg.problems.traffic import TrafficEquilibrium, grid_traffic

__all__ = [
    "AffineInequality",
    "CournotMarket",
    "FractionalProgram",
    "FreeBoundary",
    "Lasso",
    "LinearComplementarity",
    "LinearEquation",
    "LinearSum",
    "LogisticRegression",
    "MatrixGame",
    "PseudomonotoneNCP",
    "RobustLeastSquares",
    "RobustLogistic",
    "TotalVariation",
    "TrafficEquilibrium",
    "badly_scaled",
    "bilinear",
    "comonotone",
    "cournot",
    "fractional",
    "global_forsaken",
    "grid_traffic",
    "harker_pang",
    "matrix_game",
    "nemirovski_game",
    "noisy_photograph",
    "p_matrix_lcp",
    "planted_ncp",
    "polar_game",
    "policeman_and_burglar",
    "quadratic_game",
    "relative_lasso",
    "robust_digits",
    "robust_least_squares",
    "robust_logistic",
    "root_inequality",
    "sensing",
]

# The old path of this module is also a function's name, which importing it later would overwrite.
sys.modules[f"{__name__}.matrix_game"] = sys.modules[MatrixGame.__module__]
