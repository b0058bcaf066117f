"""The tables of verdicts across experiments: on the claims, and on the published numbers."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from mini_eg.report import tables
from mini_eg.report.columns import CellMaker, Column, blocks_of, each, field, table_of
from mini_eg.report.items import Entry, Item, Table
from mini_eg.report.manifest import Section
from mini_eg.report.tables import number
from mini_eg.report.verdict_tables import tally_by_fit
from mini_eg.verdicts import pooling
from mini_eg.verdicts.assessment import Assessment
from mini_eg.verdicts.claims import rules
from mini_eg.verdicts.statistics import equivalence, percentiles
from mini_eg.verdicts.words import Verdict

# Whose verdict it is: ours, or one that a report function gave.
COMPUTED, TYPED = "our rules", "its author's statement, not judged by mini_eg"
_OF_A_CLAIM = [
    *("experiment", "id", "where", "says", "note", "verdict", "why", "part", "part_verdict", "part_why"),
    *("measured", "published", "times", "source", "effect", "low", "high", "is_weakest", "judged_by"),
]
_OF_A_COUNT = [
    *("experiment", "case", "label", "verdict", "why", "inferred", "source", "paper", "ours", "trials"),
    *("ratio", "low", "high", "percentile", "among", "judged_by"),
]


@dataclass
class Scorecard:
    """What the config's `scorecard` function gives. `opening` and `further` are findings, in Markdown."""

    frames: Assessment
    opening: str
    further: str
    on_claims: Callable[[], Iterable[Item]]
    on_numbers: Callable[[], Iterable[Item]]


def iteration_counts(published: pd.DataFrame) -> pd.DataFrame:
    """The published counts that we have runs for."""
    return published[(published["measure"] == "itr") & (published["trials"] > 0)]


def computed_rows(frames: Assessment) -> tuple[list[Any], list[Any]]:
    """A section's `claims` and `counts`."""
    claims, counts = frames.claims, iteration_counts(frames.published)
    return (
        claims.assign(judged_by=COMPUTED)[_OF_A_CLAIM].to_dict("records"),
        counts.assign(judged_by=COMPUTED)[_OF_A_COUNT].to_dict("records"),
    )


def typed_claim(experiment: str, claim: dict[str, Any]) -> dict[str, Any]:
    """A section's row for the fields of a `Claim`."""
    named = {"experiment": experiment, "says": claim["statement"], "part_verdict": claim["verdict"]}
    return claim | named | {"id": "", "why": "", "part_why": "", "is_weakest": True, "judged_by": TYPED}


def typed_count(experiment: str, count: dict[str, Any]) -> dict[str, Any]:
    """A section's row for the fields of a `Comparison`."""
    named = {"label": count["method"], "paper": count["published"], "ours": count["measured"]}
    return count | named | {"experiment": experiment, "why": count["detail"], "judged_by": TYPED}


def claims_of(sections: Sequence[Section]) -> pd.DataFrame:
    rows = [row for section in sections for row in section.claims]
    return pd.DataFrame(rows, columns=_OF_A_CLAIM).astype({"is_weakest": bool})


def counts_of(sections: Sequence[Section]) -> pd.DataFrame:
    return pd.DataFrame([row for section in sections for row in section.counts], columns=_OF_A_COUNT)


def judged_by(rows: pd.DataFrame, judge: str) -> pd.DataFrame:
    return rows[rows["judged_by"] == judge]


def by_claim(parts: pd.DataFrame) -> list[list[Any]]:
    return blocks_of(parts, "experiment", "id")


def totals(parts: pd.DataFrame) -> str:
    """Each claim counts once, however many parts it has."""
    counts = Counter(parts.loc[parts["is_weakest"], "verdict"])
    listed = "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict])
    return f"{counts.total()} claims, each as strong as its weakest part ({listed})."


def texts(claims: pd.DataFrame, opening: str, further: str) -> dict[str, str]:
    """By the file's ending. The findings stand before and after the claims."""
    computed, typed = judged_by(claims, COMPUTED), judged_by(claims, TYPED)
    chapters = {
        "What to believe": opening,
        "The claims": tables.to_markdown(_for_reading(computed)) if len(computed) else "",
        "Further findings": further,
        "Authors' statements": tables.to_markdown(statements_table(typed)) if len(typed) else "",
    }
    text = "\n".join(f"## {heading}\n\n{body}" for heading, body in chapters.items() if body)
    return {"csv": tables.to_csv(_with_every_field(claims)), "md": text}


