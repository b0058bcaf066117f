"""From the cells of a paper's table to a row for each method and case."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mini_eg.datasets.numerals import detect_decimal, half_unit, is_missing, to_number, why_unusable
from mini_eg.datasets.options import READER_OPTIONS, parse_options
from mini_eg.datasets.tables.parser import TextRow
from mini_eg.datasets.text import quoted
from mini_eg.errors import DataError, unknown_name
from mini_eg.harness.plan.model import Paper
from mini_eg.verdicts import selection
from mini_eg.verdicts.measures import STORED, is_count
from mini_eg.verdicts.published import merged, text, typeset
from mini_eg.verdicts.published.columns import Layout, Results, layout_of
from mini_eg.verdicts.published.headings import METHOD, NOTES, Vocabulary
from mini_eg.verdicts.published.table import OTHER_NUMBERS, UNCOUNTED, PublishedRow, PublishedTable
from mini_eg.verdicts.starts import START

# What a remark begins with, where the paper's runs did not finish, and where its row is known to be wrong.
CAPPED, MISPRINT = "capped", "misprint"

_NO = ("no", "false", "0", "0.0")


class _Line(NamedTuple):
    """`keys` are the cells that are no results, by name. `results` has each column's numerals, by name."""

    number: int
    keys: dict[str, str]
    results: dict[Results, dict[str, str]]


def read(paper: Paper, options: Collection[str], metrics: Collection[str]) -> PublishedTable:
    """`options` and `metrics` are the experiment's: they say what the columns mean."""
    if paper.published is None:
        return PublishedTable()
    name = paper.published.name if isinstance(paper.published, Path) else "the published table"
    try:
        return replace(_table(paper, options, metrics), name=name)
    except DataError as error:
        raise _refusal(paper, str(error)) from None


def check(paper: Paper, options: Collection[str], metrics: Collection[str]) -> None:
    """Refuse a table that cannot be read in full. An unknown column may say that a row is of another case."""
    if unknown := read(paper, options, metrics).unknown_columns:
        raise _refusal(
            paper,
            f"the column {quoted(unknown[0])} is no measure, no metric and no option of a case. Rename it to "
            f"one of {', '.join(dict.fromkeys([*STORED, *metrics, *options]))}, or leave it out with "
            f"published: {{source: ..., ignore_columns: {list(unknown)}}}. The key rename gives a "
            f"column another name, as in rename: {{{unknown[0]}: itr}}.",
        )


def _refusal(paper: Paper, reason: str) -> DataError:
    return DataError(
        f"{paper.published if isinstance(paper.published, Path) else 'The published table'}: {reason}"
    )


def _table(paper: Paper, options: Collection[str], metrics: Collection[str]) -> PublishedTable:
    given = dict(paper.reader_options)
    vocabulary = Vocabulary(options, metrics, given.pop("rename", {}), given.pop("cells", ()))
    if misspelled := [key for key in given if key not in READER_OPTIONS]:
        raise unknown_name("reader option", misspelled[0], ("cells", "rename", *READER_OPTIONS))
    reader_options = parse_options(given)
    text_rows, delimiter = text.split(paper.published, reader_options)
    layout = layout_of(text_rows, vocabulary, reader_options.ignore_columns or ())
    text.refuse_shifted_cells(
        layout.header,
        layout.body,
        delimiter,
        numbers=[column.position for column in layout.results],
        notes=[i for i, name in layout.keys.items() if name in NOTES],
    )
    lines = [_line(row, layout) for row in layout.body]
    decimal = reader_options.decimal or detect_decimal(map(_numerals, lines), delimiter)
    rows = tuple(_rows(lines, layout.is_wide, vocabulary, decimal))
    unknown = tuple(
        dict.fromkeys(name for row in rows for name in row.case if name not in (*options, "case"))
    )
    if not unknown:
        _refuse_repeats(rows)
    names = (name for column in layout.results for name in column.names if name and name not in OTHER_NUMBERS)
    return PublishedTable("", rows, tuple(dict.fromkeys(names)), unknown)


def _line(row: TextRow, layout: Layout) -> _Line:
    cells = row.cells + [""] * (len(layout.header.cells) - len(row.cells))
    keys = {name: cells[i] for i, name in layout.keys.items()}
    results = {column: _by_name(row.line, cells[column.position], column) for column in layout.results}
    return _Line(row.line, keys, results)


def _by_name(line: int, cell: str, column: Results) -> dict[str, str]:
    """The numerals and marks of one cell. A single mark stands for all that the cell would hold."""
    parts = typeset.parts(cell)
    if len(parts) == 1 and (typeset.is_failure(parts[0]) or typeset.is_not_given(parts[0])):
        parts *= len(column.names)
    if len(parts) != len(column.names):
        raise DataError(
            f"line {line}, column {column.heading}: {quoted(cell)} is not of the form "
            f"{'/'.join(name or '-' for name in column.names)}. Put a dash for a missing number, or list "
            "what a cell holds in `cells`. If the column gives an option, name that in `rename`."
        )
    named = zip(column.names, parts, strict=True)
    return {name: part for name, part in named if name and not typeset.is_not_given(part)}


def _numerals(line: _Line) -> tuple[int, list[str]]:
    """The cells that may show the decimal mark. A comma in a start may divide its coordinates."""
    options = [cell for name, cell in line.keys.items() if name not in (METHOD, START, *NOTES)]
    results = [typeset.without_bound(part) for parts in line.results.values() for part in parts.values()]
    return line.number, options + results


