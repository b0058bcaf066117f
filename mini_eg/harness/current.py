"""Which stored runs are those that a command would compute today, and why the others are not."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import mini_eg
from mini_eg.harness import inputs, surroundings
from mini_eg.harness.cell import LIMITS_READ, NOT_SETTINGS, WALL_TIME, Cell, cell_key, code_of
from mini_eg.harness.inputs import Change
from mini_eg.harness.store import is_provisional
from mini_eg.harness.surroundings import Surroundings


def answers(rows: pd.DataFrame, cells: Iterable[Cell], trusts_lost: bool = False) -> pd.DataFrame:
    """For each of these cells and each seed, the latest row that is current, with a column `cell_key`.

    A result comes before an attempt that broke off. With `trusts_lost`, as for a report, an input that
    cannot be found counts as unchanged, but only if no row is current without that trust.
    """
    limits = {cell.key: cell.time_limit for cell in cells}
    rows = rows.assign(cell_key=[*map(cell_key, rows["key"])])
    rows = rows[rows["cell_key"].isin(limits)]
    columns = (rows[name].tolist() for name in ("key", "cell_key", "config", "time_limit", "status", "info"))
    is_current = [
        (key == own or has_same_inputs(config, trusts_lost)) and fits(limits[own], limit, status, info)
        for key, own, config, limit, status, info in zip(*columns, strict=True)
    ]
    rows = rows.loc[is_current]
    is_unchecked = [trusts_lost and not has_same_inputs(config) for config in rows["config"].tolist()]
    order = np.lexsort(
        (-rows["finished"].astype("int64"), is_provisional(rows), np.array(is_unchecked, bool))
    )
    return rows.iloc[order].drop_duplicates(["cell_key", "seed"]).sort_index()


def fits(limit: float | None, stored_limit: float | None, status: str, info: str) -> bool:
    """Whether a stored run would have been the same under this time limit."""
    limit, stored_limit = (math.inf if pd.isna(each) else float(each or 0) for each in (limit, stored_limit))
    if limit == stored_limit or status in ("error", "skipped"):
        return True
    facts = json.loads(info)
    if status == "time_limit" or "time_limit" in facts.get(LIMITS_READ, ()):
        return False
    return limit >= min(stored_limit, facts.get(WALL_TIME, 1))


def has_same_inputs(config: str, trusts_lost: bool = False) -> bool:
    return all(trusts_lost and change.is_lost for change in changed_inputs(config))


def has_our_code(key: str, config: Mapping[str, Any]) -> bool:
    return "targets" in config and key.split("-")[1] == code_of(config["targets"], config)


def may_be_current(key: str, config: str) -> bool:
    """Whether a row's code and inputs are today's, as far as they can be found, whatever its settings."""
    return has_our_code(key, json.loads(config)) and has_same_inputs(config, trusts_lost=True)


def check_new(config: str) -> list[Change]:
    """The inputs in which a new run differs from its command. With none, it counts as current."""
    inputs.look_again(json.loads(config).get("reads", {}))
    found = [c for c in changed_inputs(config) if not (c.is_lost or c.kind in inputs.VOLATILE)]
    _known_changes(surroundings.at_the_start())[config] = found
    return found


def changed_inputs(config: str) -> list[Change]:
    known = _known_changes(surroundings.at_the_start())
    if config not in known:
        known[config] = inputs.changes(json.loads(config).get("reads", {}))
    return known[config]


@cache
def _known_changes(_: Surroundings) -> dict[str, list[Change]]:
    """A command's cache of the changed inputs, by the config of a row."""
    return {}


def why_not(row: Mapping[str, Any], cell: Cell | None, trusts_lost: bool = False) -> list[str]:
    """What sets a stored row apart from today's code and inputs, and from the cell in its place, if any."""
    config = json.loads(row["config"])
    if not has_our_code(row["key"], config):
        release, today = json.loads(row["versions"]).get("mini_eg"), mini_eg.__version__
        return [
            "mini_eg's own code has changed" if release == today else f"mini_eg was {release} and is {today}"
        ]
    reasons: list[str] = []
    if cell:
        reasons += differences(config, json.loads(json.dumps(cell.config)))
        if config.get("targets", cell.targets) != cell.targets:
            reasons.append("a _target_ has changed")
        if not fits(cell.time_limit, row["time_limit"], row["status"], row["info"]):
            limit = None if pd.isna(row["time_limit"]) else row["time_limit"]
            reasons += differences({"time_limit": limit}, {"time_limit": cell.time_limit})
    changes = (
        str(change) for change in changed_inputs(row["config"]) if not (trusts_lost and change.is_lost)
    )
    return reasons + [*dict.fromkeys(changes)][:2]


def differences(then: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    for name in {**then, **now}:
        old, new = then.get(name), now.get(name)
        if name in NOT_SETTINGS or old == new:
            continue
        if isinstance(old, dict) and isinstance(new, dict) and name != "dataset":
            yield from differences(old, new)
        elif len(f"{old}{new}") > 60:
            yield f"{'the data set' if name == 'dataset' else name} has changed"
        else:
            yield f"{name} was {'not set' if old is None else old} and is {'not set' if new is None else new}"
