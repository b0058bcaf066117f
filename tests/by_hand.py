"""Samples with chosen numbers, for tests of the reports that need no run."""

import json

import numpy as np

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.verdicts.profiles import performance_ratios


def sample(method, nf, case="c", status="converged", info=None, options=None, config=None, **given):
    """A trial for each of `nf`, traced from a residual of 1. Any column may be one value, or a list."""
    settings = {
        "problem": {"name": case, "options": {}},
        "method": {"options": options or {}},
        **{"start": None},
        **{"dataset": None, "instance_per_trial": True, "tol": 1e-6, "trace": True, **(config or {})},
    }
    variant = " ".join(f"{name}={value}" for name, value in (options or {}).items())
    fields = {
        **{"method": method, "variant": variant, "case": case, "problem": case, "dataset": "", "message": ""},
        **{"stand_in": False, "key": "s-c", "machine": "m", "config": json.dumps(settings), "status": status},
        **{
            "seed": [*range(len(nf))],
            "nf": nf,
            "itr": nf,
            "tcpu": 1.0,
            "setup_time": 0.0,
            "info": info or {},
        },
        **given,
    }
    columns = {
        name: np.array(value if isinstance(value, list) else [value] * len(nf))
        for name, value in fields.items()
    }
    columns.setdefault("residual", np.where(columns["status"] == "converged", 1e-7, 0.5))
    columns["info"] = np.array([*map(json.dumps, columns["info"])])
    columns["series"] = np.empty(len(nf), object)
    for i, (spent, residual) in enumerate(zip(nf, columns["residual"], strict=True)):
        trace = {"nfev": [1, spent], "residual": [1, residual]}
        columns["series"][i] = [{"name": name, "values": np.array(v, float)} for name, v in trace.items()]
    return Sample(columns, np.arange(len(nf)), method)


def runs_of(*samples, **more):
    return Runs("e", [*samples], {}, set, **more)


def ratios_by_label(runs, measure):
    frame = performance_ratios(runs.samples, measure)
    return {label: rows["ratio"].tolist() for label, rows in frame.groupby("label")}


def note_of(figure):
    return " ".join(word for text in figure.texts for word in text.get_text().split())


def legend_of(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]
