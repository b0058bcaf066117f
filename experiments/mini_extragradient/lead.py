"""Runs that the Mini-Extragradient paper does not have, which show what its leads rest on."""

import math
from collections.abc import Iterator

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, of_method
from mini_eg.frames.sample import Sample
from mini_eg.report.general import results_table
from mini_eg.report.items import Entry, Item, Table, TableRow
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.claims.checks import with_interval
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.measures import TIME_PER_ITERATION, by_seed, is_bound

from .. import layout


def excess(sensing: Sample) -> float:
    """The paper's L over the true one."""
    return math.sqrt(2 * sensing.options["n"])


def pairs(samples: list[Sample]) -> list[tuple[Sample, Sample]]:
    """Each rival with each variant of Watchdog-Max."""
    leaders = [sample for sample in samples if sample.method == "watchdog_max"]
    return [(rival, leader) for rival in samples if rival not in leaders for leader in leaders]


def _ratio(rival: Sample, leader: Sample, measure: str) -> Entry | str:
    if rival not in comparable.on(measure, [rival, leader]) or is_bound(rival) or is_bound(leader):
        return MISSING
    ratio = leads.of_means(rival, leader, measure)
    return Entry(with_interval(ratio, ""), round(ratio.value, 4)) if ratio else MISSING


def report(runs: Runs) -> Iterator[Item]:
    blocks: list[list[TableRow]] = [
        [
            [case, rival.label, leader.label, _ratio(rival, leader, "nf"), _ratio(rival, leader, "tcpu")]
            for rival, leader in pairs(samples)
        ]
        for case, samples in runs.cases.items()
    ]
    if any(blocks):
        yield Table(
            "A rival's mean cost over Watchdog-Max's, on paired runs, with 90% intervals. Above 1, "
            "Watchdog-Max is the better.",
            ["Problem", "Rival", "Against", "NF", "Time"],
            [block for block in blocks if block],
            text_columns=3,
            notes=[
                "The paper's L, as inferred from its counts, is √(2n) times the true Lipschitz constant. "
                "Only EG uses it. The times come from operators that skip work which cannot change the "
                "result, so they can disagree with NF."
            ],
            suffix="ratios",
        )
    yield results_table(runs)


def _pace_cells(table1: Evidence, sample: Sample, eg: Sample | None) -> TableRow:
    """The microseconds of one iteration, and EG's over them: first ours, and then the paper's."""
    paces = by_seed(sample, TIME_PER_ITERATION).values()
    ours = number(1e6 * math.fsum(paces) / len(paces), ".0f") if paces else MISSING
    row = table1.rows.get(sample, layout.NO_ROW)
    theirs = number(1e6 * row.value("tcpu") / row.value("itr"), ".0f")
    if eg is None or eg is sample:
        return [ours, "", theirs, ""]
    our_lead = leads.of_means(eg, sample, TIME_PER_ITERATION)
    their_lead = table1.published_ratio(eg, sample, TIME_PER_ITERATION)
    return [ours, with_interval(our_lead, "") if our_lead else "", theirs, number(their_lead, ".2f")]


def cost_per_iteration(runs: Runs) -> Iterator[Item]:
    table1 = layout.evidence_of(runs, "mini_eg_table1")
    blocks: list[list[TableRow]] = []
    for case, samples in runs.cases.items():
        eg = of_method(samples, "eg")
        blocks.append([[case, s.label, str(s.trials), *_pace_cells(table1, s, eg)] for s in samples])
    yield Table(
        "The time of one iteration on the plain operator, and EG's over each method's, with a 90% interval.",
        ["Problem", "Method", "Trials", *["Microseconds", "Lead over EG"] * 2],
        blocks,
        groups=[""] * 3 + ["Ours"] * 2 + ["Paper"] * 2,
        text_columns=3,
        notes=[
            "EG and Greedy Mini-EG both make two evaluations in an iteration, so only a clock can tell them "
            "apart. The published times are those of the paper's Table 1, from other code and hardware."
        ],
    )
