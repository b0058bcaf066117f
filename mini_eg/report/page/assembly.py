"""The self-contained report page: a user's own experiments, the verdicts, and then the other experiments."""

from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from mini_eg.report.items import Claim, Comparison, Table
from mini_eg.report.output import PAGE, Output
from mini_eg.report.page import findings, guide, scorecard
from mini_eg.report.page.findings import Findings
from mini_eg.report.page.sections import Section
from mini_eg.report.writer import Block, add_table, table_context
from mini_eg.verdicts.claims import checks as claim_rules
from mini_eg.verdicts.words import Verdict

_AGAINST = Verdict.PARTLY, *claim_rules.REFUTED


class Written(NamedTuple):
    """`lines` are for the terminal. `left` says, by file, why it could not be written."""

    lines: list[str]
    files: list[str]
    left: dict[str, str]


def write_page(
    out: Path, sections: list[Section], verdicts: list[Block], profile: str, remarks: list[str]
) -> Written:
    """`verdicts` are those on the papers, and a section may add its own."""
    papers_claims, papers_counts = _claims_in(verdicts), _counts_in(verdicts)
    claims = [*_claims_of(sections), *papers_claims]
    counts = [*papers_counts, *_counts_of(sections)]
    found = Findings.among(verdicts)
    count_table = scorecard.comparison_table(counts, "published iteration counts")
    output = Output()
    if claims or counts:
        _add_the_scorecard(claims, found, count_table, output)
    if verdicts:
        output.add(guide.FILE, guide.text(sections, verdicts, out))
    html = _template().render(
        **_experiments(sections),
        **_claims(claims),
        **_beside_the_verdicts(verdicts),
        profile=profile,
        has_papers=bool(verdicts),
        remarks=remarks,
        findings=found,
        by_paper=findings.by_paper,
        count_table=table_context(count_table) if counts else None,
    )
    output.add("results/report.html", html)
    left = output.write(PAGE, out)
    written = [file for file in output.files if file not in left]
    # A folder may well have a README of its own, and the guide is not missed.
    left.pop(guide.FILE, None)
    return Written(_in_short(papers_claims, papers_counts, remarks), written, left)


def _add_the_scorecard(claims: list[Claim], found: Findings, count_table: Table, output: Output) -> None:
    for kind, text in scorecard.texts(claims, found.opening_markdown(), found.further_markdown()).items():
        output.add(f"results/scorecard.{kind}", text)
    add_table(count_table, "iteration_counts", output)


def judged_in(blocks: list[Block]) -> list[Claim | Comparison]:
    return [*_claims_in(blocks), *_counts_in(blocks)]


def _claims_in(blocks: list[Block]) -> list[Claim]:
    return [Claim(**block["claim"]) for block in blocks if "claim" in block]


def _counts_in(blocks: list[Block]) -> list[Comparison]:
    return [Comparison(**block["comparison"]) for block in blocks if "comparison" in block]


def _claims_of(sections: list[Section]) -> list[Claim]:
    """Those that the experiments' report functions yielded."""
    return [Claim(**claim | {"experiment": s["name"]}) for s in sections for claim in s["claims"]]


def _counts_of(sections: list[Section]) -> list[Comparison]:
    return [Comparison(**count | {"experiment": s["name"]}) for s in sections for count in s["comparisons"]]


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))


def _experiments(sections: list[Section]) -> dict[str, Any]:
    own = [section for section in sections if section.get("is_own") or section.get("own_methods")]
    return {
        "own": own,
        "built_in": [section for section in sections if section not in own],
        "part_of": {section["name"]: section["part"] for section in sections},
    }


def _claims(claims: list[Claim]) -> dict[str, Any]:
    computed = [claim for claim in claims if claim.is_computed]
    typed = [claim for claim in claims if not claim.is_computed]
    return {
        "claims": [(scorecard.overall(parts), parts) for parts in scorecard.by_statement(computed)],
        "totals": scorecard.totals(computed),
        "statements": table_context(scorecard.statements_table(typed)) if typed else None,
        "rule": claim_rules.RULE,
    }


def _beside_the_verdicts(verdicts: list[Block]) -> dict[str, list[Block]]:
    """What comes before the first comparison is shown with the claims, and the rest with the counts."""
    others = [block for block in verdicts if not findings.is_one(block)]
    on_claims = [*takewhile(lambda block: "comparison" not in block, others)]
    return {"on_claims": on_claims, "on_counts": others[len(on_claims) :]}


def _in_short(claims: list[Claim], counts: list[Comparison], remarks: list[str]) -> list[str]:
    """The tallies on the papers, and how these runs compare with the reference's."""
    lines = []
    computed = [claim for claim in claims if claim.is_computed]
    whole = [scorecard.overall(parts) for parts in scorecard.by_statement(computed)]
    if judged := [verdict for verdict in whole if verdict != Verdict.NOT_COMPARABLE]:
        confirmed = sum(verdict in claim_rules.CONFIRMED for verdict in judged)
        against = sum(verdict in _AGAINST for verdict in judged)
        lines.append(
            f"The papers' {len(judged)} claims: {confirmed} confirmed, {against} refuted at least in part, "
            f"and {len(judged) - confirmed - against} tied or undecided."
        )
    if compared := [c for c in counts if c.is_computed and c.verdict != Verdict.NOT_COMPARABLE]:
        lines.append(scorecard.tally_by_fit(compared, "iteration counts"))
    return lines + [remark for remark in remarks if not remark.startswith("Warning")]
