"""Every method on problems that other people published, at one setting for all of them."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped, of_method
from mini_eg.frames.sample import Sample
from mini_eg.report.columns import Column, each, table_of
from mini_eg.report.drawing.profiles import performance_profiles
from mini_eg.report.items import Entry, Finding, Item, Table
from mini_eg.report.tables import MISSING, listed, number, seconds
from mini_eg.verdicts import winners

FAMILIES = {
    "equations": "Equations",
    "complementarity_models": "Complementarity",
    "games": "Games",
    "membranes": "PDEs",
    "fits": "Fits",
}
# Costs below the shift count as about the same, so that trivial problems do not decide a mean.
SHIFTS = {"nf": 10.0, "total": 1e-3}
REFERENCE = "auto"
# Each paper's method, and the baseline that the paper measures it against.
PAPERS = [("watchdog_max", "eg_backtracked"), ("eg_anderson", "korpelevich")]
PEERS = ("df_sane", "scipy_anderson", "scikit_learn", "piqp", "lemke")
NOT_BLIND = (
    "auto and newton were developed on these very problems, so this is no blind test of them. Their Newton "
    "solves, and the convex programs that auto hands to PIQP or HiGHS, are outside the budget."
)

# The samples of one method, by problem.
Record = dict[str, Sample]


def report(runs: Runs) -> Iterator[Item]:
    cases = [samples for samples in runs.cases.values() if not comparable.starts_solved(samples)]
    ran = [sample for samples in cases for sample in samples if comparable.has_run(sample)]
    records = {
        label: {s.case: s for s in samples} for label, samples in grouped(ran, lambda s: s.label).items()
    }
    by_method = {next(iter(record.values())).method: record for record in records.values()}
    yield from _findings(by_method, len(cases))
    yield from _own_findings(runs, records)
    yield _solved_counts(runs)
    yield _means(runs, records, by_method.get(REFERENCE, {}))
    yield from performance_profiles(runs, _class_names(runs, by_method))
    yield _winners(runs)


def _class_names(runs: Runs, by_method: dict[str, Record]) -> dict[frozenset[str], str]:
    """Watchdog-Max, with its estimated constants, takes every equation and nothing else."""
    if not (equations := frozenset(by_method.get("watchdog_max", ()))):
        return {}
    return {equations: "equations", frozenset(runs.cases) - equations: "problems with constraints"}


def _solved(record: Record) -> set[str]:
    return {case for case, sample in record.items() if not sample.unconverged}


def _name(record: Record) -> str:
    return next(iter(record.values())).method_label


def shifted_geometric_mean(values: list[float], shift: float) -> float:
    return float(np.exp(np.mean(np.log(np.add(values, shift)))) - shift) if values else math.nan


def _ratio(first: Record, second: Record, column: str) -> float:
    """Of the shifted geometric means, over the problems that both solved."""
    cases = sorted(_solved(first) & _solved(second))
    costs = [[record[case].mean(column) for case in cases] for record in (first, second)]
    top, bottom = (shifted_geometric_mean(values, SHIFTS[column]) for values in costs)
    return top / bottom if min(top, bottom) > 1e-12 else math.nan


def _findings(by_method: dict[str, Record], count: int) -> Iterator[Finding]:
    reference = by_method.get(REFERENCE)
    if reference:
        text = f"{_name(reference)} solves {len(_solved(reference))} of the {count} problems."
        others = [record for method, record in by_method.items() if method not in (REFERENCE, "newton")]
        if others:
            text += f" Apart from its own Newton phase, the most are solved by {_best_of_each_kind(others)}."
        yield Finding(f"{text} {NOT_BLIND}")
    for method, baseline in PAPERS:
        if method in by_method and baseline in by_method:
            yield _against_its_baseline(by_method[method], by_method[baseline])
    if reference and _is_timed(reference):
        yield from _against_peers(reference, [by_method[peer] for peer in PEERS if peer in by_method])


def _best_of_each_kind(records: list[Record]) -> str:
    """For each kind of step, the methods that solve most."""
    by_rule: dict[str, list[Record]] = {}
    for record in sorted(records, key=lambda record: -len(_solved(record))):
        by_rule.setdefault(_step_rules(record.values()).lower(), []).append(record)
    clauses = []
    for rule, alike in by_rule.items():
        most = len(_solved(alike[0]))
        names = listed([_name(record) for record in alike if len(_solved(record)) == most])
        clauses.append(f"{names} among those whose step is {rule} ({most})")
    return ", and ".join(clauses)


def _step_rules(samples: Iterable[Sample]) -> str:
    return " or ".join(sorted({sample.step_rule for sample in samples}))


def _against_its_baseline(own: Record, plain: Record) -> Finding:
    text = (
        f"Away from its paper's examples, {_name(own)} solves {len(_solved(own))} of the {len(own)} "
        f"problems that it takes, and {_name(plain)} {len(_solved(plain))} of {len(plain)}."
    )
    if both := _solved(own) & _solved(plain):
        ratios = {"evaluations": _ratio(own, plain, "nf"), "time": _ratio(own, plain, "total")}
        costs = " and ".join(f"{ratio:.3g}× the {cost}" for cost, ratio in ratios.items() if ratio > 0)
        text += f" On the {len(both)} that both solve, it needs {costs}."
    shares = [s.infos("anderson_steps").sum() / max(s.measured("itr").sum(), 1) for s in own.values()]
    if any(shares):
        text += f" On the median problem, {np.median(shares):.0%} of its iterations are Anderson steps."
    return Finding(text)


def _against_peers(reference: Record, peers: list[Record]) -> Iterator[Finding]:
    if tallies := [_tally(peer, reference) for peer in peers if _is_timed(peer)]:
        yield Finding(
            f"From arrays to answer, a peer is faster than {_name(reference)}, or solves what it does not: "
            f"{', '.join(tallies)}. {winners.TIMING_RULE}"
        )


def _tally(peer: Record, reference: Record) -> str:
    pairs = [(peer[case], reference[case]) for case in _solved(peer) & reference.keys()]
    wins = sum(winners.beats(theirs, ours, "total") for theirs, ours in pairs)
    losses = sum(winners.beats(ours, theirs, "total") for theirs, ours in pairs)
    text, level = f"{_name(peer)} on {wins} of {len(peer)}", len(pairs) - wins - losses
    return f"{text} (and level on {level})" if level else text


def _own_findings(runs: Runs, records: dict[str, Record]) -> Iterator[Finding]:
    """A user's method beside the first-order rival that solves most of the same problems."""
    rivals = {s.label for s in comparable.on("nf", runs.samples) if not s.is_users} & records.keys()
    for label, own in records.items():
        if rivals and next(iter(own.values())).is_users:
            rival = max(sorted(rivals), key=lambda name: len(_solved(records[name]) & own.keys()))
            text = (
                f"{label} solves {len(_solved(own))} of the {len(own)} problems that it takes. The best "
                f"first-order rival on those, {rival}, solves {len(_solved(records[rival]) & own.keys())}."
            )
            if (ratio := _ratio(own, records[rival], "nf")) > 0:
                text += f" Where both succeed, {label} needs {ratio:.2f}× its evaluations."
            yield Finding(text)


