"""The reference runs: those behind the committed tables, which ship with the package."""

import hashlib
import json
import os
from dataclasses import replace
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mini_eg.errors import InputError
from mini_eg.harness import current, tuning
from mini_eg.harness.cell import OUTSIDE, Cell, cell_key, settings_of
from mini_eg.harness.files import write_atomically
from mini_eg.harness.plan.model import Plan
from mini_eg.harness.store import SCHEMA
from mini_eg.metrics import TRACED

# The first trial keeps all its series. In the others, these feed a mean or a verdict, and are kept whole.
_KEPT_IN_EVERY_TRIAL = {"anchored": ("nit", "residual"), "mini_eg_figure1": ("rank", "resets", "components")}
# Of any other trace, a band needs only so many points.
_BAND_POINTS = 60
_MANTISSA_BITS = 24


def path() -> Path:
    shipped = Path(str(files("mini_eg.experiments")), "reference", "runs.parquet")
    return Path(os.environ.get("MINI_EG_REFERENCE") or shipped)


@cache
def stamp() -> str:
    return hashlib.sha256(path().read_bytes()).hexdigest()[:20] if path().exists() else ""


@cache
def rows() -> pd.DataFrame:
    """The reference runs, with the store's columns and `settings`, the first half of the key."""
    try:
        table = pq.read_table(path(), page_checksum_verification=True) if stamp() else SCHEMA.empty_table()
        frame = table.select(SCHEMA.names).to_pandas()
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(f"The reference runs in {path()} are damaged ({error}). Restore the file.") from None
    return frame.assign(settings=[settings_of(key) for key in frame["key"]])


@cache
def iterations() -> dict[tuple[str, int], float]:
    """The iterations of each reference run that has a count, by its settings and its seed."""
    counted = rows().dropna(subset="itr")
    return dict(zip(zip(counted["settings"], counted["seed"], strict=True), counted["itr"], strict=True))


def with_costs(plan: Plan) -> Plan:
    """The plan with the reference's times as its costs, which order the jobs and drive the progress bar."""
    if not (cells := [cell for each in plan.experiments if each.is_built_in for cell in each.cells]):
        return plan
    seconds = (rows()["tcpu"] + rows()["setup_time"]).fillna(0).groupby(rows()["settings"]).mean().to_dict()
    timed = {}
    for cell in cells:
        if known := [seconds[c.settings] for c in tuning.candidates(cell) or [cell] if c.settings in seconds]:
            # Even the shortest run is built, sent and stored.
            timed[cell] = replace(cell, cost=float(np.mean(known)) + 0.02)
    return plan.with_cells(timed)


def covers(cell: Cell) -> bool:
    """Whether the reference holds just this cell's runs, and its tuning runs, from this very code."""
    if not all(map(covers, tuning.candidates(cell))):
        return False
    cell = tuning.settled([cell], rows()).get(cell, cell)
    own = rows().iloc[_positions().get(cell.key, [])]
    return set(current.answers(own, [cell])["seed"]) == set(cell.seeds)


@cache
def _positions() -> dict[str, Any]:
    return rows().groupby(rows()["key"].map(cell_key)).indices


def write(stored: pd.DataFrame) -> None:
    """Make these runs the reference, without what tells of their host or what no report reads."""
    stored = stored.sort_values(["experiment", "key", "seed"], ignore_index=True)
    is_first = stored["seed"] == stored.groupby("key")["seed"].transform("min")
    runs = zip(stored["series"], stored["config"], stored["experiment"], is_first, strict=True)
    series = [
        [_rounded(entry) for entry in (entries if first else _later_trial(entries, config, name))]
        for entries, config, name, first in runs
    ]
    public = stored.assign(series=series, host="", command="make reproduce")
    table = pa.Table.from_pandas(public, SCHEMA, preserve_index=False).replace_schema_metadata(
        SCHEMA.metadata
    )
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer, compression="zstd", compression_level=19, write_page_checksum=True)
    write_atomically(path(), buffer.getvalue().to_pybytes())


def _later_trial(entries: Any, config: str, experiment: str) -> list[dict[str, Any]]:
    if whole := _KEPT_IN_EVERY_TRIAL.get(experiment):
        return [entry for entry in entries if entry["name"] in whole]
    traced = [
        entry
        for entry in entries
        if entry["name"] in (*TRACED, OUTSIDE, *json.loads(config).get("metrics", ()))
    ]
    length = min((len(entry["values"]) for entry in traced), default=0)
    kept = np.unique(np.linspace(0, length - 1, min(length, _BAND_POINTS)).round().astype(int))
    return [entry | {"values": entry["values"][kept]} for entry in traced]


def _rounded(entry: dict[str, Any]) -> dict[str, Any]:
    """A series rounded to single precision's digits, so that it compresses, with double's range."""
    mantissa, exponent = np.frexp(entry["values"])
    return entry | {"values": np.ldexp(np.round(mantissa * 2**_MANTISSA_BITS), exponent - _MANTISSA_BITS)}
