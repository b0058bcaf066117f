"""Runs from a start that is moved in its last bits. They show how far rounding alone can move a count."""

from dataclasses import replace

from mini_eg.harness.cell import Cell
from mini_eg.harness.stages import NUDGED

RUNS = 8


def nudged(cell: Cell) -> Cell:
    """Each of its seeds nudges the start in another way."""
    return replace(
        cell,
        experiment=cell.experiment + NUDGED,
        is_nudged=True,
        seeds=range(RUNS),
        seeds_as_written=None,
        trace=False,
        keep_x=False,
        grid={},
        at_limits={},
    )
