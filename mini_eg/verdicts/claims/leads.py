"""By how much one method leads another, from runs that are paired by their seeds."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from mini_eg.frames import comparable
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import measures, medians, selection, winners
from mini_eg.verdicts.claims.parts import Lead
from mini_eg.verdicts.evidence import Evidence, Missing, is_same_size
from mini_eg.verdicts.measures import by_seed
from mini_eg.verdicts.selection import Selection
from mini_eg.verdicts.statistics import estimates
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import BySeed, Noise

# Residuals are compared only if one of the methods leaves more than this share of its runs unsolved.
_UNSOLVED_SHARE = 0.1


class Pair(NamedTuple):
    """One row of a claim: two methods on one case."""

    evidence: Evidence
    rival: Sample
    leader: Sample

    @property
    def case(self) -> str:
        return f"{self.leader.case} {self.leader.variant}".strip()

    @property
    def has_no_winner(self) -> bool:
        """Whether each of the trials began at a solution."""
        solved = _solved_at_start(self.rival, self.leader)
        return any(solved.issuperset(sample["seed"]) for sample in (self.rival, self.leader))


def _solved_at_start(rival: Sample, leader: Sample) -> set[int]:
    return measures.seeds_solved_at_start(rival) | measures.seeds_solved_at_start(leader)


def samples_named(evidence: Evidence, methods: Sequence[str], cases: Selection) -> list[Sample]:
    """`methods` are names or labels."""
    names: list[str] = []
    for text in methods:
        if not (named := selection.method_named(text, evidence.labels)):
            raise Missing(f"{text} was not run.")
        names += named
    return evidence.samples(names, cases)


def pairs(evidence: Evidence, rival: str, leaders: Sequence[str], cases: Selection) -> list[Pair]:
    """In each case, each variant of a leader meets those of the rival that agree in the swept options."""
    rivals = grouped(samples_named(evidence, [rival], cases), lambda sample: sample.case)
    found = [
        Pair(evidence, other, leader)
        for leader in samples_named(evidence, leaders, cases)
        for other in rivals.get(leader.case, ())
        if _agree(other, leader)
    ]
    met = [sample for pair in found for sample in (pair.rival, pair.leader)]
    for name, values in cases.items():
        for value in values:
            if not any(selection.is_selected(sample, {name: [value]}) for sample in met):
                raise Missing(f"No case with {selection.describe({name: [value]})} was run.")
    if not found:
        raise Missing(f"{rival} and {' and '.join(leaders)} met in no case.")
    return found


def _agree(first: Sample, second: Sample) -> bool:
    """Whether each option that is swept for both has the same value."""
    of_first, of_second = first.variant_label.options, second.variant_label.options
    return all(
        selection.is_same(of_first[name], of_second[name]) for name in of_first.keys() & of_second.keys()
    )


def of_means(rival: Sample, leader: Sample, measure: str) -> Estimate | None:
    """The rival's mean over the leader's. None unless both are finite and positive.

    Runs from another machine have no times, and so no mean of them.
    """
    top, bottom = _sides(rival, leader, measure)
    if not all(0 < sum(side.values()) < math.inf for side in (top, bottom)):
        return None
    return estimates.ratio_of_means(top, bottom)


def _sides(rival: Sample, leader: Sample, measure: str) -> list[dict[int, float]]:
    """By seed, the values above and below the line. A run that broke off counts as the worst of either side.

    Where more is better, the leader's stand above, so that a lead is still a ratio over 1. A trial that
    began at a solution has no winner, and is left out.
    """
    samples = (leader, rival) if leader.prefers_more(measure) else (rival, leader)
    solved = _solved_at_start(rival, leader)
    sides = [
        {seed: value for seed, value in _values(sample, measure).items() if seed not in solved}
        for sample in samples
    ]
    finite = [value for side in sides for value in side.values() if math.isfinite(value)]
    # The cost of one iteration is known, however the run ended.
    if measure in measures.TOTAL_OF or not (finite and all(sides)):
        return sides
    worst = min(finite) if leader.prefers_more(measure) else max(finite)
    return [
        side | dict.fromkeys(measures.broken_seeds(sample, measure), worst)
        for sample, side in zip(samples, sides, strict=True)
    ]


def _values(sample: Sample, measure: str) -> dict[int, float]:
    """By seed. An error of zero has no ratio, so it counts as what the tolerance allows: a bound."""
    values = by_seed(sample, measure)
    if _is_zero(sample, measure):
        return dict.fromkeys(values, measures.left_at_convergence(sample, measure))
    return values


def _is_zero(sample: Sample, measure: str) -> bool:
    """Whether it is an error, and exactly zero in each run. A shortfall from the best is so by design."""
    errors = {"residual", *sample.metrics} - {*sample.maximised, *sample.minus_best}
    return measure in errors and {*by_seed(sample, measure).values()} == {0}


def _broken_share(sample: Sample, measure: str) -> float:
    """The share of its runs that failed or stalled. The cost of one iteration is always known."""
    return (
        0.0 if measure in measures.TOTAL_OF else len(measures.broken_seeds(sample, measure)) / sample.trials
    )


def _leader_wins_outright(rival: Sample, leader: Sample, measure: str) -> bool | None:
    """True if the leader wins outright, False if the rival does, and None if neither does.

    A method wins outright if all its runs are sound, and most of the other's broke off.
    """
    for winner, loser in ((leader, rival), (rival, leader)):
        is_sound = not (_broken_share(winner, measure) or _why_it_may_be_worse(winner, measure))
        if is_sound and _broken_share(loser, measure) > 0.5:
            return winner is leader
    return None


def _why_it_may_be_worse(sample: Sample, measure: str) -> str:
    """What some of its runs did that makes their values look better than they are, if anything."""
    if measures.is_count(measure):
        return "did not finish" if measures.is_bound(sample) else ""
    if measure in measures.TOTAL_OF:
        return ""
    if measures.failed(sample, measure).any():
        return "broke off"
    return "ended outside the set" if measures.ends_outside_the_set(sample) else ""


def _doubts(rival: Sample, leader: Sample, measure: str) -> tuple[bool, bool]:
    """Whether the true lead may be higher than the measured one, and whether it may be lower."""
    # Runs that broke off all count as one value, which would make a tie of two methods that fail.
    if min(_broken_share(rival, measure), _broken_share(leader, measure)) > 0.5:
        return True, True
    return (
        bool(_why_it_may_be_worse(rival, measure)) or _is_zero(leader, measure),
        bool(_why_it_may_be_worse(leader, measure)) or _is_zero(rival, measure),
    )


def _are_level(rival: Sample, leader: Sample, measure: str) -> bool:
    """Whether both converge, and they are tied in this metric, or in time as far as the clock can tell."""
    if measure not in ("tcpu", *leader.metrics) or rival.unconverged or leader.unconverged:
        return False
    if measure == "tcpu":
        first, second = (s.measured(measure) for s in comparable.on_shared_seeds([rival, leader], measure))
        return not (winners.is_surely_faster(first, second) or winners.is_surely_faster(second, first))
    return len(medians.best([rival, leader], measure)) == 2


def paired(top: BySeed, bottom: BySeed) -> dict[int, float]:
    """The ratio on each seed that both have."""
    return {seed: top[seed] / (bottom[seed] or math.nan) for seed in top if seed in bottom}


def require_measurable(samples: Sequence[Sample], measure: str) -> None:
    """Raise `Missing` if this measure cannot tell these methods of one case apart."""
    case = samples[0].case
    if measure == "residual" and all(s.unconverged.total() <= _UNSOLVED_SHARE * s.trials for s in samples):
        raise Missing(f"On {case} both converge, so a residual shows only where a run happened to stop.")
    if measure == "nf" and (without := next(filter(measures.has_no_nf, samples), None)):
        raise Missing(f"On {case}, {without.label} works on the problem's arrays, so it has no NF.")
    if measure == "tcpu" and not comparable.are_timed(samples):
        raise Missing(f"On {case}, the methods were not timed on one machine. Add reference=false.")


def _is_a_fact(evidence: Evidence, samples: Sequence[Sample], measure: str) -> bool:
    """Whether the lead is between single deterministic runs that stand for no others."""
    are_single = evidence.paper.trials == 1 or all(sample.trials == 1 for sample in samples)
    return are_single and measure != "tcpu" and all(map(measures.is_deterministic, samples))


def lead(
    evidence: Evidence, rival: Sample, leader: Sample, measure: str, published_measure: str = ""
) -> Lead:
    """The rival's cost over the leader's, beside the paper's own. That may be in another measure."""
    pair = Pair(evidence, rival, leader)
    if pair.has_no_winner:
        raise Missing(f"On {leader.case} the start is already a solution, so no method wins.")
    require_measurable([rival, leader], measure)
    published = evidence.printed_ratio(rival, leader, published_measure or measure)
    if _are_level(rival, leader, measure):
        return Lead(pair.case, Estimate(1.0), published, is_level=True)
    if evidence.paper.fresh_instances:
        ratio, measured = _on_a_typical_instance(evidence, rival, leader, measure)
    elif of_our_means := of_means(rival, leader, measure):
        ratio, measured = of_our_means, (rival, leader)
    else:
        raise Missing(f"On {leader.case}, a ratio needs finite, positive values of {measure} for both.")
    is_a_fact = _is_a_fact(evidence, measured, measure)
    # The time of a deterministic run has only the noise of the clock, for which a tie allows.
    is_timed_once = measure == "tcpu" and all(map(measures.is_deterministic, measured))
    for sample in () if is_a_fact or is_timed_once else measured:
        if len(by_seed(sample, measure).keys() - _solved_at_start(*measured)) == 1:
            ratio = Estimate(ratio.value, (*ratio.noise, _spread_of_one_run(evidence, sample, measure)))
    may_be_higher, may_be_lower = _doubts(*measured, measure)
    return Lead(
        pair.case,
        ratio,
        published,
        may_be_higher=may_be_higher,
        may_be_lower=may_be_lower,
        leaders_flaw=_why_it_may_be_worse(measured[1], measure),
        leader_wins_outright=_leader_wins_outright(*measured, measure),
        beyond_nf=comparable.beyond_nf(measured) if measure == "nf" else (),
        is_a_fact=is_a_fact,
        is_one_run=not (is_a_fact or is_timed_once) and all(map(measures.repeats_one_run, measured)),
        is_quoted=published_measure == "tcpu" and evidence.printed_speedup(rival, leader) > 0,
    )


