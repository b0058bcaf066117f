"""Where a named data set cannot be had, its synthetic stand-in takes its place."""

import sys
from dataclasses import replace

from mini_eg import datasets
from mini_eg.errors import DatasetUnavailable
from mini_eg.harness import tuning
from mini_eg.harness.cell import Job
from mini_eg.harness.data import STAND_IN
from mini_eg.harness.execution.reuse import Stored
from mini_eg.harness.plan.model import Plan


def with_stand_ins(plan: Plan, stored: Stored, download: bool = True) -> Plan:
    """The plan with stand-ins for unavailable sets, in the experiments that lack a run on the real set."""
    named = {
        cell: cell.dataset
        for cell in plan.cells()
        if cell.dataset and cell.dataset.source in datasets.CATALOG
    }
    winners = tuning.settled(named, stored.rows)
    wanted = {
        (cell.experiment, dataset.source)
        for cell, dataset in named.items()
        if not all(Job(winners.get(cell, cell), seed) in stored for seed in cell.seeds)
    }
    reasons = {}
    for source in sorted({source for _, source in wanted}):
        try:
            datasets.locate(source, download)
        except DatasetUnavailable as error:
            reasons[source] = str(error)
    if reasons:
        names, first_reason = ", ".join(reasons), next(iter(reasons.values()))
        print(f"Using a {STAND_IN} for {names}, not compared with any paper. {first_reason}", file=sys.stderr)
    return plan.with_cells(
        {
            cell: replace(cell, dataset=replace(dataset, stand_in=True))
            for cell, dataset in named.items()
            if dataset.source in reasons and (cell.experiment, dataset.source) in wanted
        }
    )
