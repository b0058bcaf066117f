"""All the runs that one experiment shows."""

import copy
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import (
    Cell,
)
from mini_eg.harness.plan.model import Looks, Paper


class Omission(NamedTuple):
    """A sentence on stored runs that a report leaves out, or that are old. `kind` opens it."""

    kind: str
    detail: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.detail}."


@dataclass
class Runs:
    """What a report script gets. `used` holds the runs of the experiments that its config lists in `uses`.

    `tuning` holds the runs that chose the tuned settings, and `nudged` those that measure rounding.
    `rivals`, `focus`, `looks` and `paper` are the
    config's, and its claims are judged only if all the `expected_cells` that they speak of are here.
    """

    name: str
    samples: list[Sample]
    used: dict[str, "Runs"]
    reference_settings: Callable[[], set[str]]
    tuning: list[Sample] = field(default_factory=list)
    nudged: list[Sample] = field(default_factory=list)
    rivals: Sequence[str] = ()
    focus: Sequence[str] = ()
    looks: Looks = field(default_factory=Looks)
    paper: Paper = field(default_factory=Paper)
    expected_cells: Sequence[Cell] = ()
    left_out: Sequence[Omission] = ()
    # The whole experiment, if these are only some of its samples.
    part_of: "Runs | None" = None

    def __post_init__(self) -> None:
        if self.part_of:
            # The whole experiment has settled the best values and the labels.
            return
        # Where only some cases have a metric, it is NaN in the others.
        metrics = list(dict.fromkeys(name for sample in self.samples for name in sample.metrics))
        for sample in self.samples:
            sample.metrics = metrics
        for metric in {name for sample in self.samples for name in sample.minus_best}:
            _find_best_values(metric, [sample for sample in self.samples if metric in sample.minus_best])
        _tell_labels_apart([*self.samples, *self.tuning])

    @cached_property
    def cases(self) -> dict[str, list[Sample]]:
        return grouped(self.samples, lambda sample: sample.case)

    @cached_property
    def metrics(self) -> list[str]:
        """Those that some run has measured."""
        return list(dict.fromkeys(m for s in self.samples for m in s.metrics if s.has_metric(m)))

    def only(self, samples: list[Sample]) -> "Runs":
        """With some of its samples, which keep their labels and their best values."""
        fewer = copy.copy(self)
        fewer.samples, fewer.part_of = samples, self.part_of or self
        fewer.cases = grouped(samples, lambda sample: sample.case)
        return fewer

    def distinct(self, column: str) -> list[str]:
        return sorted({value for sample in self.samples for value in sample[column]})


def _find_best_values(metric: str, samples: list[Sample]) -> None:
    def instances(sample: Sample) -> list[tuple[str, int | None]]:
        # Two cases may have different functions of one name.
        function = [path for path in sample.config.get("metrics", ()) if path.rpartition(".")[2] == metric]
        problem = json.dumps([sample.config["problem"], sample.config["dataset"], function], sort_keys=True)
        return [(problem, seed if sample.config["instance_per_trial"] else None) for seed in sample["seed"]]

    reached: dict[tuple[str, int | None], list[float]] = {}
    for sample in samples:
        for trial, instance in enumerate(instances(sample)):
            reached.setdefault(instance, []).extend(sample.values_reached(metric, trial))
    for sample in samples:
        best = max if metric in sample.maximised else min
        sample.best_values[metric] = np.array([best(reached[i], default=np.nan) for i in instances(sample)])


def _tell_labels_apart(samples: list[Sample]) -> None:
    """Methods that would go by one label each get their name after it."""
    methods: dict[str, set[str]] = {}
    for sample in samples:
        for label in (sample.method_label, sample.label):
            methods.setdefault(" ".join(label.split()), set()).add(sample.method)
    namesakes = {method for sharing in methods.values() if len(sharing) > 1 for method in sharing}
    for sample in samples:
        if sample.method in namesakes:
            sample.method_label += f" [{sample.method}]"


def grouped(samples: Iterable[Sample], key: Callable[[Sample], Any]) -> dict[Any, list[Sample]]:
    groups: dict[Any, list[Sample]] = {}
    for sample in samples:
        groups.setdefault(key(sample), []).append(sample)
    return groups


def of_method(samples: Iterable[Sample], method: str) -> Sample | None:
    return next((sample for sample in samples if sample.method == method), None)


def source_of(samples: Iterable[Sample]) -> str:
    """Whether these runs are local, from the reference, or both."""
    kinds = {sample.is_reference for sample in samples}
    return " and ".join(name for kind, name in ((False, "local"), (True, "reference")) if kind in kinds)
