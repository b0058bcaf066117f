"""The README of the results folder, which leads from each table and figure of a paper to ours."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from urllib.parse import quote

from mini_eg.report.draft import Block, files_of
from mini_eg.report.manifest import Section
from mini_eg.report.tables import markdown_text

FILE = "results/README.md"
_OPENING = """\
# A guide to the results

Begin with [the scorecard](scorecard.md), which says what to believe of each paper and judges every claim.
[The page](report.html) shows all the tables and figures together. Below, each goes by its number in its
paper.

A link leads to a table in Markdown or to a figure in PNG. Under the same name you will find the figure in
PDF, and the table in CSV and, unless it is mostly prose, in LaTeX.
"""


def text(sections: Sequence[Section], papers: Section) -> str:
    paragraphs = [_OPENING]
    for part, members in groupby(sections, lambda section: section.part):
        paragraphs.append(_table(part, ["Subject", "Ours", "Verdicts"], [*map(_row, members)]))
    rows = [["Every published iteration count, with its verdict", "[iteration_counts](iteration_counts.md)"]]
    rows += [[markdown_text(block["title"]), _links([block])] for block in papers.all_blocks]
    paragraphs.append(_table("Across the papers", ["Subject", "Ours"], rows))
    return "\n".join(paragraphs)


def _row(section: Section) -> list[str]:
    on_the_page = f"[on the page](report.html#{quote(section.name)})"
    verdicts = _links([*section.on_claims, *section.on_numbers])
    return [markdown_text(section.title), _links(section.blocks) or on_the_page, verdicts]


def _links(blocks: Iterable[Block]) -> str:
    links = []
    for path in map(Path, files_of(blocks)):
        name = markdown_text(path.stem)
        if path.suffix == ".md":
            links.append(f"[{name}]({quote(path.name)})")
        elif path.suffix == ".png":
            links.append(f"[{name} (figure)](../figures/{quote(path.name)})")
    return ", ".join(links)


def _table(heading: str, columns: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), *rows)]
    return f"## {markdown_text(heading)}\n\n" + "\n".join(lines) + "\n"
