"""Tables 1 and 2 of the Mini-Extragradient paper, and the claims that rest on them."""

from collections.abc import Iterator

from mini_eg.report import rules
from mini_eg.report.general import best
from mini_eg.report.items import Claim, Item, Table, TableRow, Verdict
from mini_eg.report.runs import Runs, Sample, grouped, of_method
from mini_eg.report.tables import MISSING, number, seconds

from . import papers
from .papers import Published, case_claim, comparable, published, ratio

TRIO = ("eg", "greedy_mini_eg", "watchdog_max")
MEASURES = ["Tcpu", "Itr", "NF", "Residual"]
READING = (
    "Means over all trials; Tcpu in seconds; the best in bold. The speedup is EG's Tcpu over Watchdog-Max's. "
    "The verdict is on Itr. The paper's times come from other code and hardware."
)


def paper_speedup(experiment: str, row: str) -> float:
    return papers.paper_time(experiment, row, "eg") / papers.paper_time(experiment, row, "watchdog_max")


def largest_paper_speedup() -> float:
    return max(paper_speedup("mini_eg_table2", row) for row in papers.paper_rows("mini_eg_table2"))


def _ours(sample: Sample, rivals: list[Sample]) -> TableRow:
    return [
        seconds(sample.mean("tcpu"), sample is best(rivals, "tcpu")),
        number(sample.mean("itr"), bold=sample is best(rivals, "itr")),
        number(sample.mean("nf"), bold=sample is best(rivals, "nf")),
        number(sample.mean("residual"), ".2e"),
    ]


def _theirs(runs: Runs, sample: Sample) -> TableRow:
    paper = published(runs, sample) or Published()
    return [number(paper.tcpu, ".2f"), number(paper.itr), number(paper.nf), number(paper.residual, ".2e")]


def _speedups(runs: Runs, samples: list[Sample], column: str = "tcpu") -> TableRow:
    """Ours, and the paper's."""
    eg, watchdog = of_method(samples, "eg"), of_method(samples, "watchdog_max")
    if eg is None or watchdog is None:
        return [MISSING, MISSING]
    slow, fast = (published(runs, sample) or Published() for sample in (eg, watchdog))
    return [number(ratio(eg, watchdog, column)), number(getattr(slow, column) / getattr(fast, column))]


def table1(runs: Runs) -> Iterator[Item]:
    blocks = []
    for case, samples in runs.cases.items():
        block: list[TableRow] = []
        for sample in samples:
            ours, theirs = _speedups(runs, samples) if sample.method == "watchdog_max" else ("", "")
            name = sample.dataset if case == f"logistic {sample.dataset}" else case
            measured = [name, sample.label, sample.outcome, *_ours(sample, samples), ours]
            block.append([*measured, *_theirs(runs, sample), theirs, papers.verdict_text(runs, sample)])
        blocks.append(block)
    yield Table(
        f"Regularised logistic regression. {READING}",
        ["Data set", "Method", "Trials", *[*MEASURES, "Speedup"] * 2, "Verdict"],
        blocks,
        groups=[""] * 3 + ["Ours"] * 5 + ["Paper"] * 5 + [""],
        text_columns=3,
    )
    yield from papers.comparisons(runs)
    for dataset in papers.paper_rows("mini_eg_table1"):
        target = paper_speedup("mini_eg_table1", dataset)
        pair = comparable(runs, runs.cases.get(f"logistic {dataset}", []), "eg", "watchdog_max")
        yield _speedup_claim(f"Watchdog-Max is {target:.1f}× as fast as EG on {dataset}.", [pair], target)
    yield from _ordering_claims(runs, "data sets")