def _texts(**headings: str) -> list[Column[Any]]:
    """For each column of the frame, its heading."""
    return [Column(heading, field(name)) for name, heading in headings.items()]


def _rounded(name: str, digits: str, layout: str) -> CellMaker[Any]:
    """In the CSV too, where further digits would only record the processor's rounding."""
    return each(lambda row: number(float(format(getattr(row, name), digits)), layout))


def _with_every_field(claims: pd.DataFrame) -> Table:
    columns = [
        *_texts(experiment="Experiment", where="Where", says="Claim", part_verdict="Verdict"),
        *_texts(measured="Measured", times="Our times", source="Runs", part="Part"),
        *_texts(published="The paper's table", note="Note"),
        *(Column(name.capitalize(), _rounded(name, ".4g", "g")) for name in ("effect", "low", "high")),
        *_texts(verdict="Verdict on the claim", judged_by="Judged by"),
        *_texts(id="Id", part_why="Why", why="Why on the claim"),
    ]
    return table_of("", columns, blocks_of(claims), text_columns=2)


def _once(cell: Callable[[Any], Entry | str]) -> CellMaker[Any]:
    """Only in the first row of a claim."""
    return lambda parts: [cell(parts[0]), *[""] * (len(parts) - 1)]


def _on_the_parts(parts: list[Any]) -> list[str]:
    return [f"{row.part_verdict} ({row.part_why})" if len(parts) > 1 else "" for row in parts]


def _for_reading(parts: pd.DataFrame) -> Table:
    columns: list[Column[Any]] = [
        Column("Where", _once(lambda row: row.where or row.experiment)),
        Column("Claim", _once(lambda row: f"{row.says} (Our note: {row.note})" if row.note else row.says)),
        Column("Verdict", _once(lambda row: Entry(row.verdict, bold=True))),
        Column("Why", _once(lambda row: row.why)),
        Column("Part", field("part")),
        Column("On the part", _on_the_parts),
        *_texts(measured="Measured", published="The paper's table", times="Our times", source="Runs"),
    ]
    return table_of(totals(parts), columns, by_claim(parts), len(columns), notes=[rules.RULE])


def statements_table(typed: pd.DataFrame) -> Table:
    columns = [
        *_texts(experiment="Experiment", where="Where"),
        Column("Claim", each(lambda row: f"{row.says} {row.note}".strip())),
        *_texts(part="Part", verdict="Its author's verdict", measured="Its author's evidence"),
    ]
    caption = "Each of these is its author's statement, from a report function. mini_eg has not judged them."
    return table_of(caption, columns, blocks_of(typed), len(columns))


def _figure(value: float) -> Entry:
    return number(value, ".2e" if abs(value) < 1 else ".1f")


def numbers_table(numbers: pd.DataFrame, what: str, **more: Any) -> Table:
    """`more` has any other fields of the `Table`."""
    computed = judged_by(numbers, COMPUTED)
    columns = [
        *_texts(experiment="Experiment", case="Problem", label="Method", verdict="Verdict", why="Why"),
        *_texts(inferred="Inferred from it", source="Runs"),
        Column("Paper", each(lambda row: _figure(row.paper))),
        Column("Ours", each(lambda row: _figure(row.ours))),
        Column("Trials", field("trials")),
        *(Column(name.capitalize(), _rounded(name, ".3f", ".3f")) for name in ("ratio", "low", "high")),
        Column("Percentile", _rounded("percentile", ".1f", ".1f")),
        Column("Among", field("among")),
        Column("Judged by", field("judged_by"), shown=len(computed) < len(numbers), follows="Verdict"),
    ]
    sentences, notes = [tally_by_fit(computed, what)] if len(computed) else [], [equivalence.RULE]
    likely, placed = pooling.likely_values(pooling.held_out(computed))
    if placed:
        sentences.append(
            f"Of the tests, {placed} have a percentile, and {likely} of those are likely values."
        )
        notes.append(percentiles.RULE)
    if typed := len(numbers) - len(computed):
        sentences.append(f"Not counted, as the statements of report functions: {typed}.")
    return table_of(" ".join(sentences), columns, blocks_of(numbers), 7, notes=notes, is_prose=True, **more)
