"""The self-contained report page: a user's own experiments, the verdicts, and then the other experiments."""

from itertools import takewhile
from pathlib import Path

import jinja2

from mini_eg.harness.files import write_atomically
from mini_eg.report.items import Claim, Comparison, Verdict
from mini_eg.report.page import scorecard
from mini_eg.report.page.sections import Section
from mini_eg.report.statistics import claims as claim_rules
from mini_eg.report.writer import Block, table_context, write_table

_CONFIRMED = Verdict.HOLDS, Verdict.ON_AVERAGE
_AGAINST = Verdict.PARTLY, Verdict.FAILS, Verdict.CONTRADICTED


def write_page(
    out: Path, sections: list[Section], verdicts: list[Block], profile: str, remarks: list[str]
) -> list[str]:
    """`verdicts` are those on the papers, and a section may add its own. Returns lines for the terminal."""
    claims = [Claim(**block["claim"]) for block in verdicts if "claim" in block]
    counts = [Comparison(**block["comparison"]) for block in verdicts if "comparison" in block]
    lines = _in_short(claims, counts, remarks)
    own_claims = [Claim(**claim | {"experiment": s["name"]}) for s in sections for claim in s["claims"]]
    claims = own_claims + claims
    counts += [
        Comparison(**count | {"experiment": s["name"]}) for s in sections for count in s["comparisons"]
    ]
    findings = next((block["table"] for block in verdicts if block.get("name") == scorecard.FINDINGS), None)
    count_table = scorecard.comparison_table(counts, "published iteration counts")
    if claims or counts:
        scorecard.write_scorecard(claims, findings, out / "results" / "scorecard")
        write_table(count_table, out / "results" / "iteration_counts")
    others = [block for block in verdicts if block.get("name") != scorecard.FINDINGS]
    on_claims = [*takewhile(lambda block: "comparison" not in block, others)]
    own = [section for section in sections if section.get("is_own") or section.get("own_methods")]
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
    html = template.render(
        own=own,
        built_in=[section for section in sections if section not in own],
        parts={section["name"]: section["part"] for section in sections},
        profile=profile,
        remarks=remarks,
        findings=findings and {"caption": findings["caption"], "papers": scorecard.by_paper(findings)},
        claims=scorecard.by_statement(claims),
        totals=scorecard.totals(claims),
        rule=claim_rules.RULE,
        on_claims=on_claims,
        on_counts=others[len(on_claims) :],
        count_table=table_context(count_table) if counts else None,
    )
    write_atomically(out / "results" / "report.html", html)
    return lines


def _in_short(claims: list[Claim], counts: list[Comparison], remarks: list[str]) -> list[str]:
    """Three short lines at most, on the papers."""
    lines = []
    if judged := [claim.verdict for claim in claims if claim.verdict != Verdict.NOT_COMPARABLE]:
        confirmed, against = (sum(verdict in kind for verdict in judged) for kind in (_CONFIRMED, _AGAINST))
        lines.append(
            f"The papers' claims, in {len(judged)} parts: {confirmed} hold, {against} fail at least in part, "
            f"and {len(judged) - confirmed - against} are ties or undecided."
        )
    if compared := [count.verdict for count in counts if count.verdict != Verdict.NOT_COMPARABLE]:
        lines.append(f"Their iteration counts: {scorecard.tally(compared)}.")
    news = [remark for remark in remarks if not remark.startswith("Warning")]
    return lines + [remark.split(". ")[0].rstrip(".") + "." for remark in news[:1]]
