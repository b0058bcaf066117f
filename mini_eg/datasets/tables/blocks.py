"""Cutting a table's text into blocks of whole rows, so that only one is being parsed at a time."""

from collections.abc import Iterator
from typing import NamedTuple

# In characters. The cells of the first block become Python strings, so it is short.
FIRST_BLOCK, LATER_BLOCKS = 2**18, 2**22
# Each column of each block has a fixed cost, so a wide table needs longer blocks.
FEWEST_FIRST_LINES, FEWEST_LATER_LINES = 8, 256
# A quoted cell may hold line breaks. One that seems longer than this comes from a stray quote.
LONGEST_CELL = 2**17


class Block(NamedTuple):
    """Whole lines of a file, with no line feed after the last, and their numbers."""

    text: str
    lines: range

    def from_line(self, line: int) -> "Block":
        return Block(self.text.split("\n", line - self.lines.start)[-1], range(line, self.lines.stop))


def split_blocks(text: str) -> Iterator[Block]:
    start, line = 0, 1
    size, fewest_lines = FIRST_BLOCK, FEWEST_FIRST_LINES
    while start < len(text):
        end = start
        for _ in range(fewest_lines):
            end = _end_of_line(text, end)
        end = _end_of_row(text, start, max(end, _end_of_line(text, start + size)))
        piece = text[start : end - (text[end - 1] == "\n")]
        lines = range(line, line + piece.count("\n") + 1)
        if piece and not piece.isspace():
            yield Block(piece, lines)
            size, fewest_lines = LATER_BLOCKS, FEWEST_LATER_LINES
        start, line = end, lines.stop


def _end_of_line(text: str, position: int) -> int:
    return text.find("\n", position) + 1 or len(text)


def _end_of_row(text: str, start: int, end: int) -> int:
    """The first end of a line, from `end` on, that is outside the quotes that opened after `start`."""
    if text.find('"', start, end) < 0:
        return end
    quotes, limit = text.count('"', start, end), min(end + LONGEST_CELL, len(text))
    while quotes % 2 and end < limit:
        start, end = end, _end_of_line(text, end)
        quotes += text.count('"', start, end)
    return end
