"""The one place that decides how a solve ends.

rule.py         the rule for success under the default tolerance
conditions.py   measures the rows that the rule judges, with probes.py, normals.py and rounding.py
proposals.py    guesses at a nearby point that passes
multipliers.py  the conditions of a point that comes with multipliers
checker.py      evaluates the operator for the checks
examiner.py     puts one point to the rule
tolerance.py    when the rule is asked, and whether the solve ends on a point that passes
evidence.py     whether a point that passes lies near a root, with correction.py, rays.py and progress.py
limits.py       a number as the tolerance, divergence and stalls
stop_rule.py    a benchmark's rules on the step, the method's own number or a metric
message.py      what the result says
tuning.py       every tuned number
"""

from mini_eg.termination.limits import Stopping
from mini_eg.termination.probes import EPSILON, length, pattern, row_terms
from mini_eg.termination.tolerance import DefaultTolerance
from mini_eg.termination.tuning import RESIDUAL

__all__ = ["EPSILON", "RESIDUAL", "DefaultTolerance", "Stopping", "length", "pattern", "row_terms"]
