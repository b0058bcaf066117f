"""A published number beside the mean of our runs: their ratio, its verdict, and the number's percentile."""

import math
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from mini_eg.checks import Array
from mini_eg.frames.runs import grouped, source_of
from mini_eg.frames.sample import Sample
from mini_eg.verdicts import measures, selection, single_runs
from mini_eg.verdicts.evidence import Evidence, Missing, is_same_size
from mini_eg.verdicts.published import PublishedRow
from mini_eg.verdicts.selection import Selection
from mini_eg.verdicts.single_runs import Judgement
from mini_eg.verdicts.statistics import digits, equivalence, percentiles
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.statistics.noise import Noise
from mini_eg.verdicts.words import Agreement

EXACT = "exact"
THEIRS_CAPPED = "the paper's runs hit the cap"

_TIMES = "times depend on the machine and on the code"
_TOO_FEW = f"it needs {equivalence.MIN_TRIALS} trials"
_ONE_RUN = (
    "our trials are all alike, and one run cannot be judged against a mean. Set published_trials to 1 if the "
    "paper has one run too, or else draw a start or an instance for each trial"
)
# A run that ends so has used up a budget that the config gave it.
_CAPS = ("max_iter", "max_nfev")
# A rounding that widens an interval by more than this factor is named beside the verdict.
_NOTABLE_ROUNDING = 1.04


@dataclass(frozen=True)
class Number:
    """A published number beside ours: a row of the frame `published`.

    The `ratio` ours/paper lies from `low` to `high`. `estimate` is that ratio with its noise, for pooling,
    and is None if a cap has cut either side short. `options` are those by which the paper names the case.
    It is `exact` if ours prints as the paper's number does.
    """

    experiment: str
    case: str
    method: str
    measure: str
    paper: float
    options: Selection
    label: str
    method_label: str
    variant: str = ""
    ours: float = math.nan
    trials: int = 0
    verdict: Agreement = Agreement.NOT_COMPARABLE
    why: str = ""
    exact: bool = False
    ratio: float = math.nan
    low: float = math.nan
    high: float = math.nan
    estimate: Estimate | None = None
    percentile: float = math.nan
    among: str = ""
    inferred: str = ""
    remark: str = ""
    # Whether the paper's run reached its cap, or failed.
    is_a_bound: bool = False
    has_failed: bool = False
    # Whether it was judged as one deterministic run, and if so by what constant its column is off.
    is_single_run: bool = False
    offset: float = 0.0
    needs_nudges: bool = False
    source: str = ""


def judge_all(evidence: Evidence) -> Iterator[Number]:
    """In the paper's order. A row that fits no case, or several, is among them."""
    by_row = grouped(evidence.rows, lambda sample: evidence.rows[sample])
    for row in evidence.table.rows:
        for measure in (m for m in evidence.table.measures if m in row.values or m in row.failed):
            if samples := by_row.get(row):
                yield from filter(None, (compare(evidence, sample, measure) for sample in samples))
            else:
                why = f"line {row.line}: {evidence.matching.misfits[row]}"
                yield replace(_as_printed(evidence, row, measure), why=why)


def _as_printed(evidence: Evidence, row: PublishedRow, measure: str) -> Number:
    """With our name for its method, or else the paper's."""
    names = evidence.matching.methods_named[row.method]
    return Number(
        experiment=evidence.name,
        case=selection.describe(row.case),
        method=names[0] if len(names) == 1 else row.method,
        measure=measure,
        paper=row.value(measure),
        options=row.case,
        label=row.method,
        method_label=row.method,
        inferred=row.inferred,
        remark=row.remark,
        is_a_bound=row.is_capped and measure in ("itr", "nf"),
        has_failed=measure in row.failed,
    )


def as_published(evidence: Evidence, sample: Sample, measure: str) -> Array:
    """The sample's values, counted as the paper counts them."""
    return measures.values(sample, measure, evidence.rows[sample].uncounted)


