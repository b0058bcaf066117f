"""Test problems from the literature, in their own units. Each holds its standard start as `start`."""

from mini_eg.problems.literature.complementarity import complementarity_model
from mini_eg.problems.literature.equations import equation
from mini_eg.problems.literature.fits import fit
from mini_eg.problems.literature.games import game
from mini_eg.problems.literature.membranes import membrane
from mini_eg.problems.literature.standard_equations import standard_equation

__all__ = ["complementarity_model", "equation", "fit", "game", "membrane", "standard_equation"]
