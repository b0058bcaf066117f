"""The findings that the page, the scorecard and the README open with, and those that follow the claims."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from mini_eg.report import tables
from mini_eg.report.items import Entry, Table, TableRow
from mini_eg.report.writer import Block

# The suffixes of three tables. The first and the last have the columns paper, topic and sentence.
FINDINGS, MAIN_CLAIMS, FURTHER_FINDINGS = "findings", "main_claims", "further_findings"
_MARKDOWN_WIDTH = 125

# A table as the page's template takes it.
Shown = dict[str, Any]


@dataclass(frozen=True)
class Findings:
    opening: Shown | None
    main_claims: Shown | None
    further: Shown | None

    @classmethod
    def among(cls, blocks: Iterable[Block]) -> "Findings":
        found = {block["name"]: block["table"] for block in blocks if is_one(block)}
        return cls(found.get(FINDINGS), found.get(MAIN_CLAIMS), found.get(FURTHER_FINDINGS))

    def opening_markdown(self) -> str:
        parts = [findings_markdown(self.opening)] if self.opening else []
        if self.main_claims:
            parts.append("### The main claims\n\n" + _table_markdown(self.main_claims))
        return "\n".join(parts)

    def further_markdown(self) -> str:
        return findings_markdown(self.further) if self.further else ""


def is_one(block: Block) -> bool:
    return block.get("name") in (FINDINGS, MAIN_CLAIMS, FURTHER_FINDINGS)


def by_paper(findings: Shown) -> dict[str, list[tuple[str, str]]]:
    """Each paper's topics and sentences."""
    papers: dict[str, list[tuple[str, str]]] = {}
    for row in (row for block in findings["blocks"] for row in block):
        paper, topic, sentence = (text for text, _ in row)
        papers.setdefault(paper, []).append((topic if topic.endswith("?") else f"{topic}.", sentence))
    return papers


def findings_markdown(findings: Shown) -> str:
    def wrapped(text: str, indent: str = "") -> str:
        return textwrap.fill(text, _MARKDOWN_WIDTH, subsequent_indent=indent, break_on_hyphens=False)

    paragraphs = [wrapped(findings["caption"])] if findings["caption"] else []
    for paper, sentences in by_paper(findings).items():
        items = (wrapped(f"- **{topic}** {sentence}", "  ") for topic, sentence in sentences)
        paragraphs += [f"### {paper}", "\n".join(items)]
    return "\n\n".join(paragraphs) + "\n"


def _table_markdown(shown: Shown) -> str:
    blocks: list[list[TableRow]] = [
        [[Entry(text, bold=bold) for text, bold in row] for row in block] for block in shown["blocks"]
    ]
    table = Table(shown["caption"], shown["columns"], blocks, text_columns=shown["text_columns"])
    return tables.to_markdown(table)
