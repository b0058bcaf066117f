"""The self-contained report page and its scorecard."""

from collections import Counter
from pathlib import Path

import jinja2

from mini_eg.harness.files import write_atomically
from mini_eg.report.items import Claim, Comparison, Entry, Table, TableRow, Verdict
from mini_eg.report.page.sections import Section
from mini_eg.report.statistics import claims as claim_rules
from mini_eg.report.statistics import equivalence
from mini_eg.report.tables import number
from mini_eg.report.writer import Block, table_context, write_table


def write_page(
    out: Path, sections: list[Section], verdicts: list[Block], profile: str, remarks: list[str]
) -> list[str]:
    """`verdicts` are those on the papers, and a section may add its own. Returns the scorecard in short."""
    claims = [Claim(**block["claim"]) for block in verdicts if "claim" in block]
    counts = [Comparison(**block["comparison"]) for block in verdicts if "comparison" in block]
    for section in sections:
        claims += [Claim(**claim | {"experiment": section["name"]}) for claim in section["claims"]]
        counts += [Comparison(**count | {"experiment": section["name"]}) for count in section["comparisons"]]
    scorecard, count_table = _scorecard(claims), comparison_table(counts, "published iteration counts")
    if claims or counts:
        write_table(scorecard, out / "results" / "scorecard")
        write_table(count_table, out / "results" / "iteration_counts")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    html = template.render(
        sections=sections,
        parts={section["name"]: section["part"] for section in sections},
        profile=profile,
        remarks=remarks,
        verdicts=verdicts,
        claims=claims,
        scorecard=scorecard,
        count_table=table_context(count_table) if counts else None,
    )
    write_atomically(out / "results" / "report.html", html)
    judged = [claim for claim in claims if claim.verdict != Verdict.NOT_COMPARABLE]
    lines = [f"{claim.verdict:>17}  {claim.experiment}: {claim.statement}" for claim in judged]
    return [*lines, scorecard.caption, count_table.caption, *remarks] if claims or counts else []


def tally(verdicts: list[Verdict]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) or "none"


def _scorecard(claims: list[Claim]) -> Table:
    rows: list[TableRow] = [
        [c.experiment, c.where, c.statement, c.verdict, c.measured, c.times, c.source] for c in claims
    ]
    counts = Counter(claim.verdict for claim in claims)
    totals = ", ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict])
    columns = ["Experiment", "Where", "Claim", "Verdict", "Measured", "Our times", "Runs"]
    return Table(
        f"{len(claims)} claims ({totals}).", columns, [rows], None, 7, [claim_rules.RULE], is_prose=True
    )


def comparison_table(cells: list[Comparison], what: str, suffix: str = "") -> Table:
    def figure(value: float) -> Entry:
        return number(value, ".2e" if abs(value) < 1 else ".1f")

    rows: list[TableRow] = [
        [
            *(c.experiment, c.case, c.method, c.verdict, c.detail, c.inferred, c.source),
            *(figure(c.published), figure(c.measured), str(c.trials)),
            *(number(round(value, 3), ".3f") for value in (c.ratio, c.low, c.high)),
        ]
        for c in cells
    ]
    caption = f"{len(cells)} {what}: {tally([c.verdict for c in cells])}."
    if fitted := [c.verdict for c in cells if c.inferred]:
        others = [c.verdict for c in cells if not c.inferred]
        caption += (
            f" We inferred a setting from {len(fitted)} of them ({tally(fitted)})."
            f" The other {len(others)} are the real test: {tally(others)}."
        )
    columns = ["Experiment", "Problem", "Method", "Verdict", "Why", "Inferred from it", "Runs"]
    columns += ["Paper", "Ours", "Trials", "Ratio", "Low", "High"]
    return Table(caption, columns, [rows], None, 7, [equivalence.RULE], suffix, is_prose=True)
