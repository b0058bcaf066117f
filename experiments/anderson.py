"""The tables and figures of the EG-Anderson(1) paper, and the claims that rest on them."""

import csv
import math
from collections.abc import Iterator
from statistics import geometric_mean

from mini_eg.report import general, rules
from mini_eg.report.items import Claim, Entry, Item, Table, TableRow, Verdict
from mini_eg.report.runs import Runs, Sample
from mini_eg.report.tables import number, seconds

from . import papers
from .papers import Published, comparable, published


def guarantees(runs: Runs) -> Iterator[Item]:
    heading, *rows = csv.reader((papers.FOLDER / "guarantees.csv").read_text(encoding="utf-8").splitlines())
    caption = "The paper's summary of guarantees for non-monotone problems. Nothing in it is measured here."
    yield Table(caption, heading, [[[*row] for row in rows]], text_columns=len(heading))


def figure(runs: Runs) -> Iterator[Item]:
    yield from general.convergence(runs.cases, "nit", columns=2, logarithmic=False)


def table(runs: Runs) -> Iterator[Item]:
    labels = list(dict.fromkeys(sample.label for sample in runs.samples))
    swapped = [s for s in runs.samples if (paper := published(runs, s)) and paper.remark == "time swapped"]
    notes = [papers.VERDICT_COLUMN]
    if swapped:
        methods, n = " and ".join(sample.label for sample in swapped), swapped[0].options["n"]
        notes.append(f"The paper's times for {methods} at n = {n} are as printed, and appear to be swapped.")
    yield Table(
        "Means over all starts, converged or not, with Anderson steps in brackets. Bold: the best among the "
        "methods that always converged. The verdict is on Iter. "
        "The paper's times come from other code and hardware.",
        ["n", "Step", "", *["Starts", "Sec", "Iter"] * len(labels)],
        [_block(runs, samples, labels) for samples in runs.cases.values()],
        groups=[""] * 3 + [label for label in labels for _ in range(3)],
        text_columns=3,
        notes=notes,
    )
    yield from papers.comparisons(runs)
    yield from _claims(runs)


def _block(runs: Runs, samples: list[Sample], labels: list[str]) -> list[TableRow]:
    first = samples[0]
    is_plain = first.problem == runs.samples[0].problem and "n" in first.options
    options = next((s.method_options for s in samples if "step_fraction" in s.method_options), None)
    step = "" if not options or not is_plain else str(options["step"] or f"{options['step_fraction']}/L")
    ours, median, theirs = (
        [str(first.options["n"]) if is_plain else first.case, step, source]
        for source in ("ours", "median", "paper")
    )
    rows: list[TableRow] = [[*ours], [*median], [*theirs]]
    fastest, fewest = general.best(samples, "tcpu"), general.best(samples, "itr")
    for label in labels:
        sample = next((sample for sample in samples if sample.label == label), None)
        if sample is None:
            rows = [[*row, "", "", ""] for row in rows]
            continue
        paper = published(runs, sample) or Published()
        iterations = _iterations(sample.mean("itr"), sample.mean_info("anderson_steps"), sample is fewest)
        rows[0] += [sample.outcome, seconds(sample.mean("tcpu"), sample is fastest), iterations]
        rows[1] += ["", seconds(sample.median("tcpu")), number(sample.median("itr"))]
        count = (
            f">{paper.itr:.0f}" if paper.remark == "capped" else _iterations(paper.itr, paper.anderson_steps)
        )
        rows[2] += [papers.verdict_text(runs, sample), number(paper.tcpu, ".4f"), count]
    return rows if any(rows[2][3::3]) else rows[:2]


def _iterations(total: float, anderson_steps: float, bold: bool = False) -> Entry:
    if math.isnan(anderson_steps):
        return number(total, bold=bold)
    return Entry(f"{total:.1f} ({anderson_steps:.1f})", bold=bold)


def _claims(runs: Runs) -> Iterator[Claim]:
    is_lcp = runs.name == "anderson_table7"
    rivals = ("ipca", "ipa_l") if is_lcp else ("korpelevich", "anderson")
    # Gaps between methods dwarf those between starts, so a row with a single start counts too.
    pairs = {
        rival: [
            comparable(runs, samples, "eg_anderson", rival, min_trials=1) for samples in runs.cases.values()
        ]
        for rival in rivals
    }
    trios = [[*first, second[1]] for first, second in zip(*pairs.values(), strict=True) if first and second]
    yield papers.case_claim(
        f"EG-Anderson(1) takes fewer iterations than {'iPCA and IPA_L' if is_lcp else 'EG and Anderson(1)'}.",
        trios,
        lambda ours, *others: all(ours.mean("itr") < other.mean("itr") for other in others),
        "rows",
    )
    yield papers.case_claim(
        "EG-Anderson(1) is the fastest, in the rows where the paper has it so.",
        [row for samples in runs.cases.values() if (row := _row_won_in_paper(runs, samples))],
        lambda ours, *others: all(ours.mean("tcpu") < other.mean("tcpu") for other in others),
        "rows",
    )
    yield _speedup_claim(runs, pairs[rivals[0]], "iPCA" if is_lcp else "EG")


def _row_won_in_paper(runs: Runs, samples: list[Sample]) -> list[Sample]:
    times = {s.method: paper.tcpu for s in samples if (paper := published(runs, s)) and paper.tcpu > 0}
    order = sorted(times, key=times.__getitem__)
    if len(order) < 2 or order[0] != "eg_anderson":
        return []
    return comparable(runs, samples, *order, min_trials=1)


def _speedup_claim(runs: Runs, pairs: list[list[Sample]], rival: str) -> Claim:
    ours, theirs = [], []
    for accelerated, plain in filter(None, pairs):
        fast, slow = published(runs, accelerated), published(runs, plain)
        if fast and slow and not slow.remark:
            ours.append(papers.ratio(plain, accelerated))
            theirs.append(slow.tcpu / fast.tcpu)
    if not ours:
        return Claim(
            f"EG-Anderson(1) is several times as fast as {rival}.", papers.NO_RUNS, Verdict.NOT_COMPARABLE
        )
    measured, target = geometric_mean(ours), geometric_mean(theirs)
    return Claim(
        f"EG-Anderson(1) is {target:.1f}× as fast as {rival} (geometric mean).",
        f"{measured:.1f}×, from {min(ours):.1f}× to {max(ours):.1f}×. Rows compared: {len(ours)}.",
        rules.judge_speedup(measured, target),
    )


def instance_spread(runs: Runs) -> Iterator[Item]:
    blocks: list[list[TableRow]] = [
        [
            [
                *(case, sample.label, sample.outcome),
                *(number(sample.mean("itr")), number(sample.median("itr"))),
                number(rules.log_deviation(sample), ".2f"),
            ]
            for sample in samples
        ]
        for case, samples in runs.cases.items()
    ]
    yield Table(
        "Iterations on further random instances, with one start each. The tables' verdicts allow "
        "for this spread, taking the largest size here for larger ones.",
        ["Problem", "Method", "Instances", "Mean", "Median", "Deviation of log Itr"],
        blocks,
        text_columns=3,
    )
