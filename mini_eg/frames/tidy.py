"""Samples as tidy DataFrames, keyed by case, method, variant and seed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mini_eg.frames.sample import LIMITS, Sample
from mini_eg.harness.store import SCHEMA
from mini_eg.metrics import TRACED


def runs(samples: Sequence[Sample]) -> pd.DataFrame:
    """A row for each run: the store's columns, one for each option, and each metric's last value."""
    stored = SCHEMA.names
    metrics = list(dict.fromkeys(name for sample in samples for name in sample.metrics))
    taken = {*stored, *metrics, "x"}
    of_methods = {name for sample in samples for name in sample.method_options}
    rows: list[dict[str, Any]] = []
    for sample in samples:
        options = {name: sample.config.get(name) for name in LIMITS}
        options |= {"start": sample.config["start"], "stop": sample.stop}
        options |= _prefixed(sample.method_options, "method", taken)
        options |= _prefixed(sample.options, "problem", taken | of_methods)
        columns = {name: sample[name] for name in (*stored, *sample.metrics)}
        for trial in range(sample.trials):
            rows.append({name: values[trial] for name, values in columns.items()} | options)
            if sample.config.get("keep_x"):
                rows[-1]["x"] = np.array(sample.series(trial).get("x", []))
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=stored)


def _prefixed(options: dict[str, Any], owner: str, taken: set[str]) -> dict[str, Any]:
    """An option that has the name of another column is told apart by its owner."""
    return {f"{owner}_{name}" if name in taken else name: value for name, value in options.items()}


def traces(samples: Sequence[Sample]) -> pd.DataFrame:
    """A row for each traced point."""
    frames = [
        pd.DataFrame(
            {"experiment": s["experiment"][i], "method": s.method, "variant": s.variant}
            | {"case": s["case"][i], "seed": seed}
            | {name: series[name] for name in (*TRACED, *s.metrics) if name in series}
        )
        for s in samples
        for i, seed in enumerate(s["seed"])
        if "nit" in (series := s.series(i))
    ]
    columns = pd.Index(["experiment", "method", "variant", "case", "seed", *TRACED])
    if not frames:
        return pd.DataFrame(columns=columns)
    joined = pd.concat(frames, ignore_index=True).astype({"nit": int})
    return joined.reindex(columns=columns.union(joined.columns, sort=False))