def compare(evidence: Evidence, sample: Sample, measure: str = "itr") -> Number | None:
    """None if the paper does not give that number."""
    row = evidence.rows.get(sample)
    if row is None or (math.isnan(row.value(measure)) and measure not in row.failed):
        return None
    ours = as_published(evidence, sample, measure)
    number = replace(
        _as_printed(evidence, row, measure),
        case=sample.case,
        method=sample.method,
        variant=sample.variant,
        label=sample.label,
        method_label=sample.method_label,
        ours=float(ours.mean()) if ours.size else math.nan,
        trials=sample.trials,
        source=source_of([sample]),
        is_single_run=single_runs.applies(evidence, sample),
    )
    if obstacle := evidence.obstacle(sample) or (_TIMES if measure == "tcpu" else ""):
        return replace(number, why=obstacle)
    if number.has_failed:
        return _beside_a_failure(number, evidence, sample)
    number = replace(number, exact=not row.is_capped and _prints_as(number.ours, row, measure))
    if judgement := _sharp_judgement(number, evidence, sample):
        return _with_judgement(number, judgement)
    if measure == "itr" and not row.is_capped:
        percentile, among = _percentile(evidence, sample)
        number = replace(number, percentile=percentile, among=among)
    try:
        return _judged(number, _ratio_to_paper(evidence, sample, measure), evidence, sample, measure)
    except Missing as reason:
        return replace(number, why=str(reason))


def in_doubt_by_rounding(evidence: Evidence) -> Iterator[Sample]:
    """The samples that have a verdict which only runs from nudged starts can give."""
    for sample in evidence.rows:
        judged = filter(None, (compare(evidence, sample, measure) for measure in evidence.table.measures))
        if any(number.needs_nudges for number in judged):
            yield sample


def _beside_a_failure(number: Number, evidence: Evidence, sample: Sample) -> Number:
    """A paper marks a mean as failed if any of its runs is."""
    if sample.unsolved.all() or (sample.unsolved.any() and evidence.paper.trials > 1):
        return replace(number, verdict=Agreement.EQUIVALENT, why="both failed")
    if sample.unsolved.any():
        return replace(number, verdict=Agreement.INCONCLUSIVE, why="only some of our runs failed too")
    why = "the paper's run failed, and ours did not"
    if number.is_single_run:
        return _with_judgement(number, single_runs.of_one_failure(evidence, sample, why))
    if sample.trials < equivalence.MIN_TRIALS:
        return replace(number, why=_TOO_FEW)
    return replace(number, verdict=Agreement.DIFFERS, why=why)


def _sharp_judgement(number: Number, evidence: Evidence, sample: Sample) -> Judgement | None:
    """None where the ratio of the two numbers must decide, with its interval."""
    row, measure = evidence.rows[sample], number.measure
    if number.is_single_run and number.exact:
        return Judgement(Agreement.EQUIVALENT, EXACT, number.ours, number.ours)
    if row.is_capped or not measures.is_count(measure) or _early_stop(sample, row):
        return None
    why = f"our run failed ({', '.join(sample.unconverged)}), and the paper's did not"
    if number.is_single_run and sample.unsolved.all():
        return single_runs.of_one_failure(evidence, sample, why)
    if number.is_single_run and not sample.unconverged and math.isfinite(number.ours):
        return single_runs.of_a_count(evidence, sample, measure)
    has_broken_off = len(measures.broken_seeds(sample, measure)) == sample.trials >= equivalence.MIN_TRIALS
    return (
        Judgement(Agreement.DIFFERS, why) if has_broken_off and not measures.repeats_one_run(sample) else None
    )


def _with_judgement(number: Number, judgement: Judgement) -> Number:
    verdict, why, least, most, needs_nudges, offset = judgement
    number = replace(number, verdict=verdict, why=why, needs_nudges=needs_nudges, offset=offset)
    if math.isnan(least) or not number.paper or number.ours / number.paper <= 0:
        return number
    ratio, low, high = (value / number.paper for value in (number.ours, least, most))
    return replace(number, ratio=ratio, low=low, high=high, estimate=Estimate(ratio))


