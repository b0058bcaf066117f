"""The LASSO: the problem, its screened operator, and its exact solution by an active set."""

from mini_eg.problems.lasso.problem import Lasso, relative_lasso, sensing

__all__ = ["Lasso", "relative_lasso", "sensing"]
