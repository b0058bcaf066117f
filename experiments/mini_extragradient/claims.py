"""The claims of the Mini-Extragradient paper that are no ratio between methods' costs."""

import math
from collections.abc import Iterator

import numpy as np

from mini_eg.frames.sample import Sample
from mini_eg.verdicts.claims import rules
from mini_eg.verdicts.claims.parts import Lead, Part, Ratios, Tally
from mini_eg.verdicts.claims.rules import Check
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics.estimates import Estimate

from . import bounds

TOP_SHARE = 0.02
MUCH_SMALLER = 10


def _eg_and_greedy(evidence: Evidence) -> list[tuple[Sample, Sample]]:
    return [*zip(evidence.samples(["eg"]), evidence.samples(["greedy_mini_eg"]), strict=True)]


def small_constants(evidence: Evidence) -> Iterator[Part]:
    pairs, rows = _eg_and_greedy(evidence), []
    for eg, _ in pairs:
        _, L, _, largest, _ = eg.series()["constants"]
        rows.append(Lead(eg.case, Estimate(float(L / largest))))
    yield Ratios(f"L / the largest l_i, where we take {MUCH_SMALLER}× for much", rows, lowest=MUCH_SMALLER)

    # EG's set-up is the computing of L, and Greedy's that of the l_i.
    seconds = np.median([[sample.mean("setup_time") for sample in pair] for pair in pairs], axis=0)
    of_L, of_all_l = 1000 * seconds
    measured = "Only a clock can tell."
    if not math.isnan(of_L + of_all_l):
        measured += f" On ours, L takes about {of_L:.1f} ms, and all the l_i about {of_all_l:.1f} ms."
    yield Tally("Easier to compute", [], measured, needs_a_clock=True)


def within_bounds(evidence: Evidence) -> Iterator[Part]:
    for method in ("eg", "greedy_mini_eg"):
        samples, checks = evidence.samples([method]), []
        for sample in samples:
            best = np.fmin.accumulate(sample.series()["residual"])
            share = float(np.nanmax(best / bounds.residual_bound(sample, evidence.samples())))
            checks.append(Check(sample.case, share <= 1, share))
        closest = max(check.value for check in checks)
        measured = f"At its closest, the best residual so far is {closest:.0e} of the bound."
        yield Tally(samples[0].label, checks, measured)


def sharper_bound(evidence: Evidence) -> Iterator[Part]:
    pairs = _eg_and_greedy(evidence)
    constants = {"the largest component": bounds.component_constant, "the norm": bounds.norm_constant}
    for name, constant in constants.items():
        rows = [Lead(eg.case, Estimate(float(constant(eg) / constant(greedy)))) for eg, greedy in pairs]
        yield Ratios(f"Bound on {name}, EG / G-Mini-EG", rows)


def top_rank(evidence: Evidence) -> Iterator[Part]:
    (sample,) = evidence.samples()
    runs = [sample.series(trial) for trial in range(sample.trials)]
    outcomes = {
        "Stays in the top 2%": [run["rank"].max() <= TOP_SHARE * run["components"][0] for run in runs],
        "Has one to three resets": [1 <= run["resets"][-1] <= 3 for run in runs],
        "Ends at rank 1": [run["rank"][-1] == 1 for run in runs],
    }
    for name, hits in outcomes.items():
        check = rules.is_typical(sample.case, [*map(bool, hits)])
        yield Tally(name, [check], f"In {sum(hits)} of {len(hits)} runs.")


def never_converge(evidence: Evidence) -> Iterator[Part]:
    samples = evidence.samples(["eag_c", "feg"])
    capped, trials = [s.unconverged["max_iter"] for s in samples], [s.trials for s in samples]
    checks = [Check(s.case, n == s.trials, n / s.trials) for s, n in zip(samples, capped, strict=True)]
    yield Tally("Reach the cap", checks, f"{sum(capped)} of {sum(trials)} runs do.")
