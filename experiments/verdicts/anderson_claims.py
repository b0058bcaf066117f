"""What the EG-Anderson(1) paper says in words."""

import numpy as np

from mini_eg.report.statistics.claims import Check
from mini_eg.report.statistics.parts import Part, Ratios, Tally

from .evidence import NAMES, Evidence, Row, Stated, band

PAPER = "EG-Anderson(1)"
OURS, EG, ANDERSON = "eg_anderson", "korpelevich", "anderson"
LCP_RIVALS = "semismooth_newton", "ipca", "ipa_l"
_PARTS = [(rival, measure) for rival in (EG, ANDERSON) for measure in ("itr", "work")]


def rows(e: Evidence, *tables: int) -> list[Row]:
    return e.rows(*(f"anderson_table{i}" for i in tables))


def _beats_both(e: Evidence, *tables: int) -> list[Part]:
    return [e.beats(rows(e, *tables), OURS, rival, measure) for rival, measure in _PARTS]


def _lead_grows(e: Evidence, table: int) -> list[Part]:
    small, *_, large = rows(e, table)
    sizes = f"n = {large[OURS].options['n']} over {small[OURS].options['n']}"
    return [
        Ratios(
            f"Lead over {small[rival].label} in {NAMES[measure].lower()}, {sizes}",
            [e.grows(small, large, OURS, rival, measure)],
            band=band(measure),
        )
        for rival, measure in _PARTS
    ]


def _rate(e: Evidence) -> list[Part]:
    checks = []
    for row in e.rows(*(f"anderson_figure{i}" for i in range(1, 5))):
        trace = row[OURS].series()
        scaled = trace["nit"] * np.minimum.accumulate(trace["residual"]) ** 2
        ratio = float(scaled[-1] / scaled[np.searchsorted(trace["nit"], trace["nit"][-1] / 2)])
        checks.append(Check(row[OURS].case, ratio <= 1, ratio))
    falls = sum(check.value <= 1 for check in checks)
    measured = f"It is lower at the end than half-way in {falls} of {len(checks)} runs."
    return [Tally("N times the smallest squared residual", checks, measured)]


CLAIMS = [
    Stated(
        "Conclusion",
        "EG-Anderson(1) beats Anderson(1) and EG in iterations and in time on the examples.",
        "anderson_table2",
        lambda e: _beats_both(e, 2, 3, 4, 5, 6),
    ),
    Stated(
        "Example 4.1", "Its lead grows with the dimension.", "anderson_table2", lambda e: _lead_grows(e, 2)
    ),
    Stated(
        "Example 4.2",
        "It beats both in iterations and in time at all sizes.",
        "anderson_table3",
        lambda e: _beats_both(e, 3),
    ),
    Stated(
        "Example 4.3",
        "It clearly beats both in iterations and in time at all sizes, and by more as they grow.",
        "anderson_table4",
        lambda e: [*_beats_both(e, 4), *_lead_grows(e, 4)],
    ),
    Stated(
        "Example 4.4",
        "It takes fewer iterations and less time, notably at n = 8100 and 10000.",
        "anderson_table5",
        lambda e: _beats_both(e, 5, 6),
    ),
    Stated(
        "Example 4.5",
        "It is faster than Newton, iPCA and IPA_L at every size.",
        "anderson_table7",
        lambda e: [e.beats(rows(e, 7), OURS, rival, "work") for rival in LCP_RIVALS],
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
