"""The verdicts on one experiment, as tables, as figures and as lines for the terminal."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import pandas as pd

from mini_eg.frames.runs import Runs
from mini_eg.report import origin
from mini_eg.report.columns import Column, blocks_of, each, field, table_of
from mini_eg.report.items import Entry, Item, Table
from mini_eg.report.tables import MISSING, number
from mini_eg.verdicts import measures, pooling, single_runs
from mini_eg.verdicts.assessment import Assessment, assess
from mini_eg.verdicts.claims.wording import lead_text, remarks
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.statistics import equivalence
from mini_eg.verdicts.words import Agreement

# The terminal names so many of the numbers that differ, and of the rows that fit no case.
_MOST_NAMED = 5


def _mean(value: float) -> Entry:
    if abs(value) >= 10 or value == 0:
        return number(value, ".0f" if float(value).is_integer() else ".1f")
    return number(value, ".3g" if abs(value) >= 0.01 else ".2e")


def _as_printed(row: Any) -> Entry:
    if row.has_failed:
        return Entry("failed")
    entry = number(row.paper, ".10g")
    return replace(entry, text=f"≥ {entry.text}") if row.is_a_bound else entry


# Their headings are also the columns of `Study.published` and `Study.claims`.
PUBLISHED: list[Column[Any]] = [
    Column("case", each(lambda row: row.case or MISSING)),
    Column("method", each(lambda row: Entry(row.label, full_text=row.method))),
    Column("measure", field("measure")),
    Column("paper", each(_as_printed)),
    Column("ours", each(lambda row: _mean(row.ours))),
    *(Column(name, field(name, ".2f")) for name in ("ratio", "low", "high")),
    Column("verdict", field("verdict"), follows="measure"),
    Column("inferred", field("inferred"), follows="measure"),
    Column("percentile", field("percentile", ".0f")),
    Column("why", field("why"), follows="measure"),
    Column("exact", each(lambda row: "yes" if row.exact else ""), shown=False),
    Column("remark", field("remark"), follows="measure"),
    Column("variant", field("variant"), shown=False),
]
CLAIMS: list[Column[Any]] = [
    Column("says", field("says")),
    Column("verdict", field("verdict")),
    *(Column(name, field(name, ".3g"), shown=False) for name in ("effect", "low", "high")),
    *(Column(name, field(name)) for name in ("where", "part", "measured")),
    Column("why", field("why"), follows="verdict"),
    Column("id", field("id"), shown=False),
]


def tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[word]} {word}" for word in Agreement if counts[word]) or "none"


def tally_by_fit(numbers: pd.DataFrame, what: str) -> str:
    """A number that a setting was fitted to is no test of it, so those stand apart, and come last."""
    tests, fitted = pooling.held_out(numbers)["verdict"], pooling.fitted(numbers)["verdict"]
    if fitted.empty:
        return f"The {what}, {len(numbers)} in all: {tally(tests)}."
    return (
        f"The {what} that test the settings, {len(tests)} in all: {tally(tests)}. "
        f"The {len(fitted)} that settings were fitted to, which confirm nothing: {tally(fitted)}."
    )


class VerdictReport:
    def __init__(self, runs: Runs) -> None:
        self._runs, self._evidence = runs, Evidence(runs)

    @cached_property
    def frames(self) -> Assessment:
        return assess(self._evidence)

    @property
    def weakest_parts(self) -> pd.DataFrame:
        """A row for each claim."""
        return self.frames.claims[self.frames.claims["is_weakest"]]

    @property
    def _judged_numbers(self) -> pd.DataFrame:
        """Times are shown and never judged."""
        return self.frames.published[self.frames.published["measure"] != "tcpu"]

    def tables(self) -> Iterator[Table]:
        if len(self.frames.claims):
            yield self._claims_table()
        if len(self.frames.published):
            yield self._published_table()

    def on_claims(self, with_a_plot: bool = True) -> Iterator[Item]:
        if len(self.frames.claims):
            yield self._claims_table()
            if with_a_plot:
                # Imported here, so that a command that draws nothing does not wait for Matplotlib.
                from mini_eg.report.drawing import forest

                yield from forest.plot(self.frames.claims, "The claims", "claims")

    def on_numbers(self, with_a_plot: bool = True) -> Iterator[Item]:
        if len(self.frames.published):
            yield self._published_table()
            if with_a_plot:
                from mini_eg.report.drawing import parity

                by_measure = self._judged_numbers.query("trials > 0").groupby("measure", sort=False)
                panels = {measures.name_of(str(measure)): rows for measure, rows in by_measure}
                yield from parity.plot(panels, "means", "published")

    def _published_table(self) -> Table:
        return table_of(
            f"Our means beside the published ones. {self._tally()}",
            PUBLISHED,
            blocks_of(self.frames.published, "case"),
            text_columns=3,
            notes=[*self._rules_for_numbers(), *self.warnings()],
            remarks=self._origin(),
            suffix="published",
        )

    def _rules_for_numbers(self) -> Iterator[str]:
        are_single = self._judged_numbers.query("trials > 0")["is_single_run"]
        if are_single.any():
            yield single_runs.RULE
        if not (are_single.any() and are_single.all()):
            yield equivalence.in_words(self._runs.paper.trials)

    def _claims_table(self) -> Table:
        columns = [*CLAIMS, Column("details", each(self._details))]
        return table_of(
            "The claims, each with its weakest part, and what was measured of that with its 90% interval.",
            columns,
            blocks_of(self.weakest_parts),
            text_columns=len(columns),
            notes=[*dict.fromkeys(rule for rules in self.weakest_parts["rules"] for rule in rules)],
            remarks=self._origin(),
            suffix="claims",
            dispensable=[["details"], ["where"]],
        )

    def _details(self, weakest: Any) -> str:
        """What the paper's own table and our clock say of the weakest part, and how the other parts fare."""
        parts = self.frames.claims
        others = parts[(parts["id"] == weakest.id) & ~parts["is_weakest"]]
        sentences = [f"The paper's table: {weakest.published}"] if weakest.published else []
        if weakest.times:
            sentences.append(f"Our times: {weakest.times}.")
        sentences += [f"{row.part}: {row.part_verdict} ({row.part_why})." for row in others.itertuples()]
        return " ".join([*sentences, weakest.note]).strip()

    def _origin(self) -> list[str]:
        return [origin.note(self._runs)] if self._runs.samples else []

    def _tally(self) -> str:
        numbers = self._judged_numbers
        if numbers.empty:
            return "Times are not judged."
        exact = (numbers["exact"] & (numbers["verdict"] == Agreement.EQUIVALENT)).sum()
        return tally_by_fit(numbers, "published numbers") + (f" Exact: {exact}." if exact else "")

    def warnings(self) -> list[str]:
        """Of the rows of the published table that could not be used."""
        name, rows = self._evidence.table.name, self._evidence.unmatched_rows()
        found = [
            f"Warning: line {line} of {name} ({what}) is not compared: {why}."
            for line, what, why in rows[:_MOST_NAMED]
        ]
        if rest := rows[_MOST_NAMED:]:
            found.append(f"Warning: nor are {len(rest)} more lines of {name}, for the reasons in its table.")
        return found

    def lines(self) -> list[str]:
        """One for each claim, then the numbers' tally, why some have no verdict, and which differ."""
        found = [*map(_claim_in_short, self.weakest_parts.itertuples())]
        if len(self.frames.published):
            found.append(self._tally())
        numbers = self._judged_numbers
        unjudged = numbers[(numbers["verdict"] == Agreement.NOT_COMPARABLE) & (numbers["trials"] > 0)]
        reasons = Counter(unjudged["why"]).most_common(_MOST_NAMED)
        found += [f"not comparable ({count}): {why}." for why, count in reasons]
        offsets = numbers[numbers["offset"] != 0].drop_duplicates(["label", "measure"])
        found += [f"{row.label}, {row.measure}: {row.why}." for row in offsets.itertuples()]
        differing = numbers[numbers["verdict"] == Agreement.DIFFERS].head(_MOST_NAMED)
        return [*found, *map(_difference, differing.itertuples())]


def _claim_in_short(row: Any) -> str:
    if not row.part:
        return f"{row.verdict}: {row.says} [{row.why}]"
    if row.ratios is None:
        return f"{row.verdict}: {row.says} [{row.why}; {row.measured.rstrip('.')}]"
    evidence = f"[{row.why}; {row.part}: {lead_text(row.ratios.effect)}]"
    return " ".join([f"{row.verdict}: {row.says}", evidence, *remarks(row.ratios)])


def _difference(row: Any) -> str:
    ours, theirs = _mean(row.ours).text, _as_printed(row).text
    why = f" ({row.why})" if row.why else ""
    return f"differs: {row.label} on {row.case} has {row.measure} {ours}, where the paper has {theirs}{why}."
