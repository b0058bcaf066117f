"""Runs that the Mini-Extragradient paper does not have, which show what its leads rest on."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, of_method
from mini_eg.frames.sample import Sample
from mini_eg.report.columns import CellMaker, Column, each, table_of
from mini_eg.report.items import Entry, Item
from mini_eg.report.sample_tables import sample_table
from mini_eg.report.summary import results_table
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts.claims import leads
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.measures import TIME_PER_ITERATION, by_seed, is_bound
from mini_eg.verdicts.statistics.digits import with_interval

from ..both_papers import layout


class _Duel(NamedTuple):
    rival: Sample
    leader: Sample


def _duels(samples: list[Sample]) -> list[_Duel]:
    """Each rival with each variant of Watchdog-Max."""
    leaders = [sample for sample in samples if sample.method == "watchdog_max"]
    return [_Duel(rival, leader) for rival in samples if rival not in leaders for leader in leaders]


def _ratio(measure: str, duel: _Duel) -> Entry | str:
    if duel.rival not in comparable.on(measure, duel) or any(map(is_bound, duel)):
        return MISSING
    ratio = leads.of_means(*duel, measure)
    return Entry(with_interval(ratio, ""), round(ratio.value, 4)) if ratio else MISSING


def report(runs: Runs) -> Iterator[Item]:
    columns: list[Column[_Duel]] = [
        Column("Problem", each(lambda duel: duel.rival.case)),
        Column("Rival", each(lambda duel: duel.rival.label)),
        Column("Against", each(lambda duel: duel.leader.label)),
        Column("NF", each(partial(_ratio, "nf"))),
        Column("Time", each(partial(_ratio, "tcpu"))),
    ]
    blocks = [*map(_duels, runs.cases.values())]
    if any(blocks):
        yield table_of(
            "A rival's mean cost over Watchdog-Max's, on paired runs, with 90% intervals. Above 1, "
            "Watchdog-Max is the better.",
            columns,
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


def _our_pace(sample: Sample) -> Entry | str:
    paces = by_seed(sample, TIME_PER_ITERATION).values()
    return number(1e6 * math.fsum(paces) / len(paces), ".0f") if paces else MISSING


def _their_pace(table1: Evidence, sample: Sample) -> Entry:
    row = table1.rows.get(sample, layout.NO_ROW)
    return number(1e6 * row.value("tcpu") / row.value("itr"), ".0f")


def _our_lead(eg: Sample, sample: Sample) -> str:
    return with_interval(lead, "") if (lead := leads.of_means(eg, sample, TIME_PER_ITERATION)) else ""


def _over_eg(lead: Callable[[Sample, Sample], Entry | str]) -> CellMaker[Sample]:
    def in_a_case(samples: list[Sample]) -> list[Entry | str]:
        eg = of_method(samples, "eg")
        return [lead(eg, sample) if eg and sample is not eg else "" for sample in samples]

    return in_a_case


def cost_per_iteration(runs: Runs) -> Iterator[Item]:
    table1 = layout.evidence_of(runs, "mini_eg_table1")

    def their_lead(eg: Sample, sample: Sample) -> Entry:
        return number(table1.published_ratio(eg, sample, TIME_PER_ITERATION), ".2f")

    columns: list[Column[Sample]] = [
        Column("Problem", each(lambda sample: sample.case)),
        layout.METHOD,
        Column("Trials", each(lambda sample: str(sample.trials))),
        Column("Microseconds", each(_our_pace), group=layout.OURS),
        Column("Lead over EG", _over_eg(_our_lead), group=layout.OURS),
        Column("Microseconds", each(partial(_their_pace, table1)), group=layout.PAPER),
        Column("Lead over EG", _over_eg(their_lead), group=layout.PAPER),
    ]
    yield sample_table(
        "The time of one iteration on the plain operator, and EG's over each method's, with a 90% interval.",
        columns,
        [*runs.cases.values()],
        text_columns=3,
        notes=[
            "EG and Greedy Mini-EG both make two evaluations in an iteration, so only a clock can tell them "
            "apart. The published times are those of the paper's Table 1, from other code and hardware."
        ],
    )