def _is_timed(record: Record) -> bool:
    """Runs from another machine have no times."""
    return all(record[case].measured("total").size for case in _solved(record))


def _solved_of(family: str | None, samples: list[Sample]) -> str:
    """Of a method's problems in one family, or in all."""
    taken = [sample for sample in samples if comparable.has_run(sample) and family in (None, sample.problem)]
    return f"{sum(not sample.unconverged for sample in taken)} of {len(taken)}" if taken else MISSING


def _solved_counts(runs: Runs) -> Table:
    families = dict.fromkeys(sample.problem for sample in runs.samples)
    columns: list[Column[list[Sample]]] = [
        Column("Method", each(lambda samples: samples[0].label)),
        *(Column(FAMILIES.get(family, family), each(partial(_solved_of, family))) for family in families),
        Column("All", each(partial(_solved_of, None))),
        Column(
            "Step rule", each(lambda samples: _step_rules(filter(comparable.has_run, samples)) or MISSING)
        ),
    ]
    own_first = sorted(runs.samples, key=lambda sample: not sample.is_users)
    budgets = {sample.config.get("max_nfev") for sample in runs.samples}
    within = f" within {budgets.pop():,.0f} evaluations" if len(budgets) == 1 and all(budgets) else ""
    return table_of(
        f"Problems solved{within}, of those that a method takes. A method is left out where the problem "
        "lacks what it needs, such as L, a matrix, or being an equation.",
        columns,
        [[*grouped(own_first, lambda sample: sample.label).values()]],
        text_columns=1,
        notes=[NOT_BLIND] if any(sample.method == REFERENCE for sample in runs.samples) else [],
    )


