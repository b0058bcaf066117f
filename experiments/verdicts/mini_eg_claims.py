"""What the Mini-Extragradient paper says in words."""

from mini_eg.report.runs import grouped
from mini_eg.report.statistics import claims
from mini_eg.report.statistics.claims import Check

from .. import bounds, papers
from ..mini_eg_figures import TOP_SHARE
from .evidence import NAMES, Evidence, Parts, Row, Stated, where

EG, GREEDY, WATCHDOG = "eg", "greedy_mini_eg", "watchdog_max"
MINI = GREEDY, WATCHDOG
BASELINES = EG, "peg", "eag_c", "feg"
EVERY_MEASURE = "itr", "nf", "work"


def _papers_best_row(e: Evidence, table: str) -> Row:
    """Chosen by the paper's times: the best of our own rows would be the luckiest."""

    def speedup(row: Row) -> float:
        slow, fast = (papers.published(e.experiments[table], row[method]) for method in (EG, WATCHDOG))
        return slow.tcpu / fast.tcpu if slow and fast else 0.0

    return max(e.rows(table), key=speedup)


def _thirteen_times(e: Evidence) -> Parts:
    rows = _papers_best_row(e, "mini_eg_table2"), _papers_best_row(e, "mini_eg_table1")
    return {
        f"Work, EG / Watchdog-Max on {where(r[EG])}": [e.beats(r[WATCHDOG], r[EG], "work", 13)] for r in rows
    }


def _random_is_slow(e: Evidence) -> Parts:
    rows = e.rows("mini_eg_random")
    twice = [e.beats(row[GREEDY], row["random_mini_eg"], "itr", 2) for row in rows]
    return {
        "Iterations, Random / Greedy, over 2": twice,
        **e.beat_all(rows, [GREEDY], ["random_mini_eg"], ["work"]),
    }


def _sharper_bound(e: Evidence) -> Parts:
    rows = e.rows("mini_eg_bounds")
    parts = {}
    for name, constant in (
        ("the largest component", bounds.component_constant),
        ("the norm", bounds.norm_constant),
    ):
        ratios = {where(row[EG]): constant(row[EG]) / constant(row[GREEDY]) for row in rows}
        parts[f"EG's bound on {name} over Greedy's"] = [
            Check(case, bool(r > 1), r) for case, r in ratios.items()
        ]
    return parts


def _top_rank(e: Evidence) -> Parts:
    ((sample,),) = (row.values() for row in e.rows("mini_eg_figure1"))
    runs = [sample.series(trial) for trial in range(sample.trials)]
    outcomes = {
        "stay in the top 2%": [run["rank"].max() <= TOP_SHARE * run["components"][0] for run in runs],
        "have one to three resets": [1 <= run["resets"][-1] <= 3 for run in runs],
        "end at rank 1": [run["rank"][-1] == 1 for run in runs],
    }
    return {
        f"Share of {len(runs)} runs that {name}": [claims.is_typical(sample.case, list(map(bool, found)))]
        for name, found in outcomes.items()
    }


def _fewest_iterations(e: Evidence) -> Parts:
    rows = e.rows("mini_eg_table1")
    close = [claims.lies_between(where(r[EG]), e.lead(r[WATCHDOG], r[GREEDY], "itr"), 1, 1.25) for r in rows]
    return {
        **e.beat_all(rows, [GREEDY], [EG], ["itr"]),
        "Iterations, Watchdog-Max / Greedy, from 1 to 1.25": close,
    }


def _lowest_cost(e: Evidence) -> Parts:
    duke = _papers_best_row(e, "mini_eg_table1")
    parts = e.beat_all(e.rows("mini_eg_table1"), [WATCHDOG], [EG, GREEDY], ["nf", "work"])
    return {**parts, "Work on duke, over 9.3": [e.beats(duke[WATCHDOG], duke[EG], "work", 9.3)]}


def _figure3_speedups(e: Evidence) -> Parts:
    (row,) = e.rows("mini_eg_figure3")
    e.beats(row[WATCHDOG], row[GREEDY], "work")
    twice = claims.lies_between(where(row[EG]), e.lead(row[GREEDY], row[WATCHDOG], "work"), 1.6, 2.5)
    return {
        "Work, EG / Watchdog-Max, over 13": [e.beats(row[WATCHDOG], row[EG], "work", 13)],
        "Work, Greedy / Watchdog-Max, from 1.6 to 2.5": [twice],
    }


