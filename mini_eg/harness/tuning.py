"""Tuning: try each setting of a cell's grid on seeds of its own, and give the cell the best one."""

import itertools
import json
import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness import current
from mini_eg.harness.cell import INFEASIBILITY, ROUNDING_DISTANCE, Cell
from mini_eg.harness.label import Label
from mini_eg.harness.stages import TUNING
from mini_eg.metrics import BUILT_IN

# Far from the seeds that people type, and below the 2³² at which some generators stop.
FIRST_SEED = 3_000_000_000
DEFAULT_TRIALS = 3
# What a bad setting may do. In tuning these are findings, and no failures.
EXPECTED = ("diverged", "non_finite", "stalled", "time_limit")
# A run that ends so counts as the worst, whatever its numbers are.
FAILED = ("diverged", "non_finite", "error")


class Outcome(NamedTuple):
    """What tuning reads of one run."""

    status: str
    cost: float
    score: float
    # Whether a user's metric gave that score outside the set, where an objective can be below its minimum.
    is_outside: bool = False

    @property
    def is_sound(self) -> bool:
        return self.status not in (*FAILED, "skipped") and self.score < math.inf


def check_seeds(cell: Cell) -> None:
    if cell.grid and any(seed in cell.seeds for seed in _seeds(cell)):
        raise InputError(f"The seeds from {FIRST_SEED} are kept for tuning. Report on others.")


def _seeds(cell: Cell) -> range:
    return range(FIRST_SEED, FIRST_SEED + cell.tune_trials)


@lru_cache(maxsize=100_000)
def candidates(cell: Cell) -> tuple[Cell, ...]:
    """A cell for each setting of the grid, on the tuning seeds."""
    settings = [
        dict(zip(cell.grid, values, strict=True)) for values in itertools.product(*cell.grid.values())
    ]
    return tuple(
        replace(
            cell,
            experiment=cell.experiment + TUNING,
            method=replace(cell.method, options=cell.method.options | setting),
            variant_label=cell.variant_label + Label.of(setting),
            seeds=_seeds(cell),
            trace=False,
            keep_x=False,
            grid={},
            at_limits={},
        )
        for setting in settings
        if setting
    )


def checked_ranking(
    rank_by: Iterable[Any], metrics: Collection[str], maximised: Sequence[str]
) -> tuple[str, ...]:
    """The names in `rank_by`. The best of these metrics scores a run, so all must have one direction."""
    names = tuple(checks.one_of("metric in rank_by", name, ["residual", *metrics]) for name in rank_by)
    if len({name in maximised for name in names}) > 1:
        raise InputError(f"rank_by lists {', '.join(names)}, but more is better for only some of them.")
    return names


def score(
    residual: float, metrics: Mapping[str, float], rank_by: Sequence[str], maximised: Sequence[str] = ()
) -> float:
    """The best of the ranking metrics that the run has, or else its residual. Lower is better."""
    known = {"residual": residual, **metrics}
    values = [-known[name] if name in maximised else known[name] for name in rank_by if name in known]
    return min(math.inf if math.isnan(value) else value for value in values or [residual])


def ranks_by_a_users_metric(rank_by: Iterable[str]) -> bool:
    return not {*rank_by} <= {"residual", *BUILT_IN}


def rank(outcomes: Sequence[Outcome]) -> tuple[int, int, int, float]:
    """A setting's sort key: its failed runs, unsolved runs and runs outside the set, then cost or score."""
    sound = [run for run in outcomes if run.is_sound]
    failed = len(outcomes) - len(sound)
    costs = [run.cost for run in sound if run.status == "converged"]
    unsolved = len(outcomes) - len(costs)
    # Where most runs converge, the median score is only noise below the tolerance.
    if 2 * unsolved < len(outcomes):
        return failed, unsolved, 0, float(np.mean(costs))
    outside = sum(run.is_outside for run in sound)
    return failed, unsolved, outside, float(np.median([run.score for run in sound] + [math.inf] * failed))


def settled(
    cells: Iterable[Cell], rows: pd.DataFrame, by: str = "key", trusts_lost: bool = False
) -> dict[Cell, Cell]:
    """Each tuned cell whose tuning runs are all among the rows, with the winning setting.

    `by` identifies a candidate's rows: "key" takes the current ones, and "settings" ignores the code.
    """
    if not (tuned := [cell for cell in cells if cell.grid]):
        return {}
    if by == "key":
        rows = current.answers(rows, [each for cell in tuned for each in candidates(cell)], trusts_lost)
        rows = rows.assign(key=rows["cell_key"])
    columns = [by, "seed", "status", "nf", "tcpu", "residual", "info"]
    tried = rows.loc[rows["seed"] >= FIRST_SEED, columns].itertuples(index=False, name=None)
    runs = {(name, seed): outcome for name, seed, *outcome in tried}
    winners = {}
    for cell in tuned:
        jobs = {c: [(getattr(c, by), seed) for seed in c.seeds] for c in candidates(cell)}
        if all(job in runs for listed in jobs.values() for job in listed):
            ranks = {c: rank([_outcome(cell, *runs[job]) for job in listed]) for c, listed in jobs.items()}
            winners[cell] = replace(cell, method=min(ranks, key=ranks.__getitem__).method)
    return winners


def with_candidates(cells: Sequence[Cell], winners: Mapping[Cell, Cell]) -> list[Cell]:
    """All that these cells run: a tuned one's candidates, and then its winner if that is known."""
    return [each for cell in cells for each in (*candidates(cell), winners.get(cell, cell))]


def _outcome(cell: Cell, status: str, nf: float, tcpu: float, residual: float, info: str) -> Outcome:
    facts = json.loads(info)
    is_outside = facts.get(INFEASIBILITY, 0) > ROUNDING_DISTANCE and ranks_by_a_users_metric(cell.rank_by)
    # A solver that reads the problem's arrays has no NF.
    return Outcome(
        status,
        nf or tcpu,
        score(residual, facts.get("metrics", {}), cell.rank_by, cell.maximised),
        is_outside,
    )


def at_limits(grid: Mapping[str, Sequence[Any]], make: Callable[[str, Any], object]) -> dict[str, list[Any]]:
    """The ends of each grid beyond which the method takes no value. `make` builds it with a new value."""

    def is_refused(option: str, value: Any) -> bool:
        try:
            make(option, value)
        except Exception:  # A user's method may refuse a value in any way, as by an assertion.
            return True
        return False

    found: dict[str, list[Any]] = {}
    for option, values in _numeric(grid).items():
        for end, sign in ((min(values), -1), (max(values), 1)):
            # A small step finds the limit of a real option. A whole one is for an option that counts.
            beyond = [end + sign * 0.01 * (abs(end) or 1), end + sign]
            if all(is_refused(option, value) for value in beyond):
                found.setdefault(option, []).append(end)
    return found


def edges(
    grid: Mapping[str, Sequence[Any]], options: Mapping[str, Any], limits: Mapping[str, Sequence[Any]]
) -> list[str]:
    """The options whose chosen value is the smallest or the largest that was tried, and could go further."""
    return [
        name
        for name, values in _numeric(grid).items()
        if options[name] in (min(values), max(values)) and options[name] not in limits.get(name, ())
    ]


def _numeric(grid: Mapping[str, Sequence[Any]]) -> dict[str, Sequence[Any]]:
    return {
        name: values
        for name, values in grid.items()
        if all(type(value) in (int, float) for value in values) and len(set(values)) > 1
    }
