"""Copies of runs with chosen columns changed, and the reference's runs to make them from."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from mini_eg.experiments.both_papers import scorecard

from mini_eg.frames import sampling
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness import reference
from mini_eg.harness.store import SCHEMA
from mini_eg.verdicts.evidence import Evidence

# The papers' own methods.
LEADERS = "greedy_mini_eg", "watchdog_max", "eg_anderson"


def samples_of(frame, labels=None):
    """From `Study.runs` or `Study.tuning`."""
    columns = {name: frame[name].to_numpy(copy=True) for name in SCHEMA.names}
    places = grouped(range(len(frame)), lambda i: tuple(columns[k][i] for k in ("case", "method", "variant")))
    return [
        Sample(columns, np.array(rows), (labels or {}).get(method, method))
        for (_, method, _), rows in places.items()
    ]


def runs_of_study(study, labels=None, **more):
    return Runs("compare", samples_of(study.runs, labels), {}, set, tuning=samples_of(study.tuning), **more)


def with_columns(sample, **columns):
    stored = {name: sample[name] for name in SCHEMA.names}
    copy = Sample(stored | columns, np.arange(sample.trials), sample.method_label)
    for name in [name for name in vars(copy) if not name.startswith("_")]:
        setattr(copy, name, getattr(sample, name))
    return copy


def changed(runs, change):
    """`change` gives a sample's new columns, if it has any. It is applied to the used experiments too."""
    samples = [with_columns(s, **columns) if (columns := change(s)) else s for s in runs.samples]
    return replace(runs, samples=samples, used={name: changed(r, change) for name, r in runs.used.items()})


@cache
def reference_runs(fill=True):
    """By experiment. Without `fill` they have no samples."""
    return sampling.standard_runs(reference.rows().iloc[:0], fill=fill)


def scorecard_of(experiments):
    return scorecard.judge(experiments, is_full_size=True)


@cache
def reference_scorecard():
    return scorecard_of(reference_runs())


def evidence_of(experiments):
    return {name: Evidence(runs) for name, runs in experiments.items()}


def reference_with(change):
    return {name: changed(runs, change) for name, runs in reference_runs().items()}


def scaled(methods, factor, *columns):
    """The reference, with some columns of these methods' runs multiplied."""
    return reference_with(
        lambda s: s.method in methods and {name: s[name] * float(factor) for name in columns}
    )


@cache
def scorecard_with_costs(factor):
    """With the counts of the papers' own methods multiplied."""
    return scorecard_of(scaled(LEADERS, factor, "itr", "nf"))


def capped(sample, most, status="max_iter"):
    """The columns of runs that were stopped at this count."""
    is_over = sample["itr"] > most
    return {
        "itr": np.minimum(sample["itr"], float(most)),
        "status": np.where(is_over, status, sample["status"]),
    }


def with_fresh_runs(change):
    """The reference, with only the runs of instance_spread changed."""
    fresh = reference_runs()["instance_spread"].samples
    return reference_with(lambda sample: sample in fresh and change(sample))


def misprinted(factor, method=None):
    """The reference, with the published counts of this method, or of all, multiplied."""

    def altered(runs):
        if runs.paper.published is None:
            return runs
        table = pd.read_csv(runs.paper.published)
        table["itr"] *= np.where(table["method"] == (method or table["method"]), factor, 1)
        return replace(runs, paper=replace(runs.paper, published=table))

    return {name: altered(runs) for name, runs in reference_runs().items()}


@cache
def misprinted_scorecard(factor, method=None):
    return scorecard_of(misprinted(factor, method))


def counts_in(card, *tables):
    """The published iteration counts of these tables, or of all."""
    counts = card.frames.published.query("measure == 'itr'")
    return counts[counts["experiment"].isin(tables)] if tables else counts