def _against_all(e: Evidence, rows: list[Row], leaders: tuple[str, ...], rivals: tuple[str, ...]) -> Parts:
    """A part for each measure."""
    return {
        f"{NAMES[measure]}, rival / Mini-EG": [
            e.beats(row[leader], row[rival], measure)
            for row in rows
            for leader in leaders
            for rival in rivals
        ]
        for measure in EVERY_MEASURE
    }


def _never_converge(e: Evidence) -> Parts:
    rows = e.rows("mini_eg_table2")
    shares = {
        m: [(r[m].case, r[m].unconverged["max_iter"] / r[m].trials) for r in rows] for m in ("eag_c", "feg")
    }
    return {
        f"Share of {rows[0][method].label}'s runs at the cap": [Check(case, s == 1, s) for case, s in cells]
        for method, cells in shares.items()
    }


def _every_beta(e: Evidence) -> Parts:
    rows = e.rows("mini_eg_figure4", key=where)
    growth = []
    for sweep in grouped([row[EG] for row in rows], lambda sample: sample.case).values():
        ends = [choose(sweep, key=lambda sample: sample.method_options["beta"]) for choose in (min, max)]
        low, high = (next(row for row in rows if row[EG] is end) for end in ends)
        growth += [e.grows(low, high, leader, EG, "work") for leader in MINI]
    return {
        **_against_all(e, rows, MINI, (EG,)),
        "The lead in work at the largest β over that at the smallest": growth,
    }


_FIGURE3 = "The figure's sizes and factors are lost (ours are Table 2's at N = 512, K = 8)"

CLAIMS = [
    Stated(
        "Abstract, introduction",
        "Over 13× as fast as EG, on synthetic and on real data.",
        "mini_eg_table2",
        _thirteen_times,
        note="These are the rows where the paper's speedup is largest. Its own best on real data is 9.3×.",
    ),
    Stated(
        "Abstract, §3.3",
        "Random Mini-EG needs many more iterations than Greedy, and more time.",
        "mini_eg_random",
        _random_is_slow,
    ),
    Stated(
        "§3.1",
        "In common settings, Greedy's bound is sharper than EG's.",
        "mini_eg_bounds",
        _sharper_bound,
        lost="These bounds are our own derivation: the paper's formulas are lost",
    ),
    Stated(
        "§4.1, Figure 1",
        "The watched component stays in the top 2%, with two resets, and ends at rank 1.",
        "mini_eg_figure1",
        _top_rank,
        note="It is said of one run, so each part is true if it is so in most of ours.",
    ),
    Stated(
        "§4.1, Table 1",
        "The Mini-EG methods beat EG, in iterations and in cost per iteration.",
        "mini_eg_table1",
        lambda e: e.beat_all(e.rows("mini_eg_table1"), MINI, [EG], ["itr", "cost"]),
    ),
    Stated(
        "§4.1, Table 1",
        "Greedy takes the fewest iterations, and Watchdog-Max slightly more.",
        "mini_eg_table1",
        _fewest_iterations,
    ),
    Stated(
        "§4.1, Table 1",
        "Watchdog-Max has the lowest NF and time, and is 9.3× as fast as EG on duke.",
        "mini_eg_table1",
        _lowest_cost,
    ),
    Stated(
        "§4.2, Figure 3",
        "Watchdog-Max is over 13× as fast as EG, and about twice as fast as Greedy.",
        "mini_eg_figure3",
        _figure3_speedups,
        lost=_FIGURE3,
    ),
    Stated(
        "§4.2, Figure 3",
        "Watchdog-Max takes fewer iterations than Greedy.",
        "mini_eg_figure3",
        lambda e: e.beat_all(e.rows("mini_eg_figure3"), [WATCHDOG], [GREEDY], ["itr"]),
        lost=_FIGURE3,
    ),
    Stated(
        "Appendix A",
        "The Mini-EG methods beat EG, PEG, EAG-C and FEG on every measure.",
        "mini_eg_table2",
        lambda e: _against_all(e, e.rows("mini_eg_table2"), MINI, BASELINES),
    ),
    Stated(
        "Appendix A",
        "Watchdog-Max is the fastest in every cell.",
        "mini_eg_table2",
        lambda e: e.beat_all(e.rows("mini_eg_table2"), [WATCHDOG], [*BASELINES, GREEDY], ["work"]),
    ),
    Stated(
        "Appendix A",
        "EAG-C and FEG do not reach the tolerance within the cap.",
        "mini_eg_table2",
        _never_converge,
    ),
    Stated(
        "Appendix B, Figure 4",
        "Both Mini-EG methods beat EG in time, Itr and NF at every β shown, and by more as β grows.",
        "mini_eg_figure4",
        _every_beta,
        lost="The figure's problem and β values are lost",
    ),
]
