"""What to believe of the Mini-Extragradient paper."""

from mini_eg.report.page.scorecard import likely_values
from mini_eg.report.tables import listed
from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.claims import judging, leads, timing
from mini_eg.verdicts.claims.checks import figure, rounded, with_interval
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.claims.parts import Ratios, Subject
from mini_eg.verdicts.claims.stated import Contest
from mini_eg.verdicts.selection import Selection
from mini_eg.verdicts.words import Verdict

from ..facts import (
    Facts,
    MainClaim,
    PaperFindings,
    agreement,
    is_shown_to_lose,
    part_of,
    so_many,
    times,
    whether_they_reproduce,
)
from . import lead

_TABLE1, _TABLE2, _LEAD = "mini_eg_table1", "mini_eg_table2", "mini_eg_lead"
# Claims, each by its experiment and its opening words.
_THIRTEEN_TIMES = "mini_eg_abstract", "Over 13× as fast as EG"
_FASTEST_ON_LOGISTIC = _TABLE1, "Watchdog-Max has the lowest NF and time"
_FASTEST_ON_SENSING = _TABLE2, "Watchdog-Max is the fastest"
_BEAT_THE_BASELINES = _TABLE2, "The Mini-EG methods beat EG, PEG"
# A part of the first three. The abstract's claim has it twice, under these labels.
_WORK_OF_EG = Subject("work", "eg")
_ON_SYNTHETIC_DATA, _ON_REAL_DATA = Subject("work", "eg", "on sensing"), Subject("work", "eg", "on duke")
_BASELINES, _ITS_METHODS = ("eg", "peg", "eag_c", "feg"), ("greedy_mini_eg", "watchdog_max")

_PAPERS_BETA = 0.999
# The cases of mini_eg_lead in which EG is set well.
_SENSING: Selection = {"problem": ["sensing"], "tight_lipschitz": [True]}
_REAL_DATA = {"problem": ["logistic"]}


def _reproduces(facts: Facts) -> str:
    tests = facts.tests(_TABLE1, _TABLE2)
    return f"{whether_they_reproduce(tests)}: {agreement(tests)}."


def _main_claim(facts: Facts) -> str:
    abstract = facts.claim(*_THIRTEEN_TIMES)
    synthetic = part_of(abstract, _ON_SYNTHETIC_DATA)
    real = part_of(abstract, _ON_REAL_DATA)
    fastest = facts.claim(*_FASTEST_ON_LOGISTIC), facts.claim(*_FASTEST_ON_SENSING)
    in_work = [part_of(claim, _WORK_OF_EG) for claim in fastest]
    if wins := all(part.verdict in claims.CONFIRMED for part in in_work):
        answer = "Yes" if abstract.verdict in claims.CONFIRMED else "In part"
    else:
        answer = "No" if any(is_shown_to_lose(part.effect) for part in in_work) else "It is unclear"
    on_real_data = f"they {_standing(real)} it"
    if real.contradicted:
        on_real_data = f"the paper's own best speedup is {real.published_figure}"
    return (
        f"{answer}: its method Watchdog-Max {'needs' if wins else 'is not shown to need'} less work than EG "
        f"at the paper's settings; our runs {_standing(synthetic)} “over {synthetic.lowest:g}× as fast” on "
        f"synthetic data, and on real data {on_real_data}."
    )


def _standing(part: Ratios) -> str:
    if part.verdict in claims.CONFIRMED:
        return "confirm"
    return "refute" if part.verdict in claims.REFUTED else "cannot settle"


def _before_use(facts: Facts) -> str:
    sensing, real = _pair(facts, "eg_backtracked", _SENSING), _pair(facts, "eg_backtracked", _REAL_DATA)
    wins = sum(is_shown_to_lose(leads.lead(*pair, "work")) for pair in (sensing, real))
    return (
        f"The paper's EG takes short steps (on synthetic data, we infer, {lead.excess(sensing.rival):.0f} "
        "times shorter than need be), and an EG with a line search is shown to need less work than the "
        f"paper's Watchdog-Max on {['neither', 'one', 'both'][wins]} of the two problems that we tried."
    )


def _pair(facts: Facts, rival: str, cases: Selection, at_its_best: bool = False) -> Pair:
    """The rival beside Watchdog-Max, which has the paper's β, or else the best one that we found."""
    evidence = facts.evidence[_LEAD]
    (other,) = evidence.samples([rival], cases)
    variants = evidence.samples(["watchdog_max"], cases)
    if at_its_best:
        (leader,) = (sample for sample in variants if sample.method_options["beta"] != _PAPERS_BETA)
    else:
        (leader,) = (sample for sample in variants if sample.method_options["beta"] == _PAPERS_BETA)
    return Pair(evidence, other, leader)