def _judged(number: Number, ratio: Estimate, evidence: Evidence, sample: Sample, measure: str) -> Number:
    row = evidence.rows[sample]
    # A cap cuts a count short, but the residual that it leaves is a measurement.
    our_capped_runs = _capped_runs(sample) if measures.is_count(measure) else 0
    are_theirs_capped = row.is_capped and measures.is_count(measure)
    if are_theirs_capped and our_capped_runs == sample.trials:
        return replace(number, verdict=Agreement.BOTH_CAPPED, why=_about_the_residual(evidence, sample))
    low, high = ratio.interval()
    verdict = equivalence.judge(ratio, may_be_higher=bool(our_capped_runs), may_be_lower=are_theirs_capped)
    has_every_digit = sample.trials == evidence.paper.trials and number.exact
    # A noisy mean may hit the published one by chance.
    is_exact = has_every_digit and measures.is_count(measure) and verdict == Agreement.EQUIVALENT
    if are_theirs_capped:
        why = THEIRS_CAPPED
    elif our_capped_runs:
        why = f"{our_capped_runs} of our runs hit the cap"
    elif low == high == 1 or is_exact:
        why = EXACT
    elif _is_one_run(evidence, sample):
        why = "our trials are all alike, and count as one run"
    elif measure == "itr" and row.uncounted:
        why = f"less the {row.uncounted:g} that the paper does not count"
    elif max(ratio.rounding) > _NOTABLE_ROUNDING:
        slack = row.half_units[measure]
        why = f"as printed, it may be anything from {number.paper - slack:g} to {number.paper + slack:g}"
    else:
        why = ""
    estimate = None if our_capped_runs or are_theirs_capped else ratio
    return replace(
        number,
        verdict=verdict,
        why=why,
        ratio=ratio.value,
        low=low,
        high=high,
        estimate=estimate,
    )


def _prints_as(value: float, row: PublishedRow, measure: str) -> bool:
    # A value on the edge between two printed ones may have been rounded either way.
    return abs(value - row.value(measure)) <= row.half_units[measure] * (1 + 1e-9)


def _capped_runs(sample: Sample) -> int:
    return sum(sample.unconverged[status] for status in _CAPS)


def _about_the_residual(evidence: Evidence, sample: Sample) -> str:
    if (left := compare(evidence, sample, "residual")) is None or math.isnan(left.ratio):
        return ""
    return f"final residual {digits.ratio_text(left.ratio, left.low, left.high)}: {left.verdict}"


def _ratio_to_paper(evidence: Evidence, sample: Sample, measure: str) -> Estimate:
    """Ours over the paper's. `Missing` says why the two cannot be compared."""
    if obstacle := _obstacle(evidence, sample, measure):
        raise Missing(obstacle)
    row = evidence.rows[sample]
    ours, theirs = measures.measured(sample, measure, row.uncounted), row.value(measure)
    if len(ours) < sample.trials or not all(map(math.isfinite, ours.values())):
        raise Missing("our runs do not all have a value")
    if theirs == 0 and not any(ours.values()):
        return Estimate(1.0)
    if np.sign(sum(ours.values())) != np.sign(theirs):
        raise Missing("a ratio needs two numbers of one sign, neither of them zero")
    if (
        _is_one_run(evidence, sample)
        and evidence.paper.trials > 1
        and not _prints_as(min(ours.values()), row, measure)
    ):
        raise Missing(_ONE_RUN)
    instances = _between_instances(evidence, sample, measure) if evidence.paper.fresh_instances else None
    printed = _with_its_rounding(row, measure, ours.values(), evidence.paper.trials)
    return equivalence.ratio_to_paper(ours, printed, instances, evidence.paper.trials)


def _is_one_run(evidence: Evidence, sample: Sample) -> bool:
    """Whether nothing shows how far other runs would lie from these."""
    return measures.repeats_one_run(sample) and not evidence.paper.fresh_instances


def _with_its_rounding(row: PublishedRow, measure: str, ours: Iterable[float], their_trials: int) -> Estimate:
    """A count is taken as unrounded if it is that of a single run, or if each of our runs takes just that."""
    theirs = row.value(measure)
    is_of_one_run = their_trials == 1 and row.half_units[measure] <= 0.5
    is_unrounded = measures.is_count(measure) and (is_of_one_run or {*ours} == {theirs})
    return Estimate(theirs) if is_unrounded else row.printed(measure)


