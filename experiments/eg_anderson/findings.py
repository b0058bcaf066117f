"""What to believe of the EG-Anderson(1) paper."""

from mini_eg.report.page.scorecard import likely_values
from mini_eg.report.tables import listed
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.claims.parts import Lead, Ratios, Subject
from mini_eg.verdicts.proportions import Proportion
from mini_eg.verdicts.words import Verdict

from ..facts import (
    WITHIN_THE_MARGIN,
    Facts,
    MainClaim,
    PaperFindings,
    Reproduces,
    agreement,
    count,
    part_of,
    so_many,
    times,
    whether_they_reproduce,
)
from ..ratio_tables import all_proportions

# Claims, each by its experiment and its opening words.
_CONCLUSION = "anderson_conclusion", "EG-Anderson(1) beats Anderson(1) and EG"
_BEATS_THE_SPECIALISTS = "anderson_table7", "It is faster than Newton"
# The parts of the conclusion.
_WORK_OF_EG = Subject("work", "korpelevich")
_WORK_OF_ANDERSON = Subject("work", "anderson")
_ITERATIONS_OF_ANDERSON = Subject("itr", "anderson")

_KNOWN_STARTS = "anderson_table5", "anderson_table6"
_UNKNOWN_INSTANCES = "anderson_table2", "anderson_table3", "anderson_table4", "anderson_table7"
_EXAMPLES = {
    "anderson_table2": "Harker-Pang",
    "anderson_table3": "fractional programming",
    "anderson_table4": "the NCP",
    "anderson_table5": "Table 5's PDE",
    "anderson_table6": "Table 6's PDE",
}
_ANSWERS = {
    Verdict.HOLDS: "Yes",
    Verdict.ON_AVERAGE: "On average",
    Verdict.PARTLY: "In part",
    Verdict.FAILS: "No",
    Verdict.CONTRADICTED: "No",
}
# "No where we could" and "It is unclear where we could" would be misread.
_BEFORE_A_PLACE = {Reproduces.NO: "Not", Reproduces.UNCLEAR: "Undecided"}


def _reproduces(facts: Facts) -> str:
    tests = facts.tests(*_KNOWN_STARTS)
    from_known_starts = whether_they_reproduce(tests)
    elsewhere = whether_they_reproduce(facts.tests(*_UNKNOWN_INSTANCES))
    sentence = (
        f"{_BEFORE_A_PLACE.get(from_known_starts, from_known_starts)} where we could recover the authors' "
        f"starting points ({agreement(tests)}), and {_BEFORE_A_PLACE.get(elsewhere, elsewhere).lower()} on "
        "its random problems"
    )
    if not any(proportion.is_mismatch for proportion in all_proportions(facts.evidence)):
        return f"{sentence}."
    link = "though" if elsewhere in (Reproduces.YES, Reproduces.PLAUSIBLY) else "where"
    return f"{sentence}, {link} some ratios between its methods differ from ours."


def _main_claim(facts: Facts) -> str:
    conclusion = facts.claim(*_CONCLUSION)
    eg = part_of(conclusion, _WORK_OF_EG)
    answer = _ANSWERS.get(conclusion.verdict, "It is unclear")
    (_, least), (_, most) = _least_and_most(facts)
    return (
        f"{answer}: EG needs on average {times(eg.effect)} the work of the paper's method, and plain "
        f"Anderson acceleration from {times(least)} to {times(most)}, depending on the problem."
    )


def _least_and_most(facts: Facts) -> list[tuple[str, Lead]]:
    """The examples on which its lead over Anderson(1) is smallest and largest."""
    found = {name: facts.lead_in_work(table, "anderson", "eg_anderson") for table, name in _EXAMPLES.items()}
    least, *_, most = sorted(found.items(), key=lambda item: _value(item[1]))
    return [least, most]


def _before_use(facts: Facts) -> str:
    anderson = part_of(facts.claim(*_CONCLUSION), _WORK_OF_ANDERSON)
    return (
        "Also try plain Anderson acceleration, which lacks the paper's guarantee of convergence but is the "
        f"faster in {len(anderson.contradicted)} of the {len(anderson.leads)} cases that the paper itself "
        "timed."
    )


