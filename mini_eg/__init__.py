"""Extragradient methods for monotone equations and variational inequalities."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mini_eg import datasets, methods, problems, sets
    from mini_eg.driver import solve
    from mini_eg.finite_sum import FiniteSum
    from mini_eg.method import Method
    from mini_eg.metrics import Metric
    from mini_eg.oracle import Oracle
    from mini_eg.problem import Equation, Inclusion, VariationalInequality
    from mini_eg.result import Result, State, Status
    from mini_eg.study.configured import run
    from mini_eg.study.live import compare
    from mini_eg.study.results import Study

__version__ = "0.4.0"
__all__ = [
    "Equation",
    "FiniteSum",
    "Inclusion",
    "Method",
    "Metric",
    "Oracle",
    "Result",
    "State",
    "Status",
    "Study",
    "VariationalInequality",
    "compare",
    "datasets",
    "methods",
    "problems",
    "run",
    "sets",
    "solve",
]

_HOMES = {
    "Equation": "problem",
    "FiniteSum": "finite_sum",
    "Inclusion": "problem",
    "Method": "method",
    "Metric": "metrics",
    "Oracle": "oracle",
    "Result": "result",
    "State": "result",
    "Status": "result",
    "VariationalInequality": "problem",
    "Study": "study.results",
    "compare": "study.live",
    "run": "study.configured",
    "solve": "driver",
}


def __getattr__(name: str) -> Any:
    # Names load on first use, because importing numba takes longer than most solves.
    if name in _HOMES:
        globals()[name] = getattr(import_module(f"mini_eg.{_HOMES[name]}"), name)
        return globals()[name]
    if name in __all__ or name == "errors":
        return import_module(f"mini_eg.{name}")
    raise AttributeError(f"module 'mini_eg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
