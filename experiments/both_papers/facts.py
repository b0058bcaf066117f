"""The figures that the papers' findings quote. A template calls these, and each may raise `Missing`."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from mini_eg.verdicts import measures, pooling
from mini_eg.verdicts.assessment import Assessment
from mini_eg.verdicts.claims import leads, timing
from mini_eg.verdicts.claims.leads import Pair
from mini_eg.verdicts.claims.parts import Lead, PartKey, pooled
from mini_eg.verdicts.evidence import Evidence, Missing
from mini_eg.verdicts.proportions import Proportion
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.words import Agreement

from .ratio_tables import all_proportions


class Counts(NamedTuple):
    """A tally of the published iteration counts that have a ratio to ours."""

    tests: int
    equivalent: int
    differing: int
    exact: int
    likely: int
    placed: int
    fitted: int
    fitted_exact: int
    reproduces: pooling.Reproduces


class Facts:
    def __init__(self, evidence: Mapping[str, Evidence], frames: Assessment) -> None:
        self._evidence, self._frames = evidence, frames

    def claim(self, claim_id: str) -> Any:
        """Its row of the frame `claims` that decides it."""
        return next(row for row in self._parts(claim_id) if row.is_weakest)

    def part(self, claim_id: str, measure: str, rival: str, label: str = "") -> Any:
        subject = PartKey(measure, rival, label)
        rows = [row for row in self._parts(claim_id) if row.ratios.subject == subject]
        if len(rows) != 1:
            raise LookupError(f"{len(rows)} parts of the claim {claim_id} have {subject}.")
        return rows[0]

    def _parts(self, claim_id: str) -> list[Any]:
        claims = self._frames.claims
        parts = claims[claims["id"] == claim_id]
        if parts["experiment"].nunique() != 1:
            raise LookupError(f"Exactly one of the papers' claims must have the id {claim_id!r}.")
        first, *others = parts.itertuples()
        if not first.part:
            raise Missing(first.why)
        return [first, *others]

    def counts(self, *tables: str, method: str = "") -> Counts:
        counts = self._counts(tables, method)
        tests, fitted = pooling.tests(counts), pooling.fitted(counts)
        if tests.empty:
            raise Missing("No count can be compared.")
        return Counts(
            len(tests),
            (tests["verdict"] == Agreement.EQUIVALENT).sum(),
            (tests["verdict"] == Agreement.DIFFERS).sum(),
            tests["exact"].sum(),
            *pooling.likely_values(tests),
            len(fitted),
            fitted["exact"].sum(),
            pooling.reproduces(counts),
        )

    def pooled_counts(self, table: str, method: str) -> Estimate:
        """Ours over the paper's, on the counts that no setting was fitted to."""
        if (ratio := pooling.pooled(pooling.held_out(self._counts([table], method)))) is None:
            raise Missing("No count can be compared.")
        return ratio

    def _counts(self, tables: Sequence[str], method: str) -> pd.DataFrame:
        for table in tables:
            self._evidence[table].require_all_runs()
        numbers = self._frames.published
        counts = numbers[numbers["experiment"].isin(tables) & (numbers["measure"] == "itr")]
        return counts[counts["method"] == method] if method else counts

    def pairs(self, experiment: str, rival: str, leader: str, **cases: Any) -> list[Pair]:
        chosen = {name: [value] for name, value in cases.items()}
        return leads.pairs(self._evidence[experiment], rival, [leader], chosen)

    def lead(self, pairs: Sequence[Pair], measure: str = measures.WORK) -> Lead:
        """The geometric mean over the pairs, beside the paper's own."""
        return pooled([leads.lead(*pair, measure) for pair in pairs])

    def lead_in_time(self, pair: Pair, plain_formulas: str = "") -> Estimate | None:
        """On our operators, or at the pace of the experiment `plain_formulas`. None without times."""
        if plain_formulas:
            return timing.on_plain_formulas([pair], "tcpu", self._evidence[plain_formulas])
        return leads.of_means(pair.rival, pair.leader, "tcpu")

    def mismatches(self) -> list[Proportion]:
        self._evidence["instance_spread"].require_all_runs()
        return [each for each in all_proportions(self._evidence) if each.is_mismatch]
