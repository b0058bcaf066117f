"""The rows of a LaTeX table, and the text of a cell without its markup."""

import re
from collections.abc import Iterator

from mini_eg.datasets.tables.parser import TextRow

DELIMITER = "&"

_ARGUMENT = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_COMMENT = re.compile(r"(?<!\\)%.*")
_LAYOUT = re.compile(
    rf"\\(?:begin|end|caption|label|c(?:midrule|line)|rowcolor|noalign)(?:{_ARGUMENT}|\[[^\]]*\]|\(\w*\))+"
    r"|\\(?:hline|(?:top|mid|bottom)rule|addlinespace|centering|end(?:first|last)?(?:head|foot))\b(?:\[[^\]]*\])?"
)
_ROW_END = re.compile(r"\\\\\*?(?:\[[^\]]*\])?|\\tabularnewline")
_CELL_END = re.compile(r"(?<!\\)&")
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,2}})\}}\s*{_ARGUMENT}")
_STYLE = re.compile(
    rf"\\multirow(?:\[\w\])?{_ARGUMENT}(?:\*|{_ARGUMENT})|\\(?:text|cell)?color(?:\[\w+\])?{_ARGUMENT}"
    r"|\\(?:text(?:bf|it|rm|tt|sc|sf)?|math(?:bf|rm|it|sf)|boldsymbol|bm|bf(?:series)?|it|rm|emph|underline"
    r"|num|mbox|left|right)(?![A-Za-z])|\\[()!]|\$"
)
_FRACTION = re.compile(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}")
_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_SYMBOLS = {
    **{"times": "×", "cdot": "·", "pm": "±", "ge": "≥", "geq": "≥", "ast": "*", "infty": "∞", "top": "T"},
    **dict.fromkeys(("|", "Vert", "lVert", "rVert"), "‖"),
    **dict.fromkeys(("dots", "ldots", "cdots"), "..."),
    **dict.fromkeys(",;: ", " "),
}


def is_table(text: str) -> bool:
    lines = [line for line in text.split("\n") if line.strip()]
    has_row_ends = any(DELIMITER in line and _ROW_END.search(line) for line in lines)
    return has_row_ends or all(DELIMITER in line for line in lines)


def rows(text: str) -> list[TextRow]:
    """A cell that spans several columns is followed by empty ones, as a spreadsheet saves it."""
    found = (TextRow(line, [*_cells(source)]) for line, source in _sources_of_rows(text))
    return [row for row in found if any(row.cells)]


def _sources_of_rows(text: str) -> list[tuple[int, str]]:
    has_row_ends = bool(_ROW_END.search(text))
    sources: list[tuple[int, str]] = []
    is_open = False
    for number, line in enumerate(text.split("\n"), 1):
        for i, piece in enumerate(_ROW_END.split(_LAYOUT.sub("", _COMMENT.sub("", line)))):
            is_open = is_open and i == 0
            if not (source := piece.strip()):
                continue
            # A long row is broken beside an ampersand. Any other line without a row's end is a title.
            if is_open and DELIMITER in (source[0], sources[-1][1][-1]):
                sources[-1] = sources[-1][0], sources[-1][1] + source
            else:
                sources.append((number, source))
            is_open = has_row_ends
    return sources


def _cells(source: str) -> Iterator[str]:
    for cell in _CELL_END.split(source):
        yield without_markup(_MULTICOLUMN.sub("", cell).strip().replace("~", " "))
        if span := _MULTICOLUMN.search(cell):
            yield from [""] * (int(span[1]) - 1)


def without_markup(cell: str) -> str:
    """A command that is no style and no known symbol leaves its name, so that `\\alpha` is `alpha`."""
    if "\\" not in cell and "$" not in cell and "{" not in cell:
        return cell
    text = _FRACTION.sub(r"\1/\2", _STYLE.sub("", cell))
    text = _COMMAND.sub(lambda command: _SYMBOLS.get(command[1], command[1]), text)
    return " ".join(re.sub("[{}]", "", text).split())