def as_a_paper_might_find(evidence: Evidence, rival: Sample, leader: Sample, measure: str) -> Estimate:
    """The lead, with an interval that holds what a paper's few runs of our own code would give."""
    ours, trials = lead(evidence, rival, leader, measure).ratio, evidence.paper_of(leader).trials
    sides = [by_seed(sample, measure) for sample in (rival, leader)]
    # We do not know whether the paper paired its runs, so each of its means gets a draw of its own.
    theirs = [
        Noise.relative(side).times(1 / math.sqrt(trials)).drawn_by([-1 - i])
        for i, side in enumerate(sides)
        if len(side) > 1
    ]
    return Estimate(ours.value, (*ours.noise, *theirs))


def _spread_of_one_run(evidence: Evidence, sample: Sample, measure: str) -> Noise:
    """A single run shows no spread, so it takes the widest that its method has in any case of the experiment.

    Where a method amplifies rounding, another processor changes its count as much as another start does.
    """
    of_the_method = (other for other in evidence.runs.samples if other.method == sample.method)
    spreads = []
    for other in of_the_method:
        values = by_seed(other, measure)
        if len(values) >= estimates.MIN_PAIRS and all(0 < value < math.inf for value in values.values()):
            spreads.append(Noise.logarithmic(values))
    if not spreads:
        raise Missing(f"{sample.label} has a single run on {sample.case}. A verdict needs more trials.")
    widest = max(spreads, key=lambda noise: noise.deviation)
    return widest.borrowed().drawn_by(sample["seed"].tolist())


