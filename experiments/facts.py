"""What the findings on both papers are drawn from, and the phrases that they share."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from mini_eg.report.items import Comparison
from mini_eg.report.page.scorecard import likely_values
from mini_eg.report.tables import listed
from mini_eg.verdicts.claims import checks as claims
from mini_eg.verdicts.claims import judging, leads
from mini_eg.verdicts.claims.judging import Judged
from mini_eg.verdicts.claims.parts import Lead, Ratios, Subject, pooled
from mini_eg.verdicts.evidence import Evidence, Missing
from mini_eg.verdicts.statistics.equivalence import MARGIN
from mini_eg.verdicts.words import Verdict

from .count_tables import Cells, held_out

WITHIN_THE_MARGIN = f"within {MARGIN - 1:.0%} of ours"
# With no correction for their number, up to this share of true counts can be expected to look wrong.
_BY_CHANCE = 0.1


class Facts:
    """Each method raises `Missing` if the runs that it needs are not there."""

    def __init__(self, evidence: Mapping[str, Evidence]) -> None:
        self.evidence, self.cells = evidence, Cells(evidence)
        self.claims = {name: judging.judge_all(each) for name, each in evidence.items()}

    def claim(self, experiment: str, opening: str) -> Judged:
        """The one claim of that experiment whose words begin so."""
        found = [claim for claim in self.claims[experiment] if claim.stated.says.startswith(opening)]
        if len(found) != 1:
            raise LookupError(f"{len(found)} claims of {experiment} begin with {opening!r}.")
        if not found[0].parts:
            raise Missing(found[0].why_not)
        return found[0]

    def lead_in_work(self, experiment: str, rival: str, leader: str) -> Lead:
        pairs = leads.pairs(self.evidence[experiment], rival, [leader], {})
        return pooled([leads.lead(*pair, "work") for pair in pairs])

    def tests(self, *tables: str) -> list[Comparison]:
        """The uncapped iteration counts that no setting was fitted to."""
        for table in tables:
            self.evidence[table].require_all_runs()
        unusable = Verdict.BOTH_CAPPED, Verdict.NOT_COMPARABLE
        if not (found := [cell for cell in held_out(self.cells.of(*tables)) if cell.verdict not in unusable]):
            raise Missing("No count can be compared.")
        return found


def part_of(claim: Judged, subject: Subject) -> Ratios:
    found = [part for part in claim.parts if isinstance(part, Ratios) and part.subject == subject]
    if len(found) != 1:
        raise LookupError(f"{len(found)} parts of {claim.stated.says!r} have the {subject}.")
    return found[0]


class MainClaim(NamedTuple):
    says: str
    measured: str
    verdict: Verdict


@dataclass(frozen=True)
class PaperFindings:
    """Functions of the facts. Each answer and each further finding has its topic as its key."""

    paper: str
    answers: Mapping[str, Callable[[Facts], str]]
    main_claims: Sequence[Callable[[Facts], MainClaim]]
    further: Mapping[str, Callable[[Facts], str]]


class Reproduces(StrEnum):
    YES = "Yes"
    PLAUSIBLY = "Plausibly"
    UNCLEAR = "It is unclear"
    NO = "No"


def whether_they_reproduce(tests: Sequence[Comparison]) -> Reproduces:
    likely, placed = likely_values(tests)
    if count(tests, Verdict.DIFFERS) > _BY_CHANCE * len(tests):
        return Reproduces.NO
    if count(tests, Verdict.EQUIVALENT) > len(tests) / 2:
        return Reproduces.YES
    are_mostly_likely = placed > 0 and placed - likely <= 2 * _BY_CHANCE * placed
    return Reproduces.PLAUSIBLY if are_mostly_likely else Reproduces.UNCLEAR


def count(cells: Sequence[Comparison], verdict: Verdict) -> int:
    return sum(cell.verdict == verdict for cell in cells)


def so_many(some: int, total: int) -> str:
    return "none" if some == 0 else "all" if some == total else str(some)


def agreement(tests: Sequence[Comparison]) -> str:
    """How these counts stand to ours. The noisy ones are what remains."""
    equivalent, differing = count(tests, Verdict.EQUIVALENT), count(tests, Verdict.DIFFERS)
    clauses = []
    if equivalent:
        clauses.append(f"{'one is' if equivalent == 1 else f'{equivalent} are'} {WITHIN_THE_MARGIN}")
    if differing:
        clauses.append("one differs from ours" if differing == 1 else f"{differing} differ from ours")
    noisy = len(tests) - equivalent - differing
    if noisy == len(tests):
        clauses.append("all are too noisy to tell")
    elif noisy:
        clauses.append("one is too noisy to tell" if noisy == 1 else "the rest are too noisy to tell")
    return f"of the {len(tests)} iteration counts that we fitted no setting to, {listed(clauses)}"


def times(lead: Lead) -> str:
    """With the digits that its interval supports, and a word if unfinished runs make it a bound."""
    words = {(True, False): "at least ", (False, True): "at most ", (True, True): "roughly "}
    return f"{words.get((lead.may_be_higher, lead.may_be_lower), '')}{claims.rounded(lead.ratio)}×"


def is_shown_to_lose(lead: Lead) -> bool:
    """Whether the rival needs less than the leader, beyond chance."""
    return lead.ratio.interval()[1] < 1 and not lead.may_be_higher