def _rows(lines: list[_Line], is_wide: bool, vocabulary: Vocabulary, decimal: str) -> Iterator[PublishedRow]:
    places = [{name: cell for name, cell in line.keys.items() if name not in NOTES} for line in lines]
    _refuse_doubtful_renaming(places, vocabulary)
    from_above = merged.filled_down(places) if is_wide else ({} for _ in lines)
    above: dict[str, Sequence[Any]] = {}
    for line, place, taken in zip(lines, places, from_above, strict=True):
        renamed = {name: vocabulary.value_of(name, cell) for name, cell in (place | taken).items()}
        if None in renamed.values():
            continue
        cells = {name: cell for name, cell in renamed.items() if cell and not _is_blank(cell)}
        method = cells.pop(METHOD, "")
        case = {name: [_option_value(name, cell, decimal)] for name, cell in cells.items()}
        case_above = {name: value for name, value in above.items() if name not in case}
        above.update(case)
        shared = replace(_with_notes(line), case_above=case_above, merged=frozenset(taken))
        for (method_above, heading), columns in _groups(line, is_wide).items():
            row = replace(shared, method=method_above or method, case=_under(heading, case))
            yield _with_numbers(row, columns, decimal)


def _refuse_doubtful_renaming(places: list[dict[str, str]], vocabulary: Vocabulary) -> None:
    """Papers number their problems, and the same number may be a size or a start too."""
    columns: dict[str, str] = {}
    for name, cell in dict.fromkeys(item for place in places for item in place.items()):
        is_renamed = cell.isdecimal() and vocabulary.value_of(name, cell) == vocabulary.renamed(cell) != cell
        if is_renamed and columns.setdefault(cell, name) != name:
            raise DataError(
                f"rename has {cell}, which stands under both {columns[cell]} and {name}. Say which is meant, "
                f"as in rename: {{{columns[cell]}={cell}: ...}}."
            )


def _is_blank(cell: str) -> bool:
    return is_missing(cell) or typeset.is_not_given(cell)


def _groups(line: _Line, is_wide: bool) -> dict[tuple[str, str], dict[Results, dict[str, str]]]:
    """The line's results, by the method and case above them. A wide table has no row for empty ones."""
    groups: dict[tuple[str, str], dict[Results, dict[str, str]]] = {}
    for column, parts in line.results.items():
        if parts or not is_wide:
            groups.setdefault((column.method, column.case), {})[column] = parts
    return groups


def _under(heading: str, case: dict[str, list[Any]]) -> dict[str, list[Any]]:
    if not heading:
        return case
    return case | {"case": [", ".join([heading, *map(selection.text_of, case.get("case", ()))])]}


def _option_value(name: str, cell: str, decimal: str) -> Any:
    if name == START:
        # A start stays text, since 10 100 is two coordinates, and its digits say how it was rounded.
        has_decimal_commas = decimal == "," and not re.fullmatch(r"[(\[][^\s;]*", cell)
        start = re.sub(r"(?<=\d),(?=\d)", ".", cell) if has_decimal_commas else cell
        return start if re.match(r"[^\W\d]", start) else typeset.numeral(start)
    value = to_number(typeset.numeral(cell), decimal)
    return cell if value is None else value


def _with_notes(line: _Line) -> PublishedRow:
    inferred, remark = ("" if _is_blank(note := line.keys.get(name, "")) else note for name in NOTES)
    return PublishedRow(
        line.number,
        method="",
        case={},
        numbers={},
        inferred="" if inferred.casefold() in _NO else inferred,
        remark=remark,
        is_capped=remark.casefold().startswith(CAPPED),
        is_misprint=remark.casefold().startswith(MISPRINT),
    )


def _with_numbers(
    row: PublishedRow, columns: Mapping[Results, Mapping[str, str]], decimal: str
) -> PublishedRow:
    numbers, half_units, failed, is_capped = {}, {}, set(), row.is_capped
    for column, parts in columns.items():
        for name, part in parts.items():
            if typeset.is_failure(part):
                failed.add(name)
                continue
            numeral = typeset.without_bound(part) if is_count(name) else part
            is_capped = is_capped or numeral != part
            numbers[name] = _number(row.line, column.heading, name, numeral, decimal)
            half_units[name] = half_unit(numeral, decimal)
    failed_measures = frozenset(failed.difference(OTHER_NUMBERS))
    return replace(row, numbers=numbers, half_units=half_units, failed=failed_measures, is_capped=is_capped)


def _number(line: int, heading: str, name: str, cell: str, decimal: str) -> float:
    place = f"line {line}, column {heading}"
    cure = "Give one number, F for a failed run, or a dash. If the column has no results, use `rename`."
    if cell.casefold() in ("true", "false"):
        raise DataError(f"{place}: {quoted(cell)} is not a number. {cure}")
    value = to_number(cell, decimal)
    if value is None or not math.isfinite(value):
        raise DataError(f"{place}: {why_unusable(cell, decimal)} {cure}")
    if (is_count(name) or name == UNCOUNTED) and value < 0:
        raise DataError(f"{place}: a count cannot be {quoted(cell)}.")
    # Some papers mean the function's value by FVAL, and most the number of its evaluations.
    if name == "nf" and heading.casefold() != name and 0 < value < 1:
        raise DataError(f"{place}: nf cannot be {quoted(cell)}. Say what it is in `rename` or `cells`.")
    return value


def _refuse_repeats(rows: Sequence[PublishedRow]) -> None:
    first_lines: dict[object, int] = {}
    for row in rows:
        first = first_lines.setdefault((row.method, selection.describe(row.case)), row.line)
        if first != row.line:
            raise DataError(
                f"lines {first} and {row.line} are for the same method and case. Keep one row, with the "
                "paper's mean, or fill in what tells them apart."
            )