def _between_instances(evidence: Evidence, sample: Sample, measure: str) -> Noise:
    """The spread of one instance."""
    if (fresh := evidence.on_fresh_instances(sample)) is None:
        raise Missing(f"run {evidence.paper.fresh_instances} first")
    if measures.repeats_one_run(fresh):
        raise Missing(
            f"the trials of {evidence.paper.fresh_instances} are all alike. Set instance_per_trial there"
        )
    are_both_capped = evidence.rows[sample].is_capped and _capped_runs(sample) == sample.trials
    if measures.is_count(measure) and measures.is_bound(fresh) and not are_both_capped:
        raise Missing(f"runs of {evidence.paper.fresh_instances} did not finish, so their spread is unknown")
    draws = measures.by_seed(fresh, measure)
    if len(draws) < 2 or not all(map(math.isfinite, draws.values())):
        raise Missing(f"{evidence.paper.fresh_instances} has too few finite values of {measure}")
    spread = Noise.logarithmic({seed: max(abs(value), sys.float_info.min) for seed, value in draws.items()})
    return spread if is_same_size(fresh, sample) else spread.borrowed()


def _obstacle(evidence: Evidence, sample: Sample, measure: str) -> str:
    row = evidence.rows[sample]
    if sample.unconverged.total() > _capped_runs(sample):
        return "runs broke off"
    if len(measures.seeds_solved_at_start(sample)) == sample.trials and row.value("itr") != 0:
        return "our start is already a solution"
    has_a_spread = sample.trials >= equivalence.MIN_TRIALS or evidence.paper.fresh_instances
    if not (has_a_spread or single_runs.applies(evidence, sample)):
        return _ONE_RUN if measures.is_deterministic(sample) else _TOO_FEW
    if stop := _early_stop(sample, row):
        return f"our runs were stopped at {stop}, short of the paper's"
    if row.is_capped and not measures.is_count(measure) and sample.mean("itr") > row.value("itr"):
        return "our runs went on past the paper's cap"
    if _is_left_by_the_tolerance(sample, row, measure):
        return "both converge, so it shows only where a run happened to stop"
    return ""


def _is_left_by_the_tolerance(sample: Sample, row: PublishedRow, measure: str) -> bool:
    if sample.unconverged or row.is_capped or measure not in ("residual", *sample.metrics):
        return False
    left = measures.left_at_convergence(sample, measure)
    theirs = abs(row.value(measure)) - row.half_units[measure]
    return theirs <= left and abs(sample.mean(measure)) <= left


def _early_stop(sample: Sample, row: PublishedRow) -> str:
    """The count at which a cap of ours ended runs, if the paper's went further.

    Iterations decide where the paper gives them, since codes count their evaluations in different ways.
    """
    is_capped = np.isin(sample["status"], _CAPS)
    measure, unit = ("itr", "iterations") if "itr" in row.values else ("nf", "evaluations")
    least = min(sample[measure][is_capped], default=math.inf)
    return f"{least:g} {unit}" if least < row.value(measure) else ""


def _percentile(evidence: Evidence, sample: Sample) -> tuple[float, str]:
    """The published count's percentile, and what it is among. NaN if we have too few values of that size."""
    runs = evidence.on_fresh_instances(sample) if evidence.paper.fresh_instances else sample
    if runs is None or not is_same_size(runs, sample) or measures.repeats_one_run(runs):
        return math.nan, ""
    row, unfinished = evidence.rows[sample], measures.unfinished_seeds(runs)
    counts, theirs = measures.measured(runs, "itr", row.uncounted), row.value("itr")
    # A run that ended unfinished below the paper's count might have come to lie on either side of it.
    if len(counts) < percentiles.MIN_RUNS or any(counts.get(seed, 0) < theirs for seed in unfinished):
        return math.nan, ""
    ours = np.array([*counts.values()])
    at_most = np.where([seed in unfinished for seed in counts], math.inf, ours)
    if runs is sample:
        among = f"means of {evidence.paper.trials} of {ours.size} runs"
        ours, at_most = (percentiles.published_means(each, evidence.paper.trials) for each in (ours, at_most))
    else:
        among = f"{ours.size} fresh instances"
    lowest, place = (percentiles.percentile(theirs, each, row.half_units["itr"]) for each in (at_most, ours))
    # Had the unfinished runs gone on, the percentile could have fallen as far as `lowest`.
    least, most = percentiles.LIKELY
    return (math.nan, "") if lowest < least <= place or lowest <= most < place else (place, among)
