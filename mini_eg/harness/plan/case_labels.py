"""Number the cases that would otherwise share a label in their experiment's table."""

from collections.abc import Iterable
from dataclasses import replace

from mini_eg.errors import InputError
from mini_eg.harness.cell import Cell
from mini_eg.harness.label import Label


def told_apart(cases: Iterable[list[Cell]]) -> list[Cell]:
    """Cases that differ only in what their labels leave out, such as tol, get a number each.

    Those that pose the same task share a row, unless that would put two cells in one place. A cell that
    comes twice is kept once, with the seeds of both.
    """
    cells: dict[str, Cell] = {}
    rows: dict[str, list[tuple[str, set[tuple[str, str]]]]] = {}
    for case in cases:
        new: dict[str, Cell] = {}
        for cell in case:
            if (earlier := cells.get(cell.settings)) is None:
                new.setdefault(cell.settings, cell)
            elif earlier.time_limit != cell.time_limit:
                raise InputError(
                    f"{cell.case} comes twice, and differs only in its time_limit. "
                    "Give each limit its own experiment."
                )
            elif earlier.seeds != cell.seeds:
                cells[cell.settings] = replace(earlier, seeds=tuple(sorted({*earlier.seeds, *cell.seeds})))
        if not new:
            continue
        first, places = case[0], {(cell.method.name, cell.variant) for cell in new.values()}
        namesakes = rows.setdefault(first.case, [])
        fitting = (
            i for i, (task, taken) in enumerate(namesakes) if task == first.task and not taken & places
        )
        if (number := next(fitting, len(namesakes))) == len(namesakes):
            namesakes.append((first.task, set()))
        namesakes[number][1].update(places)
        numbering = Label.written(f"({number + 1})" if number else "")
        for settings, cell in new.items():
            cells[settings] = replace(cell, case_label=cell.case_label + numbering)
    return list(cells.values())
