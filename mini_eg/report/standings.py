"""For each case, a sentence on who does best, and on how the methods in focus fare."""

from collections.abc import Iterator, Sequence

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs, grouped
from mini_eg.frames.sample import NOT_STATED, Sample
from mini_eg.report import cells
from mini_eg.report.items import Finding
from mini_eg.report.tables import listed
from mini_eg.report.tried import median_score
from mini_eg.verdicts import ranking

_STEPS = {
    "Fixed": "a fixed step",
    "Tuned": "a tuned step",
    "Adaptive": "an adaptive step",
    NOT_STATED: "a step rule that is not stated",
}


def standings(runs: Runs) -> Iterator[Finding]:
    """A winner is named with its kind of step, beside the best of each other kind."""
    if not runs.focus:
        return
    labels = {sample.method: sample.method_label for sample in runs.samples}
    for case, samples in runs.cases.items():
        if not (able := comparable.on("nf", samples)):
            continue
        if not comparable.can_have_a_winner(able):
            yield Finding(f"On {case}, there is no winner.")
            continue
        ranked = sorted(comparable.on_shared_seeds(able), key=ranking.standing)
        among = " among the methods that NF can compare," if comparable.beyond_nf(samples) else ""
        if not comparable.have_the_same_seeds(able):
            among += " with the seeds that all methods share,"
        sentences = [f"On {case},{among} {_the_best(ranked)}.", *_in_focus(ranked, runs.focus)]
        taking = {sample.method for sample in samples if comparable.has_run(sample)}
        if absent := [labels[method] for method in runs.focus if method in labels and method not in taking]:
            sentences.append(f"{listed(absent)} {'does' if len(absent) == 1 else 'do'} not apply.")
        yield Finding(" ".join(sentences))


def _the_best(ranked: list[Sample]) -> str:
    if ranked[0].failed("residual").all():
        return "every run failed"
    if not (first := ranking.leaders(ranked)):
        return "there is no winner"
    names = listed([f"{_name(sample, ranked)} with {_STEPS[sample.step_rule]}" for sample in first])
    clauses = [f"{names} {'does best' if len(first) == 1 else 'tie for best'} ({_result(first[0])})"]
    for rule, (best, *_) in grouped(ranked, lambda sample: sample.step_rule).items():
        if best not in first:
            clauses.append(f"the best with {_STEPS[rule]} is {_name(best, ranked)} ({_result(best)})")
    return "; ".join(clauses)


def _in_focus(ranked: list[Sample], focus: Sequence[str]) -> Iterator[str]:
    """The best variant of each of the user's methods, and of each in focus."""
    for method, (best, *_) in grouped(ranked, lambda sample: sample.method).items():
        place = ranking.place(best, ranked)
        if place > 1 and (best.is_users or method in focus):
            rule = "" if best.step_rule == NOT_STATED else f"{best.step_rule.lower()}; "
            yield f"{_name(best, ranked)} is number {place} of {len(ranked)} ({rule}{_result(best)})."


def _name(sample: Sample, rivals: list[Sample]) -> str:
    """Without its variant, if its kind of step already says which it is."""
    alike = [s for s in rivals if (s.method, s.step_rule) == (sample.method, sample.step_rule)]
    return sample.label if len(alike) > 1 else sample.method_label


def _result(sample: Sample) -> str:
    if sample.mostly_converges:
        spent = sample["nf"][sample["status"] == "converged"].mean()
        share = f"{cells.solved(sample).text} " if sample.unconverged else ""
        return f"{share}solved in {spent:,.0f} evaluations"
    if endings := cells.endings(sample):
        return f"of {sample.trials} {'run' if sample.trials == 1 else 'runs'}, {listed(endings)}"
    measured = [name for name in sample.rank_by if sample.measured(name).size]
    name = min(measured, key=sample.median, default="residual").replace("_", " ")
    return (
        f"{cells.solved(sample).text} solved, and a median {name} of {cells.any_size(median_score(sample))}"
    )
