"""A small note at the foot of a figure, on what it leaves out. A figure is often seen without its caption."""

import textwrap
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from mini_eg.frames import comparable
from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.report.drawing import names, style
from mini_eg.report.tables import some_of

ALL_METHODS, ALL_CASES = "rivals=all draws all", "“cases: all” in “plots” draws all"
# The type's size in points, and in inches the height of a line and the margin at each side.
_SIZE, _LINE, _MARGIN = 6.5, 0.115, 0.06
_LONGEST_REASON = 100


def left_out(
    runs: Runs, shown: Collection[Sample], passed_over: Collection[Sample], for_all_cases: str = ALL_CASES
) -> list[str]:
    """Sentences on what a figure omits. It draws `shown`, and had no room for `passed_over`.

    `for_all_cases` tells the reader how to get the other cases.
    """
    whole, shown, passed_over = runs.part_of or runs, {*shown}, {*passed_over}
    ran = [*filter(comparable.has_run, whole.samples)]
    # The cases that the author did not ask for.
    passed_over |= {sample for sample in ran if sample.case not in runs.cases}
    sentences = [*_notes_on_omissions(shown, passed_over, for_all_cases)]
    if solved := [case for case, samples in runs.cases.items() if comparable.starts_solved(samples)]:
        sentences.append(f"The start already solves {some_of(solved)}.")
    hidden = [sample for sample in ran if sample not in shown]
    cases = {sample.case for sample in shown}
    blank = [sample for sample in hidden if sample not in passed_over and sample.case not in solved]
    sentences.append(without_values([names.of_method(s) if s.case in cases else s.case for s in blank]))
    if unsolved := sum(sample.unsolved.sum() for sample in hidden):
        sentences.append(f"Unsolved runs that are not drawn: {unsolved}; see the table.")
    return [*sentences, *on_the_store(runs)]


def _notes_on_omissions(shown: set[Sample], passed_over: set[Sample], for_all_cases: str) -> Iterator[str]:
    cases, labels = {sample.case for sample in shown}, {sample.label for sample in shown}
    if others := {sample.case for sample in passed_over} - cases:
        yield f"Shows only {len(cases)} of {len(cases | others)} cases; {for_all_cases}."
    rivals = {sample.label for sample in passed_over if sample.case in cases}
    if rivals - labels:
        yield f"Shows only {len(labels)} of {len(labels | rivals)} methods; {ALL_METHODS}."
    elif rivals:
        yield f"Some panels leave out methods; {ALL_METHODS}."


def without_values(missing: list[str]) -> str:
    """A sentence on the methods or cases that cannot be drawn, as when a method's NF omits work."""
    return f"No comparable values for {some_of(missing)}; see the table." if missing else ""


def outside(figure: Figure) -> str:
    """A sentence that names the curves with points marked as outside the set, if there are any."""
    marks = (each for panel in figure.axes for each in panel.collections if each.get_gid() == style.OUTSIDE)
    if not (labels := dict.fromkeys(str(each.get_label()) for each in marks)):
        return ""
    return (
        f"The struck-out points of {some_of(labels)} lie outside the set in some runs. "
        "A value there wins nothing, since it may be better than the set allows."
    )


def on_the_store(runs: Runs) -> list[str]:
    """In short, that stored runs were left out or are old. One reason stands for all of its kind."""
    kinds: dict[str, str] = {}
    for omission in runs.left_out:
        kinds.setdefault(omission.kind, textwrap.shorten(str(omission), _LONGEST_REASON, placeholder="…"))
    is_whole = [*kinds.values()] == [*map(str, runs.left_out)]
    return [*kinds.values()] if is_whole else [*kinds.values(), "The table says more on that."]


def add(figure: Figure, sentences: Iterable[str]) -> None:
    """Append the sentences that the footnote lacks. The figure grows to make room, so call this last."""
    note = next((text for text in figure.texts if text.get_gid() == style.FOOTNOTE), None)
    earlier = note.get_text().splitlines() if note else []
    said = " ".join(earlier)
    if not (new := [text for text in map(style.plain, filter(None, sentences)) if text not in said]):
        return
    if note is None:
        look: dict[str, Any] = {"fontsize": _SIZE, "color": "#555555", "va": "bottom", "gid": style.FOOTNOTE}
        note = figure.text(_MARGIN, 0.03, "", transform=figure.dpi_scale_trans, in_layout=False, **look)
    text, room = style.caption(said, *new), (figure.get_figwidth() - 2 * _MARGIN) * figure.dpi
    for characters in range(int(25 * figure.get_figwidth()), 8, -4):
        note.set_text(textwrap.fill(text, characters, break_on_hyphens=False))
        if note.get_window_extent().width <= room:
            break
    lines = len(note.get_text().splitlines())
    _make_room(figure, _LINE * (lines - len(earlier)), _LINE * lines)


def _make_room(figure: Figure, added: float, taken: float) -> None:
    """Make the figure `added` inches taller, and keep its lowest `taken` inches for the footnote."""
    old, new = figure.get_figheight(), figure.get_figheight() + added
    figure.set_figheight(new)
    foot = taken
    for legend in figure.legends:
        if (box := legend.get_window_extent()).y0 / figure.dpi < taken + _LINE:
            # The layout keeps no room for a legend that has an anchor.
            legend.set_bbox_to_anchor((0, taken / new, 1, 1 - taken / new))
            foot = max(foot, taken + box.height / figure.dpi + _MARGIN)
    if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
        engine.set(rect=(0, foot / new, 1, 1 - foot / new))
        return
    # A user's figure, which may be laid out in any way.
    if engine:
        engine.execute(figure)
        figure.set_layout_engine("none")
    for panel in figure.axes:
        left, bottom, width, height = panel.get_position(original=True).bounds
        panel.set_position((left, (bottom * old + added) / new, width, height * old / new))
