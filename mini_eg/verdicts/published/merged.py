"""Merged cells, which a saved table leaves empty below their first line."""

from collections.abc import Iterator, Mapping, Sequence


def filled_down(lines: Sequence[Mapping[str, str]]) -> Iterator[dict[str, str]]:
    """For each line, the values that its empty cells surely take from above. Cells are given left to right.

    A column that begins empty may have each value in the middle of its lines. A merged cell also ends where
    one to its left does. Neither is filled.
    """
    merged = [name for name, cell in lines[0].items() if cell and not all(line[name] for line in lines)]
    above: dict[str, str] = {}
    for line in lines:
        is_new_block = False
        for name in merged:
            if line[name]:
                is_new_block = is_new_block or line[name] != above.get(name)
                above[name] = line[name]
            elif is_new_block:
                above.pop(name, None)
        yield {name: value for name, value in above.items() if not line[name]}
