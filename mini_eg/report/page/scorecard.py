"""The tables of verdicts: on the claims, and on the published numbers."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from mini_eg.report import tables
from mini_eg.report.items import Claim, Comparison, Entry, Table, TableRow
from mini_eg.report.tables import number
from mini_eg.verdicts.claims import checks as claim_rules
from mini_eg.verdicts.statistics import equivalence, percentiles
from mini_eg.verdicts.words import Verdict

# Whose verdict it is: ours, or one that a report function gave.
COMPUTED, TYPED = "our rules", "its author's statement, not judged by mini_eg"


def tally(verdicts: Iterable[Verdict]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) or "none"


def tally_by_fit(cells: Sequence[Comparison], what: str) -> str:
    """A number that a setting was fitted to is no test of it, so those stand apart, and come last."""
    fitted = [cell.verdict for cell in cells if cell.inferred]
    tests = [cell.verdict for cell in cells if not cell.inferred]
    if not fitted:
        return f"The {what}, {len(cells)} in all: {tally(tests)}."
    return (
        f"The {what} that test the settings, {len(tests)} in all: {tally(tests)}. "
        f"The {len(fitted)} that settings were fitted to, which confirm nothing: {tally(fitted)}."
    )


def by_statement(claims: list[Claim]) -> list[list[Claim]]:
    """The parts of each claim. One that is not split stands alone."""
    groups = groupby(claims, lambda claim: (claim.experiment, claim.statement) if claim.part else id(claim))
    return [[*parts] for _, parts in groups]


def overall(parts: Sequence[Claim]) -> Verdict:
    return claim_rules.overall([part.verdict for part in parts])


def totals(claims: list[Claim]) -> str:
    """Each claim counts once, however many parts it has."""
    verdicts = [overall(parts) for parts in by_statement(claims)]
    counts = Counter(verdicts)
    listed = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict])
    return f"{len(verdicts)} claims, each as strong as its weakest part ({listed})."


def texts(claims: list[Claim], findings: str, further_findings: str) -> dict[str, str]:
    """By the file's ending. The findings are Markdown. They stand before and after the claims."""
    computed = [claim for claim in claims if claim.is_computed]
    typed = [claim for claim in claims if not claim.is_computed]
    sections = {
        "What to believe": findings,
        "The claims": tables.to_markdown(_for_reading(computed)) if computed else "",
        "Further findings": further_findings,
        "Authors' statements": tables.to_markdown(statements_table(typed)) if typed else "",
    }
    text = "\n".join(f"## {heading}\n\n{body}" for heading, body in sections.items() if body)
    return {"csv": tables.to_csv(_with_every_field(computed, typed)), "md": text}


def _with_every_field(computed: list[Claim], typed: list[Claim]) -> Table:
    def row(c: Claim, on_the_claim: Verdict, judge: str) -> TableRow:
        return [
            *(c.experiment, c.where, c.statement, c.verdict, c.measured, c.times, c.source),
            *(c.part, c.published, c.note),
            *(number(float(f"{value:.4g}")) for value in (c.effect, c.low, c.high)),
            *(on_the_claim, judge),
        ]

    columns = ["Experiment", "Where", "Claim", "Verdict", "Measured", "Our times", "Runs"]
    columns += ["Part", "The paper's table", "Note", "Effect", "Low", "High"]
    columns += ["Verdict on the claim", "Judged by"]
    rows = [row(claim, claim.verdict, TYPED) for claim in typed]
    rows += [row(part, overall(parts), COMPUTED) for parts in by_statement(computed) for part in parts]
    return Table("", columns, [rows])


def _for_reading(claims: list[Claim]) -> Table:
    """It gives each statement and its verdict once."""
    rows: list[TableRow] = []
    for parts in by_statement(claims):
        first = parts[0]
        statement = f"{first.statement} (Our note: {first.note})" if first.note else first.statement
        lead_in: TableRow = [first.where or first.experiment, statement, Entry(overall(parts), bold=True)]
        for c in parts:
            opening = lead_in if c is first else [""] * len(lead_in)
            own_verdict = c.verdict if len(parts) > 1 else ""
            rows.append([*opening, c.part, own_verdict, c.measured, c.published, c.times, c.source])
    columns = ["Where", "Claim", "Verdict", "Part", "On the part", "Measured"]
    columns += ["The paper's table", "Our times", "Runs"]
    return Table(totals(claims), columns, [rows], text_columns=len(columns), notes=[claim_rules.RULE])


def statements_table(typed: list[Claim]) -> Table:
    rows: list[TableRow] = [
        [c.experiment, c.where, f"{c.statement} {c.note}".strip(), c.part, c.verdict, c.measured]
        for c in typed
    ]
    return Table(
        "Each of these is its author's statement, from a report function. mini_eg has not judged them.",
        ["Experiment", "Where", "Claim", "Part", "Its author's verdict", "Its author's evidence"],
        [rows],
        text_columns=6,
    )


def comparison_table(cells: list[Comparison], what: str, suffix: str = "") -> Table:
    def figure(value: float) -> Entry:
        return number(value, ".2e" if abs(value) < 1 else ".1f")

    rows: list[TableRow] = [
        [
            *(c.experiment, c.case, c.method, c.verdict, c.detail, c.inferred, c.source),
            *(figure(c.published), figure(c.measured), str(c.trials)),
            *(number(round(value, 3), ".3f") for value in (c.ratio, c.low, c.high)),
            *(number(round(c.percentile, 1)), c.among, COMPUTED if c.is_computed else TYPED),
        ]
        for c in cells
    ]
    columns = ["Experiment", "Problem", "Method", "Verdict", "Why", "Inferred from it", "Runs"]
    columns += ["Paper", "Ours", "Trials", "Ratio", "Low", "High", "Percentile", "Among", "Judged by"]
    caption, notes = _caption_and_notes(cells, what)
    return Table(
        caption,
        columns,
        [rows],
        text_columns=7,
        notes=notes,
        suffix=suffix,
        is_prose=True,
        shown_after={"Judged by": "Verdict"},
        csv_only=["Judged by"] if all(cell.is_computed for cell in cells) else [],
    )


def _caption_and_notes(cells: list[Comparison], what: str) -> tuple[str, list[str]]:
    computed = [cell for cell in cells if cell.is_computed]
    sentences = [tally_by_fit(computed, what)] if computed else []
    notes = [equivalence.RULE]
    likely, placed = likely_values([cell for cell in computed if not cell.inferred])
    if placed:
        sentences.append(
            f"Of the tests, {placed} have a percentile, and {likely} of those are likely values."
        )
        notes.append(percentiles.RULE)
    if typed := len(cells) - len(computed):
        sentences.append(f"Not counted, as the statements of report functions: {typed}.")
    return " ".join(sentences), notes


def likely_values(cells: Sequence[Comparison]) -> tuple[int, int]:
    """How many of these are likely values, and how many have a percentile at all."""
    places = [cell.percentile for cell in cells if not math.isnan(cell.percentile)]
    return sum(map(percentiles.is_likely, places)), len(places)
