"""The self-contained report page: a user's own experiments, the verdicts, and then the other experiments."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import jinja2
from markdown_it import MarkdownIt
from markupsafe import Markup

from mini_eg.report import output
from mini_eg.report.draft import Draft, table_context
from mini_eg.report.manifest import Manifest, Section
from mini_eg.report.page import formulas, guide, scorecard
from mini_eg.report.page.scorecard import COMPUTED, TYPED
from mini_eg.report.verdict_tables import tally_by_fit
from mini_eg.verdicts.claims import rules
from mini_eg.verdicts.words import Agreement


def write_page(manifest: Manifest, profile: str, hints: Sequence[str]) -> list[str]:
    """With the scorecard and the guide. Returns why any file was left as it was."""
    sections, papers = manifest.experiments, manifest.sections.get(output.PAPERS)
    verdicts = papers or Section(output.PAPERS)
    claims, counts = scorecard.claims_of([*sections, verdicts]), scorecard.counts_of([verdicts, *sections])
    count_table = scorecard.numbers_table(counts, "published iteration counts")
    draft = Draft()
    if len(claims) or len(counts):
        for kind, text in scorecard.texts(claims, verdicts.opening, verdicts.further).items():
            draft.add_text(f"results/scorecard.{kind}", text)
        draft.add_table(count_table, "iteration_counts")
    if papers:
        draft.add_text(guide.FILE, guide.text(sections, papers))
    computed, typed = scorecard.judged_by(claims, COMPUTED), scorecard.judged_by(claims, TYPED)
    html = _template().render(
        profile=profile,
        hints=hints,
        own=[section for section in sections if section.is_users or section.has_users_methods],
        built_in=[section for section in sections if not (section.is_users or section.has_users_methods)],
        part_of={section.name: section.part for section in sections},
        has_papers=papers is not None,
        papers=verdicts,
        claims=scorecard.by_claim(computed),
        totals=scorecard.totals(computed),
        rule=rules.RULE,
        statements=table_context(scorecard.statements_table(typed)) if len(typed) else None,
        count_table=table_context(count_table) if len(counts) else None,
    )
    draft.add_text("results/report.html", html)
    left = output.folder(manifest.out).write(output.PAGE, draft.files)
    # A folder may well have a README of its own, and the guide is not missed.
    return [reason for file, reason in left.items() if file != guide.FILE]


def overview(papers: Section) -> list[str]:
    """For the terminal: the tallies on the papers, and how these runs compare with the reference's."""
    claims, counts = scorecard.claims_of([papers]), scorecard.counts_of([papers])
    lines = [f"The papers make {scorecard.totals(claims)}"] if (claims["part"] != "").any() else []
    if len(compared := counts[counts["verdict"] != Agreement.NOT_COMPARABLE]):
        lines.append(tally_by_fit(compared, "iteration counts"))
    return lines + papers.against_reference


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    # This preset has tables, and escapes any HTML in the text.
    environment.filters["markdown"] = lambda text: Markup(MarkdownIt("js-default").render(text))
    environment.filters["with_formulas"] = formulas.caption_html
    return environment.from_string(Path(__file__).with_name("page.html").read_text(encoding="utf-8"))