def table2(runs: Runs) -> Iterator[Item]:
    sensing = [sample for sample in runs.samples if sample.problem == "sensing"]
    # A case that a user adds gets a block of its own, under the first group of columns.
    sparsities = sorted({sample.options["sparsity"] for sample in sensing}) or [None]
    blocks = []
    for name, samples in grouped(runs.samples, _block_name).items():
        cases = grouped(samples, lambda s: s.options["sparsity"] if s in sensing else sparsities[0])
        blocks.append(_table2_block(runs, name, [cases.get(sparsity, []) for sparsity in sparsities]))
    yield Table(
        f"Compressed sensing, with N measurements and K nonzeros. {READING}",
        ["N", "Method", "", *["Trials", *MEASURES] * len(sparsities)],
        blocks,
        groups=[""] * 3 + [f"K = {k}" if k else "" for k in sparsities for _ in range(5)],
        text_columns=3,
        notes=[
            papers.VERDICT_COLUMN,
            "Our operator skips the columns that cannot matter, so a full evaluation costs little more than "
            "a component, and saving evaluations saves less time than with dense products. The speedup in NF "
            "does not depend on this.",
        ],
    )
    yield from papers.comparisons(runs)
    target, cells = largest_paper_speedup(), runs.cases.values()
    pairs = [comparable(runs, samples, "eg", "watchdog_max") for samples in cells]
    yield _speedup_claim(f"Watchdog-Max is up to {target:.1f}× as fast as EG.", pairs, target)
    yield from _ordering_claims(runs, "cells")
    yield case_claim(
        "PEG takes as many iterations as EG (within 1%), and half the evaluations.",
        (comparable(runs, samples, "peg", "eg") for samples in cells),
        lambda peg, eg: abs(ratio(peg, eg, "itr") - 1) < 0.01 and abs(2 * ratio(peg, eg, "nf") - 1) < 0.01,
        "cells",
    )
    yield case_claim(
        "EAG-C and FEG never reach the tolerance within the cap.",
        (comparable(runs, samples, "eag_c", "feg") for samples in cells),
        lambda *both: all(sample.unconverged["max_iter"] == sample.trials for sample in both),
        "cells",
    )


def _block_name(sample: Sample) -> str:
    if sample.problem != "sensing":
        return sample.case
    words = [word for word in sample.case.split() if word != "sensing" and not word.startswith("sparsity=")]
    others = [word for word in words if not word.startswith("measurements=")]
    return str(sample.options["measurements"]) + (f" ({' '.join(others)})" if others else "")


def _table2_block(runs: Runs, name: str, cells: list[list[Sample]]) -> list[TableRow]:
    rows: list[TableRow] = []
    for label in dict.fromkeys(sample.label for samples in cells for sample in samples):
        ours: TableRow = [name, label, "ours"]
        theirs: TableRow = [name, label, "paper"]
        for samples in cells:
            sample = next((sample for sample in samples if sample.label == label), None)
            ours += [sample.outcome, *_ours(sample, samples)] if sample else [""] * 5
            theirs += [papers.verdict_text(runs, sample), *_theirs(runs, sample)] if sample else [""] * 5
        rows += [ours, theirs] if any(theirs[3::5]) else [ours]
    for i, source in enumerate(("ours", "paper")):
        speedups: TableRow = []
        for samples in cells:
            speedups += ["", _speedups(runs, samples)[i], "", _speedups(runs, samples, "nf")[i], ""]
        if any(getattr(entry, "value", None) for entry in speedups):
            rows.append([name, "Speedup", source, *speedups])
    return rows


def _speedup_claim(statement: str, pairs: list[list[Sample]], target: float) -> Claim:
    if not any(pairs):
        return Claim(statement, papers.NO_RUNS, Verdict.NOT_COMPARABLE)
    eg, watchdog = max(filter(None, pairs), key=lambda pair: ratio(pair[0], pair[1]))
    measured = f"{ratio(eg, watchdog):.1f}× in time and {ratio(eg, watchdog, 'nf'):.1f}× in NF"
    measured += f", at best ({eg.case})." if len(pairs) > 1 else "."
    return Claim(statement, measured, rules.judge_speedup(ratio(eg, watchdog), target))


def _ordering_claims(runs: Runs, unit: str) -> Iterator[Claim]:
    trios = [comparable(runs, samples, *TRIO) for samples in runs.cases.values()]
    for column, name in (("nf", "evaluations"), ("tcpu", "time")):

        def in_order(eg: Sample, greedy: Sample, watchdog: Sample, column: str = column) -> bool:
            return watchdog.mean(column) < greedy.mean(column) < eg.mean(column)

        yield case_claim(f"In {name}, Watchdog-Max beats G-Mini-EG, which beats EG.", trios, in_order, unit)