def _on_a_typical_instance(
    evidence: Evidence, rival: Sample, leader: Sample, measure: str
) -> tuple[Estimate, tuple[Sample, Sample]]:
    """Where all starts share one instance, that instance is part of the noise. Returns the samples used too.

    The ratio comes from the fresh instances if they have this size, and otherwise from the table's own.
    """
    top, bottom = evidence.on_fresh_instances(rival), evidence.on_fresh_instances(leader)
    if not (top and bottom and top.case == bottom.case):
        raise Missing(f"Run {evidence.paper.fresh_instances} first.")
    fresh, own = paired(*_sides(top, bottom, measure)), paired(*_sides(rival, leader, measure))
    are_ratios = all(0 < ratio < math.inf for ratio in (*fresh.values(), *own.values()))
    if len(fresh) < estimates.MIN_PAIRS or not own or not are_ratios:
        raise Missing(f"Too few runs on {leader.case} share their seeds and have a positive {measure}.")
    if is_same_size(top, rival):
        return estimates.typical(fresh), (top, bottom)
    if measures.repeats_one_run(top) and measures.repeats_one_run(bottom):
        raise Missing(
            f"The trials of {evidence.paper.fresh_instances} are all alike. Set instance_per_trial there."
        )
    one_instance = Noise.logarithmic(fresh).borrowed().of_instance()
    return Estimate(estimates.typical(own).value, (one_instance,)), (rival, leader)