def _thirteen_times(facts: Facts, subject: Subject, data: str) -> MainClaim:
    """Like beside like: work beside the paper's work, and time beside its time."""
    abstract = facts.claim(*_THIRTEEN_TIMES)
    evidence, part = facts.evidence[abstract.experiment], part_of(abstract, subject)
    contests = {test.label: test for test in abstract.stated.tests if isinstance(test, Contest)}
    contest = contests[subject.label]
    (pair,) = judging.pairs_of(contest, subject.rival, evidence)
    their_work = pair.evidence.published_ratio(pair.rival, pair.leader, "work")
    measured = f"In time, the paper's speedup is {part.published_figure}"
    if our_time := timing.on_plain_formulas([pair], "tcpu", evidence.of(contest.plain_times)):
        measured += f" and ours {rounded(our_time)}×"
    measured += f". In work, the paper's is {figure(their_work)}× and ours {times(part.effect)}."
    return MainClaim(f"Over {part.lowest:g}× as fast as EG on {data}", measured, part.verdict)


def _beats_the_baselines(facts: Facts) -> MainClaim:
    claim = facts.claim(*_BEAT_THE_BASELINES)
    all_leads = [
        facts.lead_in_work(_TABLE2, rival, leader) for rival in _BASELINES for leader in _ITS_METHODS
    ]
    least = min(all_leads, key=lambda lead: lead.ratio.value)
    return MainClaim(
        "Its methods beat four baselines on synthetic data",
        f"The best baseline needs on average {times(least)} the work of its slower method.",
        claim.verdict,
    )


def _pooled_counts(facts: Facts) -> str:
    tests = facts.tests(_TABLE1, _TABLE2)
    likely = likely_values(tests)[0]
    differing = [
        f" {cell.method} on {cell.case} differs: ours is {cell.ratio:.1f}× the paper's."
        for cell in tests
        if cell.verdict == Verdict.DIFFERS
    ]
    columns = [column for table in (_TABLE1, _TABLE2) for column in facts.cells.columns(table)]
    ratios = [
        f"{with_interval(ratio)} the paper's for {column.label}"
        for column in columns
        if (ratio := column.pooled(held_out=True)[0])
    ]
    pooled = f" Pooled, ours are {listed(ratios)}." if ratios else ""
    return (
        "We fitted settings to all of Table 1, and to the baselines' counts in Table 2, so their agreement "
        f"confirms nothing. Of the other {len(tests)} counts, {so_many(likely, len(tests))} are likely "
        f"values among our runs.{pooled}{''.join(differing)}"
    )


def _size_of_the_lead(facts: Facts) -> str:
    logistic, sensing = (facts.lead_in_work(table, "eg", "watchdog_max") for table in (_TABLE1, _TABLE2))
    return (
        f"At the paper's settings, EG needs {times(logistic)} the work of Watchdog-Max on logistic "
        f"regression, and {times(sensing)} on compressed sensing."
    )


def _rests_on(facts: Facts) -> str:
    usual, best = _pair(facts, "eg", _SENSING), _pair(facts, "eg", _SENSING, at_its_best=True)
    over_usual, over_best = (times(leads.lead(*pair, "work")) for pair in (usual, best))
    return (
        "We infer from the paper's counts that its EG takes its step on sensing from a valid bound on the "
        f"Lipschitz constant, which is {lead.excess(usual.rival):.0f} times looser than the true one. With "
        f"the true one, EG needs {over_usual} the work of Watchdog-Max at the paper's step fraction "
        f"β = {_PAPERS_BETA}, and {over_best} that of Watchdog-Max at its best, "
        f"β = {best.leader.method_options['beta']}."
    )


def _backtracked(facts: Facts) -> str:
    def against(pair: Pair) -> str:
        work, time = leads.lead(*pair, "work"), leads.of_means(pair.rival, pair.leader, "tcpu")
        return f"{times(work)} the work" + (f" and {rounded(time)}× the time" if time else "")

    usual = _pair(facts, "eg_backtracked", _SENSING)
    best = _pair(facts, "eg_backtracked", _SENSING, at_its_best=True)
    real = _pair(facts, "eg_backtracked", _REAL_DATA)
    return (
        f"On sensing it needs {against(usual)} of the paper's Watchdog-Max, and {against(best)} of "
        f"Watchdog-Max at its best. On the {real.rival.dataset} data it needs {against(real)} of the paper's."
    )


def _not_monotone(facts: Facts) -> str:
    """This needs no runs. A test of the sensing problem shows it."""
    return (
        "The sensing operator, as we reconstruct it, is not monotone, even beside its solution. The paper's "
        "theorem therefore does not cover its own Table 2, where convergence is observed and not proved."
    )


MINI_EXTRAGRADIENT = PaperFindings(
    "Mini-Extragradient",
    answers={
        "Does it reproduce?": _reproduces,
        "Does its main claim hold?": _main_claim,
        "What should I know before I use it?": _before_use,
    },
    main_claims=[
        lambda facts: _thirteen_times(facts, _ON_SYNTHETIC_DATA, "synthetic data"),
        lambda facts: _thirteen_times(facts, _ON_REAL_DATA, "real data"),
        _beats_the_baselines,
    ],
    further={
        "The counts, pooled": _pooled_counts,
        "The size of the lead": _size_of_the_lead,
        "What the lead on sensing rests on": _rests_on,
        "An EG with a line search": _backtracked,
        "The theorem": _not_monotone,
    },
)