def _beats_eg(facts: Facts) -> MainClaim:
    eg = part_of(facts.claim(*_CONCLUSION), _WORK_OF_EG)
    return MainClaim("It beats EG", f"EG needs on average {times(eg.effect)} the work.", eg.verdict)


def _beats_anderson(facts: Facts) -> MainClaim:
    conclusion = facts.claim(*_CONCLUSION)
    iterations, work = part_of(conclusion, _ITERATIONS_OF_ANDERSON), part_of(conclusion, _WORK_OF_ANDERSON)
    return MainClaim(
        "It beats plain Anderson acceleration",
        f"That needs on average {times(iterations.effect)} the iterations and {times(work.effect)} the work. "
        f"In time, the paper's own lead is {claims.figure(work.effect.published.value)}×.",
        claims.overall([iterations.verdict, work.verdict]),
    )


def _beats_the_specialists(facts: Facts) -> MainClaim:
    claim = facts.claim(*_BEATS_THE_SPECIALISTS)
    closest = min((part.effect for part in claim.parts if isinstance(part, Ratios)), key=_value)
    return MainClaim(
        "It is faster than three methods for complementarity problems",
        f"The closest needs on average {times(closest)} the work.",
        claim.verdict,
    )


def _value(lead: Lead) -> float:
    return lead.ratio.value


def _exact_counts(facts: Facts) -> str:
    tests = [cell for cell in facts.tests(*_KNOWN_STARTS) if cell.method == "EG"]
    fitted = [cell for cell in facts.cells.of(*_KNOWN_STARTS) if cell.method == "EG" and cell.inferred]
    held, used = (sum(cell.detail == counts.EXACT for cell in cells) for cells in (tests, fitted))
    return (
        "We inferred the starts of Tables 5 and 6. From them, EG's mean comes out to the last digit in "
        f"{held} of the {len(tests)} uncapped rows that we fitted no setting to, and in {used} of the "
        f"{len(fitted)} others."
    )


def _unknown_instances(facts: Facts) -> str:
    facts.evidence["instance_spread"].require_all_runs()
    tests = facts.tests(*_UNKNOWN_INSTANCES)
    likely, placed = likely_values(tests)
    ratios = "No ratio between two methods is shown to differ from ours"
    if mismatches := [_mismatch(each) for each in all_proportions(facts.evidence) if each.is_mismatch]:
        ratios = f"Some ratios between methods differ beyond chance: {listed(mismatches)}"
    return (
        f"The other tables use random instances that we do not have. Of their {len(tests)} counts that we "
        f"fitted no setting to, {so_many(count(tests, Verdict.EQUIVALENT), len(tests))} can be shown to lie "
        f"{WITHIN_THE_MARGIN}. We could place {placed} among many instances of our own, and "
        f"{so_many(likely, placed)} of those are likely values. {ratios}."
    )


def _mismatch(proportion: Proportion) -> str:
    """With enough decimals that the two ratios do not look the same."""
    factor = proportion.published / proportion.ours
    decimals = next((decimals for decimals in (1, 2, 3) if round(factor, decimals) != 1), 4)
    table = proportion.experiment.removeprefix("anderson_table")
    labels = " to ".join(proportion.labels)
    return f"in Table {table} the paper's ratio of {labels} is {factor:.{decimals}f}× ours"


def _by_example(facts: Facts) -> str:
    least, most = (f"{times(lead)} on {name}" for name, lead in _least_and_most(facts))
    return (
        "An iteration of Anderson(1) costs half as much. Its work over that of EG-Anderson(1) ranges from "
        f"{least} to {most}."
    )


EG_ANDERSON = PaperFindings(
    "EG-Anderson(1)",
    answers={
        "Does it reproduce?": _reproduces,
        "Does its main claim hold?": _main_claim,
        "What should I know before I use it?": _before_use,
    },
    main_claims=[_beats_eg, _beats_anderson, _beats_the_specialists],
    further={
        "The authors' starts": _exact_counts,
        "The unknown instances": _unknown_instances,
        "Against its closest rival": _by_example,
    },
)