def _means(runs: Runs, records: dict[str, Record], reference: Record) -> Table:
    def cost(sample: Sample, column: str) -> float:
        """A failure is charged the most that any method spent on that problem."""
        candidates = runs.cases[sample.case] if sample.unconverged else [sample]
        return float(np.nanmax([0.0, *(each.mean(column) for each in candidates)]))

    def charged(record: Record, column: str) -> Entry:
        lacks_times = column == "total" and not comparable.are_timed(runs.samples)
        if lacks_times or not any(sample.mean(column) > 0 for sample in record.values()):
            return Entry(MISSING)
        mean = shifted_geometric_mean([cost(sample, column) for sample in record.values()], SHIFTS[column])
        return number(mean) if column == "nf" else seconds(mean)

    taken, shared = "All that it takes", f"Solved by it and by {REFERENCE}"
    columns: list[Column[Record]] = [
        Column("Method", each(lambda record: next(iter(record.values())).label)),
        Column("Problems", each(lambda record: str(len(record))), group=taken),
        Column("NF", each(partial(charged, column="nf")), group=taken),
        Column("Time (s)", each(partial(charged, column="total")), group=taken),
        Column("Problems", each(lambda record: str(len(_solved(record) & _solved(reference)))), group=shared),
        Column("NF", each(lambda record: number(_ratio(record, reference, "nf"), ".2f")), group=shared),
        Column("Time", each(lambda record: number(_ratio(record, reference, "total"), ".2f")), group=shared),
    ]
    return table_of(
        "Shifted geometric means, with shifts of 10 evaluations and 1 ms. Times run from arrays to answer. "
        "On the left, a failure is charged the most that any method spent on that problem; methods that take "
        f"different problems do not compare there. On the right, each mean is divided by {REFERENCE}'s on "
        "the same problems.",
        columns,
        [[*records.values()]],
        text_columns=1,
        notes=comparable.nf_note(runs.samples),
        suffix="means",
    )


class _Podium(NamedTuple):
    """One problem's samples, with the fastest of all and the fastest of the peers."""

    samples: list[Sample]
    fastest: list[Sample]
    peers: list[Sample]
    reference: Sample | None


def _podium(samples: list[Sample]) -> _Podium:
    timed = comparable.on("total", samples)
    peers = winners.cheapest([sample for sample in timed if sample.method in PEERS], "total")
    return _Podium(samples, winners.cheapest(samples, "total"), peers, of_method(timed, REFERENCE))


def _winners(runs: Runs) -> Table:
    def names(samples: list[Sample]) -> str:
        return listed([sample.label for sample in samples]) or MISSING

    def time(sample: Sample | None) -> Entry:
        return seconds(sample.mean("total") if sample and not sample.unconverged else math.nan)

    columns: list[Column[_Podium]] = [
        Column("Problem", each(lambda podium: podium.samples[0].case)),
        Column("Fastest", each(lambda podium: names(podium.fastest))),
        Column("Fastest peer", each(lambda podium: names(podium.peers))),
        Column("Methods that solve it", each(lambda p: str(sum(not s.unconverged for s in p.samples)))),
        Column("Fastest (s)", each(lambda podium: time(next(iter(podium.fastest), None)))),
        Column("Peer (s)", each(lambda podium: time(next(iter(podium.peers), None)))),
        Column(f"{REFERENCE} (s)", each(lambda podium: time(podium.reference))),
    ]
    return table_of(
        "Each problem's fastest method and fastest peer, with all that tie, and the lowest of their "
        f"times from arrays to answer. {winners.TIMING_RULE}"
        if comparable.are_timed(runs.samples)
        else "How many methods solve each problem.",
        columns,
        [[*map(_podium, runs.cases.values())]],
        text_columns=3,
        suffix="problems",
    )
