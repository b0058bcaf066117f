"""Every method at its best settings, beside the rivals and the peers. This reproduces no published table."""

from collections.abc import Callable, Iterator
from functools import partial

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped, of_method
from mini_eg.frames.sample import Sample
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.report import general
from mini_eg.report.columns import Column, each, table_of
from mini_eg.report.items import Entry, Finding, Item, Table
from mini_eg.report.tables import MISSING, listed, number
from mini_eg.verdicts import ranking, winners

from .real_problems import PEERS

RATIOS = [
    ("eg", "watchdog_max"),
    ("eg_backtracked", "watchdog_max"),
    ("df_sane", "auto"),
    ("scikit_learn", "auto"),
    ("eg_anderson", "auto"),
    ("flex", "auto"),
]
FORMS_OF_EG = ("eg", "korpelevich", "eg_backtracked")
FASTER, LEVEL, SLOWER = "It is faster", "It is level, within the noise,", "It is slower"
OPEN = "Caps or failures leave it open"


def _ratio(samples: list[Sample], slow: str, fast: str, column: str) -> float | None:
    """Only where both always converged."""
    first, second = of_method(samples, slow), of_method(samples, fast)
    if first is None or second is None or first.unconverged or second.unconverged:
        return None
    top, bottom = first.mean(column), second.mean(column)
    return top / bottom if top > 0 and bottom > 0 else None


def _span(cases: list[list[Sample]], slow: str, fast: str, column: str) -> str | None:
    values = [value for samples in cases if (value := _ratio(samples, slow, fast, column))]
    return (
        " to ".join(dict.fromkeys(f"{value:.2f}×" for value in (min(values), max(values))))
        if values
        else None
    )


def _auto_against_the_best(
    runs: Runs, kind: str, is_of_the_kind: Callable[[Sample], bool]
) -> Iterator[Finding]:
    """On how many problems auto is faster than every method of this kind, and what happens on the others."""
    outcomes: dict[str, list[str]] = {FASTER: [], LEVEL: [], SLOWER: [], OPEN: []}
    for case, samples in runs.cases.items():
        auto = of_method(comparable.on("total", samples), "auto")
        others = [s for s in samples if s is not auto and is_of_the_kind(s) and s.mean("total") > 0]
        if auto and auto.mean("total") > 0 and others and comparable.can_have_a_winner([auto, *others]):
            outcome, details = _outcome(auto, others)
            outcomes[outcome].append(f"{case} ({details})" if details else case)
    if total := sum(map(len, outcomes.values())):
        wins = len(outcomes.pop(FASTER))
        lead = f"auto (adaptive step) is faster than every {kind} on {wins} of {total} problems."
        rest = [f"{outcome} on {'; '.join(cases)}." for outcome, cases in outcomes.items() if cases]
        yield Finding(" ".join([lead, *rest]))


def _outcome(auto: Sample, others: list[Sample]) -> tuple[str, str]:
    """Only a method that always converges can win."""
    fastest = winners.cheapest([auto, *others], "total")
    if not fastest or any(_could_have_won(sample, fastest[0]) for sample in (auto, *others)):
        return OPEN, ""
    rival = next((sample for sample in fastest if sample is not auto), None)
    if rival is None:
        return FASTER, ""
    if auto.unconverged:
        return SLOWER, f"it fails where {rival.label} does not"
    details = f"{rival.label}, {rival.step_rule.lower()} step: {_speed(rival, auto):.1f}× auto's speed"
    return LEVEL if auto in fastest else SLOWER, details


def _speed(sample: Sample, auto: Sample) -> float:
    """As a multiple of auto's, on the seeds that they share."""
    sample, auto = comparable.on_shared_seeds([sample, auto], "total")
    return auto.mean("total") / sample.mean("total")


def _nearest_to_auto(runs: Runs) -> Iterator[Finding]:
    """Of each kind of step, the method that is fastest beside auto on some problem. Peers are left out."""
    speeds: dict[Sample, float] = {}
    for samples in runs.cases.values():
        timed = comparable.on("total", samples)
        able = [s for s in timed if not s.unconverged and s.mean("total") > 0 and s.method not in PEERS]
        if (auto := of_method(able, "auto")) and comparable.can_have_a_winner(able):
            speeds |= {sample: _speed(sample, auto) for sample in able if sample.method != "auto"}
    clauses = []
    for rule, alike in grouped(speeds, lambda sample: sample.step_rule.lower()).items():
        best = max(alike, key=speeds.__getitem__)
        clauses.append(f"{best.label} ({rule} step) has {speeds[best]:.2f}× its speed on {best.case}")
    if clauses:
        yield Finding(f"Of those, these do best against auto: {'; '.join(clauses)}.")


