"""Keeps the import paths of earlier releases working: an old name gives the module at its present place."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_FOLDERS = {
    ("mini_eg", "mini_eg.kernels"): "compiled lines vectors",
    ("mini_eg.bench", "mini_eg.harness"): "cell data files machine store targets",
    ("mini_eg.bench", "mini_eg.harness.plan"): "catalog compose grid",
    ("mini_eg.bench", "mini_eg.harness.execution"): "cluster local runner trial worker",
    ("mini_eg.datasets", "mini_eg.datasets.named"): "catalog copies download synthetic",
    ("mini_eg.datasets", "mini_eg.datasets.tables"): "columns delimited table",
    ("mini_eg.report", "mini_eg.verdicts.statistics"): "claims equivalence estimates rules",
    ("mini_eg.report", "mini_eg.report.drawing"): "style",
    ("mini_eg.report", "mini_eg.report.page"): "sections",
    ("mini_eg.methods.auto", "mini_eg.linalg"): "cones equilibration factors",
    ("mini_eg.problems", "mini_eg.problems.saddle_points"): "matrix_game",
    ("mini_eg.report", "mini_eg.study"): "reporter",
    ("mini_eg.experiments", "mini_eg.experiments.beyond"): "anchored fair_comparison real_problems",
    ("mini_eg.experiments", "mini_eg.experiments.mini_extragradient"): "bounds plain",
    ("mini_eg.experiments.verdicts", "mini_eg.experiments"): "findings readme scorecard",
    ("mini_eg.experiments.verdicts", "mini_eg.verdicts"): "evidence forest parity",
}
MOVED = {
    "mini_eg.experiments.peers": "mini_eg.peers",
    "mini_eg.experiments.anderson": "mini_eg.experiments.eg_anderson.reports",
    "mini_eg.experiments.mini_eg_figures": "mini_eg.experiments.mini_extragradient.figures",
    "mini_eg.experiments.mini_eg_lead": "mini_eg.experiments.mini_extragradient.lead",
    "mini_eg.experiments.mini_eg_tables": "mini_eg.experiments.mini_extragradient.tables",
    "mini_eg.experiments.leads": "mini_eg.verdicts.claims.leads",
    "mini_eg.experiments.verdicts.anderson_claims": "mini_eg.experiments.eg_anderson.claims",
    "mini_eg.experiments.verdicts.cells": "mini_eg.experiments.count_tables",
    "mini_eg.experiments.verdicts.method_ratios": "mini_eg.verdicts.proportions",
    "mini_eg.experiments.verdicts.mini_eg_claims": "mini_eg.experiments.mini_extragradient.claims",
    "mini_eg.experiments.verdicts.ratios": "mini_eg.experiments.ratio_tables",
    "mini_eg.report.option_columns": "mini_eg.report.options",
    "mini_eg.accuracy": "mini_eg.termination.probes",
    "mini_eg.diagnosis": "mini_eg.termination.message",
    "mini_eg.stopping": "mini_eg.termination.limits",
    "mini_eg.tolerance": "mini_eg.termination.tolerance",
    **{
        f"mini_eg.problems.{name.replace('.', '_')}": f"mini_eg.problems.{name}"
        for name in (
            "lasso.active_set",
            "lasso.screening",
            "lasso.workspace",
            "logistic.newton",
            "logistic.separation",
        )
    },
    **{f"{old}.{name}": f"{new}.{name}" for (old, new), names in _FOLDERS.items() for name in names.split()},
}
# The modules of each went to several places, so an empty package stands for it.
_EMPTIED = ("mini_eg.bench", "mini_eg.experiments.verdicts")


class MovedModules:
    """A finder and a loader, for `sys.meta_path`."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        if name in _EMPTIED:
            return ModuleSpec(name, None, is_package=True)
        return ModuleSpec(name, loader) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
