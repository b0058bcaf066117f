"""An author's caption, in which mathematics stands between dollar signs, for each format."""

import re
from collections.abc import Callable

from mini_eg.report.latex_text import latex_text

# As in Pandoc, no space lies just inside the signs and no digit follows, so "$5 or $6" is text.
_FORMULA = re.compile(r"(?<![\\$])\$(?!\s)((?:\\.|[^$\\])+)(?<!\s)\$(?!\d)")
# These would end the formula or the caption, define a command, or reach a file.
_NOT_MATHEMATICS = re.compile(
    r"(?<!\\)[%#&]|`|\^\^|\\[\\()\[\]]|\\(?:pdf|include|input|open|new|renew|make|every)[a-z]*"
    r"|\\(?:[egx]?def|let|read|write|immediate|catcode|csname|scantokens|special|begin|end|par)(?![a-z])",
    re.IGNORECASE,
)


def written(caption: str, text: Callable[[str], str], formula: Callable[[str], str]) -> str:
    """Pass each formula, without its dollar signs, through `formula`, and the rest through `text`."""
    caption = " ".join(caption.split())
    pieces, end = [], 0
    for match in _FORMULA.finditer(caption):
        if _is_mathematics(match[1]):
            pieces += [_with_its_spaces(caption[end : match.start()], text), formula(match[1])]
            end = match.end()
    return "".join([*pieces, _with_its_spaces(caption[end:], text)])


def _with_its_spaces(piece: str, text: Callable[[str], str]) -> str:
    """The writers of text trim it, but a space beside a formula must stay."""
    before, words, after = piece.partition(piece.strip()) if piece.strip() else (piece, "", "")
    return before + text(words) + after


def _is_mathematics(source: str) -> bool:
    depth = 0
    for brace in re.findall(r"\\.|[{}]", source):
        depth += {"{": 1, "}": -1}.get(brace, 0)
        if depth < 0:
            return False
    return depth == 0 and not _NOT_MATHEMATICS.search(source)


def latex_formula(source: str) -> str:
    """pdflatex takes a sign such as α only as a command."""
    signs = (sign if " " <= sign <= "~" else rf"\mbox{{{latex_text(sign)}}}" for sign in source)
    return f"${''.join(signs)}$"


def markdown_formula(source: str) -> str:
    """A viewer that sets no mathematics must find no tag and no link in it."""
    source = source.replace("<", r"\lt ").replace(">", r"\gt ").replace("](", "] (")
    return f"${source.strip()}$"
