"""Finding the delimiter, the title lines and the header at the start of a CSV file."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from mini_eg.datasets.numerals import is_text
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.tables.blocks import Block
from mini_eg.datasets.tables.parser import TextRow, is_comment, is_data, parse_rows
from mini_eg.datasets.text import numbered_lines, quoted
from mini_eg.errors import DataError

LABEL_NAMES = ("label", "target", "class")
# Commas and spaces come last, because they also occur inside the cells of the other kinds of file.
_DELIMITERS = "\t;|, "


@dataclass(frozen=True)
class Head:
    """A table's header and first rows of data. `rows` may be ragged, or padded with empty cells."""

    names: list[str] | None
    rows: list[TextRow]
    delimiter: str
    width: int
    header_line: int | None

    def misfit(self, row: TextRow) -> str | None:
        """The fault of a row with too few or too many cells, or None if the row fits."""
        if len(row.cells) >= self.width and not any(row.cells[self.width :]):
            return None
        norm = f"the header on line {self.header_line} has" if self.header_line else "most lines have"
        cure = "Complete or delete the line."
        if len(row.cells) > self.width:
            cure = "Quote any cell that holds the delimiter, or delete the line."
        return f"line {row.line} has {_filled_length(row)} values, but {norm} {self.width}. {cure}"


def read_head(block: Block, options: ReaderOptions) -> Head:
    delimiter = options.delimiter or detect_delimiter(block.text)
    filled = parse_rows(block, delimiter)
    rows, comments = list(filter(is_data, filled)), [row for row in filled if is_comment(row.cells[0])]
    if not rows:
        raise DataError("the file is empty, apart from comments and delimiters.")
    width = _most_common([_filled_length(row) for row in rows])
    if width == 1 and len(rows) > 2:
        raise DataError(
            f"line {rows[-1].line}: the lines are neither LIBSVM samples nor split into columns. "
            "If this is a table, set the option delimiter."
        )
    header, rows = _header_and_data(_below_titles(rows, width), comments, options.header)
    if not rows:
        raise DataError("the file is empty: it has text, but no rows of data.")
    if header is None:
        return Head(None, rows, delimiter, width, None)
    names = header.cells[: _filled_length(header)]
    if len(names) == width - 1 and _has_row_names(block, rows):
        names.insert(0, "")
    return Head(names, rows, delimiter, len(names), header.line)


def _below_titles(rows: list[TextRow], width: int) -> list[TextRow]:
    first = 0
    while first < len(rows) - 1 and _is_title(rows, first, width):
        first += 1
    return rows[first:]


def _header_and_data(
    rows: list[TextRow], comments: list[TextRow], has_header: bool | None
) -> tuple[TextRow | None, list[TextRow]]:
    if has_header is False:
        return None, rows
    if has_header or _has_header(rows):
        return rows[0], rows[1:]
    return _commented_header(comments, rows[0]), rows


def _has_row_names(block: Block, rows: list[TextRow]) -> bool:
    """Whether rows start with names, as from R's `write.table`: quoted, or words, or counting from 1."""
    firsts = [row.cells[0] for row in rows]
    if len(set(firsts)) < len(firsts):
        return False
    is_quoted = block.from_line(rows[0].line).text.lstrip().startswith('"')
    return is_quoted or all(map(is_text, firsts)) or firsts == [str(k + 1) for k in range(len(firsts))]


def detect_delimiter(text: str) -> str:
    if declared := re.match(r'"?sep=([^\n"])"?\n', text):  # Excel's way to state it
        return declared[1]
    sample = list(islice((line for _, line in numbered_lines(text) if not line.startswith("#")), 50))
    sample = [re.sub(r'"[^"]*"', "x", line).strip() for line in sample]
    for delimiter in _DELIMITERS:
        # A tab after each comma is padding.
        separator = re.compile(r"(?<![,;])\t" if delimiter == "\t" else re.escape(delimiter))
        if 2 * sum(bool(separator.search(line)) for line in sample) > len(sample):
            return delimiter
    return ","


def _most_common(lengths: list[int]) -> int:
    counts = Counter(lengths)
    return max(counts, key=lambda length: (counts[length], length))


def _filled_length(row: TextRow) -> int:
    """The length without the empty cells that spreadsheets pad a row with."""
    return next(i for i in range(len(row.cells), 0, -1) if row.cells[i - 1])


def _commented_header(comments: list[TextRow], first: TextRow) -> TextRow | None:
    """The header that `numpy.savetxt` writes: a comment just above the data, with a name for each column."""
    above = [row for row in comments if row.line < first.line]
    if not above:
        return None
    line, (start, *rest) = above[-1]
    names = [name for name in (start.lstrip("# "), *rest) if name]
    if start == "#" and len(names) < _filled_length(first):
        names.insert(0, "#")  # Here it is the name of a column of row numbers.
    return TextRow(line, names) if len(names) == _filled_length(first) and all(map(is_text, names)) else None


def _is_title(rows: list[TextRow], index: int, width: int) -> bool:
    """Whether a row is a title. The tests are narrow, so that a damaged first sample is not dropped."""
    row, below = rows[index], rows[index + 1 :]
    filled = [cell for cell in row.cells if cell]
    if not is_text(filled[0]) or any(filled[0] in other.cells[:1] for other in below):
        return False
    if len(filled) == 1:
        return True
    if _filled_length(row) == width:
        return False
    first_full = next((other for other in below if _filled_length(other) == width), None)
    if first_full and all(is_text(cell) for cell in first_full.cells if cell):
        return True
    return all(map(is_text, filled)) and abs(_filled_length(row) - width) > 1


def _has_header(rows: list[TextRow]) -> bool:
    first, *below = rows
    cells = first.cells[: _filled_length(first)]
    if all(is_text(cell) for cell in cells if cell):
        return True
    words = _unrepeated_words(cells, below)
    if any(word.lower() in LABEL_NAMES for word in words.values()):
        return True
    # Text above other text may be the name of a sample.
    over_numbers = [
        word for i, word in words.items() if below and not any(map(is_text, below[0].cells[i : i + 1]))
    ]
    if "y" in map(str.lower, over_numbers):
        return True
    if over_numbers:
        sign = f"it has {quoted(over_numbers[0])} among numbers"
    elif _counts_from_zero(cells):
        sign = "it counts 0, 1, 2"
    else:
        return False
    raise DataError(
        f"line {first.line} may be a header or a sample: {sign}. Set the option header to true or false."
    )


def _unrepeated_words(cells: list[str], below: list[TextRow]) -> dict[int, str]:
    """The words among `cells`, by column, that do not recur below. A word that recurs is a class."""
    return {
        i: cell
        for i, cell in enumerate(cells)
        if is_text(cell) and not any(row.cells[i : i + 1] == [cell] for row in below)
    }


def _counts_from_zero(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, which pandas writes above columns that have no names."""
    numbers = [cell for cell in cells if cell]
    return len(numbers) > 2 and numbers == [str(i) for i in range(len(numbers))]