def _unreliable_settings(runs: Runs) -> Iterator[Finding]:
    """The tuning runs are not among these, so the report's usual warning cannot see them."""
    unreliable = [
        sample
        for sample in runs.samples
        if sample.is_pretuned and "converged" in sample["status"] and ranking.is_often_unsolved(sample)
    ]
    clauses = [
        f"on {case}, {listed([sample.label for sample in samples])}"
        for case, samples in grouped(unreliable, lambda sample: sample.case).items()
    ]
    if clauses:
        yield Finding(f"Some tuned settings solve only part of the reported runs: {'; '.join(clauses)}.")


def _could_have_won(sample: Sample, best: Sample) -> bool:
    """Whether a cap cut it off before it had used as much time as the winner."""
    was_cut_off = any(sample.unconverged[cap] for cap in ("max_iter", "max_nfev", "time_limit"))
    return was_cut_off and sample.mean("total") < best.mean("total")


def report(runs: Runs) -> Iterator[Item]:
    _mark_the_tuned(runs)
    for problem, name in (("sensing", "sensing"), ("logistic", "logistic regression")):
        cases = [samples for samples in runs.cases.values() if samples[0].problem == problem]
        yield from _watchdog_against_eg(cases, name)
        yield from _auto_against_peers(cases, name)
    yield from _auto_against_the_best(runs, "peer", lambda sample: sample.method in PEERS)
    yield from _auto_against_the_best(runs, "other method but the peers", lambda s: s.method not in PEERS)
    yield from _nearest_to_auto(runs)
    yield from _unreliable_settings(runs)
    yield from _ratio_table(runs)
    yield from general.report(runs)


def _mark_the_tuned(runs: Runs) -> None:
    """The methods that the config lists. A variant of one has a setting from the command line."""
    configured = {cell.method.name for cell in standard_experiments()["fair_comparison"].cells}
    for sample in runs.samples:
        sample.is_pretuned = sample.method in configured and not (sample.is_users or sample.variant)


def _watchdog_against_eg(cases: list[list[Sample]], name: str) -> Iterator[Finding]:
    """Against each form of EG, with the kind of step that each side takes."""
    rivals = [rival for rival in FORMS_OF_EG if _span(cases, rival, "watchdog_max", "total")]
    if leads := [_lead_over(cases, rival) for rival in rivals]:
        opening = f"On {name}, {_with_its_step(cases, 'watchdog_max')} meets EG, each at its best settings."
        yield Finding(" ".join([opening, *leads]))


def _lead_over(cases: list[list[Sample]], rival: str) -> str:
    total, solve, work = (_span(cases, rival, "watchdog_max", column) for column in ("total", "tcpu", "nf"))
    return (
        f"It is {total} as fast as {_with_its_step(cases, rival)}, or {solve} without the time for "
        f"construction and constants, and that method needs {work} its evaluations."
    )


def _with_its_step(cases: list[list[Sample]], method: str) -> str:
    own = [sample for samples in cases for sample in samples if sample.method == method]
    rules = sorted({sample.step_rule.lower() for sample in own})
    return f"{own[0].method_label} ({' or '.join(rules)} step)"


def _auto_against_peers(cases: list[list[Sample]], name: str) -> Iterator[Finding]:
    peers = {"SciPy's df-sane": "df_sane", "scikit-learn": "scikit_learn"}
    spans = {label: _span(cases, peer, "auto", "total") for label, peer in peers.items()}
    if parts := [f"{span} as fast as {label}" for label, span in spans.items() if span]:
        yield Finding(f"On {name}, auto with its default settings is {', and '.join(parts)}.")


def _ratio_cell(slow: str, fast: str, column: str, samples: list[Sample]) -> Entry | str:
    return number(ratio, ".2f") if (ratio := _ratio(samples, slow, fast, column)) else MISSING


def _ratio_table(runs: Runs) -> Iterator[Table]:
    labels = {sample.method: sample.method_label for sample in runs.samples}
    ratios = {
        (slow, fast, column): Column(
            heading, each(partial(_ratio_cell, slow, fast, column)), group=f"{labels[slow]} / {labels[fast]}"
        )
        for slow, fast in RATIOS
        if slow in labels and fast in labels
        for column, heading in (("total", "Time"), ("nf", "NF"))
    }
    if cases := [samples for samples in runs.cases.values() if any(_ratio(samples, *key) for key in ratios)]:
        yield table_of(
            "Ratios of mean cost, where both methods always converged. Above 1, the second is the better. "
            "Times run from arrays to answer.",
            [Column("Problem", each(lambda samples: samples[0].case)), *ratios.values()],
            [cases],
            text_columns=1,
            notes=["NF leaves out the Jacobians, Newton solves and library calls of auto; the times do not."],
            suffix="ratios",
        )
