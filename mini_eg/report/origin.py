"""Sentences that say which runs a table shows."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness import starts
from mini_eg.harness.cell import INFEASIBILITY, MOVED_START, RANDOMISED, SIGNATURE
from mini_eg.method import Need
from mini_eg.report import cells, options
from mini_eg.report.tables import listed, some_of
from mini_eg.termination.stop_rule import ON_RESIDUAL
from mini_eg.verdicts import measures, ranking

# A run that stops with this many times a rival's residual, and the tolerance, has not done the same job.
_LOOSER = 1000


def note(runs: Runs) -> str:
    own = [sample for sample in runs.samples if not sample.is_reference]
    borrowed = [sample for sample in runs.samples if sample.is_reference]
    if own and borrowed:
        labels = ", ".join(dict.fromkeys(sample.label for sample in borrowed))
        return (
            f"Runs: {_count(own)} local, and {_count(borrowed)} from the reference ({labels}). Its "
            "times are from another machine, and are left out; reference=false runs those methods here."
        )
    return f"Runs: {_count(runs.samples)}, all {'local' if own else 'from the reference'}."


def for_readers(runs: Runs) -> list[str]:
    """What the reader of a paper needs to know of the runs."""
    timed = {machine for s in runs.samples for machine in s["machine"][~np.isnan(s["tcpu"].astype(float))]}
    notes = [f"Times were measured on {'; '.join(sorted(timed))}."] if timed else []
    if not comparable.are_timed(runs.samples):
        notes = ["Not all methods were run on the same machine, so their times are not compared.", *notes]
    if not all(map(comparable.has_run, runs.samples)):
        notes.append("A method is not run on a problem to which it does not apply.")
    if not all(map(comparable.have_the_same_seeds, runs.cases.values())):
        notes.append(
            "Where two methods ran on different seeds, the winner is decided on those that they share."
        )
    return [*unsolved(runs), *_moved_starts(runs), *([" ".join(notes)] if notes else [])]


def unsolved(runs: Runs) -> list[str]:
    samples = [sample for sample in runs.samples if sample.unsolved.any()]
    if not samples:
        return []
    endings = Counter(status for sample in samples for status in sample["status"][sample.unsolved])
    made = sum(sample.trials - sample.unconverged["skipped"] for sample in runs.samples)
    how = ", ".join(f"{count} {status}" for status, count in endings.most_common())
    who = some_of(sample.label for sample in samples)
    return [f"Unsolved: {endings.total()} of the {made} reported runs ({how}), by {who}."]


def _moved_starts(runs: Runs) -> Iterator[str]:
    if moved := [sample for sample in runs.samples if sample.fact(MOVED_START).any()]:
        who = listed(list(dict.fromkeys(sample.method_label for sample in moved)))
        yield (
            f"{who} moved the start before the first iteration, as a projection onto the set does, on "
            f"{some_of(sample.case for sample in moved)}."
        )


def edges(runs: Runs) -> list[str]:
    found: dict[str, dict[str, None]] = {}
    # The reference's grids are not the reader's to widen, and its tables mark their edges all the same.
    for sample in (sample for sample in runs.samples if not sample.is_reference):
        for name in options.edges(sample):
            found.setdefault(sample.label, {})[f"{name}={sample.method_options[name]}"] = None
    if not found:
        return []
    places = "; ".join(f"{label} ({', '.join(settings)})" for label, settings in found.items())
    return [f"Warning: the best setting is at the edge of its grid for {places}. Widen it if you can."]


def overtuned(runs: Runs) -> list[str]:
    """A warning for the tuned settings that solved the tuning seeds, but fail on reported ones."""
    found = [f"{s.label} on {s.case} (solved: {cells.solved(s).text})" for s in ranking.overtuned(runs)]
    if not found:
        return []
    return [
        "Warning: the tuned setting fails on reported seeds, as it did not in tuning, for "
        f"{'; '.join(found)}. Raise tune_trials."
    ]


def skips(runs: Runs) -> list[str]:
    """Why a method has no numbers, once for each reason."""
    reasons: dict[str, dict[str, None]] = {}
    for sample in runs.samples:
        for message in sample["message"][sample["status"] == "skipped"]:
            # Methods that lack the same thing share a note.
            known = (f"it needs {need.value}." for need in Need if need.value in message)
            lacks = next(known, re.sub(r"^\w+ needs ", "it needs ", message))
            reasons.setdefault(lacks, {})[sample.method_label] = None
    return [f"Skipped, {', '.join(labels)}: {reason}" for reason, labels in reasons.items()]


def warnings(runs: Runs) -> list[str]:
    own = [sample for sample in runs.samples if not sample.is_reference]
    return [
        *map(str, runs.left_out),
        *_mixed_machines(own),
        *_mixed_instances(runs),
        *_repeated_instances(runs),
        *_solved_starts(runs),
        *_loose_stops(runs),
        *_outside_the_set(runs),
        *overtuned(runs),
        *_stand_ins(own),
    ]


def _mixed_machines(samples: list[Sample]) -> Iterator[str]:
    if len(machines := sorted({machine for sample in samples for machine in sample["machine"]})) > 1:
        yield (
            f"Warning: the store mixes times from different hardware: {'; '.join(machines)}. "
            "Only the times of the one with the most runs are shown."
        )


def _stand_ins(samples: list[Sample]) -> Iterator[str]:
    if any(sample.stand_in for sample in samples):
        yield "A synthetic stand-in has the real data set's shape only, and is compared with no paper."


def _repeated_instances(runs: Runs) -> Iterator[str]:
    def has_one_instance(sample: Sample) -> bool:
        signatures = sample.fact(SIGNATURE, math.nan)
        is_meant_to_vary = sample.config["instance_per_trial"] and sample.trials > 1
        is_one_operator = bool((signatures == signatures[0]).all())
        return is_meant_to_vary and is_one_operator and not _varies_by_its_problem(sample)

    if cases := [case for case, samples in runs.cases.items() if all(map(has_one_instance, samples))]:
        yield (
            f"Every trial of {some_of(cases)} met the same operator. If it should vary, draw it from the "
            "seed that its function gets."
        )


def _varies_by_its_problem(sample: Sample) -> bool:
    """Whether the trials differ for a cause that can only lie in the problem, such as a start of its own."""
    has_another_cause = starts.is_drawn(sample.config["start"]) or sample.fact(RANDOMISED).any()
    return not (has_another_cause or measures.repeats_one_run(sample))


def _mixed_instances(runs: Runs) -> Iterator[str]:
    if mixed := [case for case, samples in runs.cases.items() if comparable.met_different_instances(samples)]:
        yield (
            f"Warning: the methods met different instances of {', '.join(mixed)}, so they do not compare. "
            "The problem draws random numbers that its seed does not fix."
        )


def _solved_starts(runs: Runs) -> Iterator[str]:
    if cases := [case for case, samples in runs.cases.items() if comparable.starts_solved(samples)]:
        yield (
            f"Warning: the start is already a solution of {listed(cases)}. Such a case has no winner, and is "
            "left out of profiles and counts of wins."
        )


def _loose_stops(runs: Runs) -> Iterator[str]:
    """A rule on the step is met by a method that hardly moves, which then seems to win."""
    loose = []
    for case in runs.cases.values():
        solved = [sample for sample in case if not sample.unconverged and sample.stop != ON_RESIDUAL]
        least = min((sample.mean("residual") for sample in solved), default=0.0)
        loose += [s for s in solved if s.mean("residual") > _LOOSER * max(least, s.config["tol"])]
    if loose:
        who, where = (some_of(sample.label for sample in loose), some_of(sample.case for sample in loose))
        yield (
            f"Warning: {who} met the stopping rule on {where} with over {_LOOSER} times a rival's residual, "
            f"up to {max(sample.mean('residual') for sample in loose):.1e}. Those counts do not compare."
        )


def _outside_the_set(runs: Runs) -> Iterator[str]:
    """Of the runs whose metrics might mislead. One that failed counts as the worst wherever it ended."""
    distances = [
        (sample.label, distance)
        for sample in runs.samples
        for metric in sample.metrics
        for distance in sample.fact(INFEASIBILITY)[sample.ended_outside(metric)]
    ]
    if distances:
        labels, sizes = zip(*distances, strict=True)
        yield (
            f"Runs of {some_of(labels)} ended outside the set, by up to {max(sizes):.1e}. "
            "The metrics of such a run win nothing."
        )


def outdated_reference(samples: Iterable[Sample]) -> list[str]:
    methods = ", ".join(sorted({s.method for s in samples if s.is_reference and not s.is_current}))
    return [f"Warning: the reference runs of {methods} come from other code than this."] if methods else []


def versions(runs: Runs) -> list[str]:
    return [", ".join(map(" ".join, json.loads(text).items())) for text in runs.distinct("versions")]


def _count(samples: list[Sample]) -> int:
    return sum(sample.trials for sample in samples)
