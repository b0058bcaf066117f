"""What the EG-Anderson(1) paper says in words."""

import numpy as np

from mini_eg.report.statistics.claims import Check

from .. import papers
from .evidence import NAMES, Evidence, Parts, Row, Stated

OURS, RIVALS, MEASURES = "eg_anderson", ("korpelevich", "anderson"), ("itr", "work")


def _beats_both(e: Evidence, *tables: int) -> Parts:
    return e.beat_all([row for i in tables for row in e.rows(f"anderson_table{i}")], [OURS], RIVALS, MEASURES)


def _lead_grows(e: Evidence, table: int) -> Parts:
    rows: list[Row] = e.rows(f"anderson_table{table}")
    small, large = rows[0], rows[-1]
    sizes = f"n = {large[OURS].options['n']} over that at {small[OURS].options['n']}"
    return {
        f"The lead over {small[rival].label} in {NAMES[measure].lower()} at {sizes}": [
            e.grows(small, large, OURS, rival, measure)
        ]
        for measure in MEASURES
        for rival in RIVALS
    }


def _rate(e: Evidence) -> Parts:
    checks = []
    for row in (row for i in range(1, 5) for row in e.rows(f"anderson_figure{i}")):
        trace = row[OURS].series()
        scaled = trace["nit"] * np.minimum.accumulate(trace["residual"]) ** 2
        ratio = float(scaled[-1] / scaled[np.searchsorted(trace["nit"], trace["nit"][-1] / 2)])
        checks.append(Check(row[OURS].case, ratio <= 1, ratio))
    return {"N times the smallest squared residual at a run's end, over the same half-way": checks}


def _own_losses(*tables: int) -> str:
    lost = [
        f"Table {i}, n = {n}"
        for i in tables
        for n, row in papers.published_rows(f"anderson_table{i}").items()
        if any(entry.tcpu < row[OURS].tcpu for entry in row.values())
    ]
    return f"By the paper's own times, it loses in {'; '.join(lost)}." if lost else ""


CLAIMS = [
    Stated(
        "Conclusion",
        "EG-Anderson(1) beats Anderson(1) and EG in iterations and in time on the examples.",
        "anderson_table2",
        lambda e: _beats_both(e, 2, 3, 4, 5, 6),
        note=_own_losses(2, 3, 4, 5, 6),
    ),
    Stated(
        "Example 4.1", "Its lead grows with the dimension.", "anderson_table2", lambda e: _lead_grows(e, 2)
    ),
    Stated(
        "Example 4.2",
        "It beats both in iterations and in time at all sizes.",
        "anderson_table3",
        lambda e: _beats_both(e, 3),
        note=_own_losses(3),
    ),
    Stated(
        "Example 4.3",
        "It clearly beats both in iterations and in time at all sizes, and by more as they grow.",
        "anderson_table4",
        lambda e: {**_beats_both(e, 4), **_lead_grows(e, 4)},
        note=_own_losses(4),
    ),
    Stated(
        "Example 4.4",
        "It takes fewer iterations and less time, notably at n = 8100 and 10000.",
        "anderson_table5",
        lambda e: _beats_both(e, 5, 6),
        note=_own_losses(5, 6),
    ),
    Stated(
        "Example 4.5",
        "It is faster than Newton, iPCA and IPA_L at every size.",
        "anderson_table7",
        lambda e: e.beat_all(
            e.rows("anderson_table7"), [OURS], ["semismooth_newton", "ipca", "ipa_l"], ["work"]
        ),
        note="A run that did not finish gives a lower bound on its work and its time.",
    ),
    Stated(
        "Convergence theorem",
        "The smallest squared residual so far is O(1/N).",
        "anderson_figure1",
        _rate,
        note="This is a weak test: finite runs can agree with an asymptotic bound, but cannot prove it.",
    ),
]
