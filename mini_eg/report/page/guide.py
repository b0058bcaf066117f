"""The README of the results folder, which leads from each table and figure of a paper to ours."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from mini_eg.report.page import findings, sections
from mini_eg.report.page.sections import Section
from mini_eg.report.tables import markdown_text
from mini_eg.report.writer import Block

FILE = "results/README.md"
_OPENING = """\
# A guide to the results

Begin with [the scorecard](scorecard.md), which says what to believe of each paper and judges every claim.
[The page](report.html) shows all the tables and figures together. Below, each goes by its number in its
paper.

A link leads to a table in Markdown or to a figure in PNG. Under the same name you will find the figure in
PDF, and the table in CSV and, unless it is mostly prose, in LaTeX.
"""
_FINDINGS = {
    findings.FINDINGS: "What to believe of each paper",
    findings.MAIN_CLAIMS: "The main claims, with what we measure",
    findings.FURTHER_FINDINGS: "Further findings",
}


def text(shown: Sequence[Section], verdicts: Sequence[Block], out: Path) -> str:
    paragraphs = [_OPENING]
    for part, members in groupby(shown, lambda section: section["part"]):
        rows = [_row(section, out) for section in members]
        paragraphs.append(_table(part, ["Subject", "Ours", "Verdicts"], rows))
    rows = [["Every published iteration count, with its verdict", "[iteration_counts](iteration_counts.md)"]]
    rows += [
        [markdown_text(_subject(block)), _links(block["files"], out)]
        for block in verdicts
        if "files" in block
    ]
    paragraphs.append(_table("Across the papers", ["Subject", "Ours"], rows))
    return "\n".join(paragraphs)


def _row(section: Section, out: Path) -> list[str]:
    files = sections.files_of(section["shown"])
    verdicts = [file for file in files if Path(file).stem.endswith(("_published", "_claims"))]
    ours = _links((file for file in files if file not in verdicts), out)
    on_the_page = f"[on the page](report.html#{quote(section['name'])})"
    return [markdown_text(section["title"]), ours or on_the_page, _links(verdicts, out)]


def _subject(block: Block) -> str:
    """The opening words of its caption."""
    caption = block["table"]["caption"] if "table" in block else block["caption"]
    return _FINDINGS.get(block.get("name", "")) or caption.partition(". ")[0].partition(", ")[0].rstrip(".")


def _links(files: Iterable[str], out: Path) -> str:
    links = []
    for path in (Path(file) for file in files if (out / file).exists()):
        name = markdown_text(path.stem)
        if path.suffix == ".md":
            links.append(f"[{name}]({quote(path.name)})")
        elif path.suffix == ".png":
            links.append(f"[{name} (figure)](../figures/{quote(path.name)})")
    return ", ".join(links)


def _table(heading: str, columns: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), *rows)]
    return f"## {markdown_text(heading)}\n\n" + "\n".join(lines) + "\n"
