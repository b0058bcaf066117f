"""How a folder's own runs, and the verdicts on them, compare with the reference's."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from mini_eg.checks import Array
from mini_eg.frames.runs import grouped
from mini_eg.frames.sample import Sample
from mini_eg.harness import reference
from mini_eg.report.page.scorecard import iteration_counts
from mini_eg.report.tables import listed
from mini_eg.verdicts.assessment import Assessment
from mini_eg.verdicts.statistics.digits import span

_OTHER_PROCESSOR = (
    "That is expected with another kind of processor or other libraries, which round differently, since "
    "these methods can amplify a rounding error."
)
_OTHER_CODE = "The code has changed since the reference was made."


@dataclass(frozen=True)
class Counts:
    """The iterations of each sample's runs, ours in the first column and the reference's in the second."""

    pairs: dict[Sample, Array]

    @classmethod
    def of(cls, samples: Iterable[Sample]) -> "Counts":
        """Of those that ran here with the reference's settings and seeds."""
        own, pairs = [sample for sample in samples if not sample.is_reference], {}
        for sample in own:
            theirs = reference.iterations()
            expected = [theirs.get((sample.settings, seed), np.nan) for seed in sample["seed"]]
            both = np.column_stack((sample["itr"].astype(float), expected))
            if len(both := both[np.isfinite(both).all(axis=1)]):
                pairs[sample] = both
        return cls(pairs)

    @property
    def differing(self) -> list[Sample]:
        return [sample for sample, both in self.pairs.items() if (both[:, 0] != both[:, 1]).any()]

    def paragraphs(self) -> list[str]:
        if not self.pairs:
            return []
        if differing := self.differing:
            return [" ".join(self._on_differences(differing))]
        runs = sum(map(len, self.pairs.values()))
        return [f"This machine against the reference: {runs} of {runs} runs take exactly as many iterations."]

    def _on_differences(self, differing: list[Sample]) -> Iterator[str]:
        moved = [*grouped(differing, lambda sample: sample.method_label)]
        if exact := [label for label in grouped(self.pairs, lambda s: s.method_label) if label not in moved]:
            yield f"Every run of {listed(exact)} takes exactly as many iterations as the reference's."
        yield f"Some runs of {listed(moved)} differ from the reference's."
        is_same_code = {sample["key"][0] for sample in differing} <= {*reference.rows()["key"]}
        yield _OTHER_PROCESSOR if is_same_code else _OTHER_CODE
        totals = (self.pairs[sample].sum(axis=0) for sample in differing)
        ratios = [max(ours, 1) / max(theirs, 1) for ours, theirs in totals]
        yield f"Where they differ, their means are {span(ratios)} times the reference's."


def moved_verdicts(ours: Assessment, theirs: Assessment) -> str:
    """Whether the verdicts on this folder's runs are those on the reference's."""
    claims = _side_by_side(ours.claims.query("is_weakest"), theirs.claims.query("is_weakest"), ["id"])
    counts = _side_by_side(
        iteration_counts(ours.published), iteration_counts(theirs.published), ["case", "label"]
    )
    moved_claims, moved_counts = (
        rows[rows["verdict"] != rows["verdict_before"]] for rows in (claims, counts)
    )
    opening = (
        f"Beside the reference, the verdict moves on {len(moved_claims) or 'none'} of the {len(claims)} "
        f"claims, and on {len(moved_counts) or 'none'} of the {len(counts)} iteration counts."
    )
    moves = (
        f"“{c.says}” goes from “{c.verdict_before}” to “{c.verdict}”." for c in moved_claims.itertuples()
    )
    return " ".join([opening, *moves])


def _side_by_side(ours: pd.DataFrame, theirs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    return ours.merge(theirs, on=["experiment", *keys], suffixes=("", "_before"))
