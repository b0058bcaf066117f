"""What to believe of each paper: its template of findings, filled with figures from the runs.

The words are written for the reference's verdicts. Each passage names those that it `rests_on`, and says so
where one has moved. A passage whose runs are missing is left out.
"""

import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from mini_eg.verdicts.claims.parts import Lead
from mini_eg.verdicts.claims.wording import published_figure
from mini_eg.verdicts.evidence import Missing
from mini_eg.verdicts.statistics import digits

from .count_tables import TABLES
from .facts import Facts

MOVED = "**These words no longer fit the runs:**"
_PAPERS = ("mini_extragradient", "eg_anderson")
_WIDTH = 125


def written(facts: Facts) -> tuple[str, str]:
    """In Markdown: the findings that open the page, and the further ones."""
    passages = _Passages()
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parents[1]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(facts=facts, tables=TABLES, papers=_PAPERS)
    environment.globals.update(finding=passages.finding, row=passages.row, rests_on=passages.rests_on)
    environment.filters.update(times=_times, figure=digits.figure, rounded=digits.rounded)
    environment.filters.update(with_interval=digits.with_interval, published_figure=published_figure)
    module: Any = environment.get_template("both_papers/findings.md").module
    return module.opening(), module.further()


class _Passages:
    """A template calls `finding` or `row` with a block, and `rests_on` inside that block."""

    def __init__(self) -> None:
        self._moved: list[str] = []

    def rests_on(self, subject: str, verdict: Any, expected: Any) -> str:
        if verdict != expected:
            self._moved.append(f"{subject} was “{expected}”, and is now “{verdict}”")
        return ""

    def finding(self, topic: str, caller: Callable[[], str]) -> str:
        if not (text := self._text(caller)):
            return ""
        return (
            textwrap.fill(f"- **{topic}** {text}", _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
            + "\n"
        )

    def row(self, caller: Callable[[], str]) -> str:
        return f"| {text} |\n" if (text := self._text(caller)) else ""

    def _text(self, block: Callable[[], str]) -> str:
        self._moved = []
        try:
            text = " ".join(block().split())
        except Missing:
            return ""
        return f"{text} {MOVED} {'; '.join(self._moved)}." if self._moved else text


def _times(lead: Lead) -> str:
    """With the digits that its interval supports, and a word if unfinished runs make it a bound."""
    words = {(True, False): "at least ", (False, True): "at most ", (True, True): "roughly "}
    return f"{words.get((lead.may_be_higher, lead.may_be_lower), '')}{digits.rounded(lead.ratio)}×"
