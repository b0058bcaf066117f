"""One look for all figures, and one colour-blind-safe style for each method."""

import io
import itertools
import math
import textwrap
import zlib
from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.report import prominence
from mini_eg.report.latex_text import with_mathematics

# Okabe and Ito's palette without its yellow, and three of Tol's muted colours.
BLUE, ORANGE, GREEN, RED, SKY, PINK = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#56B4E9", "#CC79A7"
BLACK, GREY, INDIGO, WINE, OLIVE = "#000000", "#777777", "#332288", "#882255", "#999933"

# The methods that are drawn most often each have a colour of their own, so that they keep it in every figure.
_STYLES = {
    "auto": (BLACK, "*", "-"),
    "eg": (BLUE, "o", "-"),
    "eg_backtracked": (SKY, "8", ":"),
    "peg": (SKY, "v", "--"),
    "eg_plus": (BLUE, "P", "-."),
    "greedy_mini_eg": (ORANGE, "s", "--"),
    "random_mini_eg": (OLIVE, "d", ":"),
    "watchdog_max": (RED, "^", "-"),
    "block_mini_eg": (GREEN, "h", "-."),
    "double_mini_eg": (OLIVE, "H", "--"),
    "eag_c": (GREEN, "<", "--"),
    "eag_v": (ORANGE, ">", "-."),
    "feg": (PINK, "D", "-"),
    "feg_a": (INDIGO, "p", "--"),
    "s_feg": (WINE, "X", "-"),
    "korpelevich": (BLUE, "s", "--"),
    "eg_anderson": (WINE, "D", "-."),
    "anderson": (GREEN, "v", "-"),
    "ipca": (ORANGE, "P", "-"),
    "ipa_l": (SKY, "<", "-."),
    "semismooth_newton": (INDIGO, "h", "-"),
    "agraal": (ORANGE, "p", "-"),
    "fbf": (GREEN, "o", ":"),
    "forb": (ORANGE, "v", ":"),
    "arg": (GREY, ">", "-"),
    "fast_ogda": (RED, "o", "--"),
    "restarted_halpern": (WINE, "^", "--"),
    "flex": (OLIVE, "*", "-"),
    "newton": (INDIGO, "d", "-."),
    "piqp": (GREEN, "D", "--"),
    "lemke": (PINK, "<", ":"),
    "df_sane": (PINK, "X", "--"),
    "scipy_anderson": (GREY, "d", "-."),
    "scikit_learn": (INDIGO, "P", ":"),
    "sgda": (GREY, "v", ":"),
    "seg": (GREEN, "^", "--"),
    "speg": (ORANGE, "<", "-."),
    "vr_eg": (INDIGO, "o", "-"),
    "mirror_prox": (WINE, "h", "-"),
    "ceg_plus": (GREEN, "P", "-"),
    "adaptive_ceg_plus": (ORANGE, "X", "--"),
    "regret_matching": (BLACK, "d", "--"),
    "chambolle_pock": (GREEN, "s", ":"),
    "hyperplane": (GREY, "o", ":"),
    "spectral_hyperplane": (BLUE, "v", "--"),
    "hcgpm": (GREEN, "s", "-."),
    "epm": (ORANGE, "D", "--"),
    "ihcgpm3": (RED, "h", "-"),
}
_COLOURS = [WINE, INDIGO, OLIVE, GREY, PINK, SKY, GREEN, ORANGE, RED, BLUE]
# Dark green, violet, brown, Tol's sand and Tol's rose. They stand out less, so they come last.
_SPARE_COLOURS = ["#115522", "#9955EE", "#8C510A", "#DDCC77", "#CC6677"]
_MARKERS = "8pXhdP<>"
_OWN_COLOURS = [BLACK, WINE, INDIGO, OLIVE, RED, GREEN, ORANGE, SKY]
_OWN_MARKERS = "osD^v<>"
_LINES = ["-", "--", ":", "-."]
# The width of a paper's text, in inches.
PAGE_WIDTH = 4.9

# An artist says by its `gid` that it is the figure's footnote, or a mark that the legend must explain.
FOOTNOTE = "footnote"
CHOSEN, HOLLOW, FAILED, UNSOLVED = "Chosen", "Has unsolved runs", "Failed", "Unsolved"
BELOW, ABOVE, OUTSIDE = "Zero, or below the axis", "Above the axis", "Outside the set"
MARKS: dict[str, dict[str, Any]] = {
    CHOSEN: {"marker": "o", "markersize": 8, "fillstyle": "none"},
    HOLLOW: {"marker": "o", "fillstyle": "none"},
    FAILED: {"marker": "x"},
    UNSOLVED: {"marker": "x"},
    # Arrows, since methods have the triangles.
    BELOW: {"marker": r"$\downarrow$", "markersize": 7},
    ABOVE: {"marker": r"$\uparrow$", "markersize": 7},
    OUTSIDE: {"marker": r"$\oslash$", "markersize": 9, "markeredgewidth": 0.3},
}

RC: dict[Any, Any] = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.handlelength": 3,
    "pdf.fonttype": 42,
    "savefig.dpi": 170,
    "text.usetex": False,
}


class Picture(Figure):
    """A figure that a notebook displays, whether or not pyplot has been imported."""

    def _repr_png_(self) -> bytes:
        with matplotlib.rc_context(RC):
            self.savefig(png := io.BytesIO(), format="png")
        return png.getvalue()


def method_style(method: str, variant: int = 0) -> dict[str, Any]:
    """A method's colour, marker and dashes. Its further variants differ in colour alone."""
    code = zlib.crc32(method.encode())
    colour, marker, line = _STYLES.get(
        method, (_COLOURS[code % 4], _MARKERS[code // 4 % 8], (0, (4, 1, 1, 1, 1, 1)))
    )
    if variant:
        others = [other for other in _COLOURS if other != colour]
        colour = others[(code + variant) % len(others)]
    return {"color": colour, "marker": marker, "linestyle": line}


def styles(samples: list[Sample]) -> dict[str, dict[str, Any]]:
    """The arguments of `plot` for each sample's label.

    A user's method is dark, thick and on top. No two labels share a colour while one is free.
    """
    firsts: dict[str, Sample] = {}
    for sample in samples:
        firsts.setdefault(sample.label, sample)
    own = [label for label, sample in firsts.items() if sample.is_users]
    by_label = {label: _own_style(i) for i, label in enumerate(own)}
    variants: dict[str, list[dict[str, Any]]] = {}
    for label, sample in firsts.items():
        if not sample.is_users:
            earlier = variants.setdefault(sample.method, [])
            taken = {look["color"] for look in by_label.values()}
            by_label[label] = _built_in_style(sample.method, earlier, taken)
            earlier.append(by_label[label])
    _make_distinct([*by_label.values()])
    return by_label


def _own_style(number: int) -> dict[str, Any]:
    lap, place = divmod(number, len(_OWN_COLOURS))
    return {
        "color": _OWN_COLOURS[place],
        "marker": _OWN_MARKERS[number % len(_OWN_MARKERS)],
        "linestyle": _LINES[lap % len(_LINES)],
        "linewidth": 2.2,
        "zorder": 3,
    }


def _built_in_style(method: str, earlier_variants: list[dict[str, Any]], taken: set[str]) -> dict[str, Any]:
    look = method_style(method, len(earlier_variants))
    choices = [look["color"], *reversed(_COLOURS)]
    if earlier_variants:
        # Where colours are short, the spare ones are kept for other methods.
        fallback = earlier_variants[0]["color"]
    else:
        choices += _SPARE_COLOURS
        fallback = look["color"]
    return look | {"color": next((colour for colour in choices if colour not in taken), fallback)}


def _make_distinct(curve_styles: list[dict[str, Any]]) -> None:
    """Once the colours have run out, curves of one colour differ in their dashes."""
    taken = set()
    for look in curve_styles:
        dotted = ((0, (5, 1, *(1, 1) * dots)) for dots in itertools.count(2))
        lines = itertools.chain([look["linestyle"]], _LINES, dotted)
        look["linestyle"] = next(line for line in lines if (look["color"], line) not in taken)
        taken.add((look["color"], look["linestyle"]))


def styles_of(runs: Runs) -> dict[str, dict[str, Any]]:
    """The styles that all an experiment's figures share. If colours are short, the prominent choose first."""
    whole = runs.part_of or runs
    if len({sample.label for sample in whole.samples}) <= len(_COLOURS):
        return styles(whole.samples)
    return styles(prominence.by_prominence(whole))


def caption(*sentences: str) -> str:
    """Join the sentences, without the empty and the repeated ones."""
    return " ".join(dict.fromkeys(filter(None, sentences)))


def fit_titles(figure: Figure) -> None:
    """Wrap each title that is wider than its panel, which the layout would let run off the figure."""
    for panel in figure.axes:
        place = panel.get_subplotspec()
        share = len(place.colspan) / place.get_gridspec().ncols if place else 1.0
        # A title is centred over the axes, and their labels take the left of the panel.
        room = (figure.get_figwidth() * share - 0.55) * figure.dpi
        text = panel.title.get_text()
        # A break could fall inside a formula.
        if text and "$" not in text.replace(r"\$", ""):
            characters = len(text)
            while (width := panel.title.get_window_extent().width) > room and characters > 8:
                characters = min(
                    characters - 1, int(max(map(len, panel.title.get_text().split("\n"))) * room / width)
                )
                panel.title.set_text(textwrap.fill(text, max(characters, 8)))


def plain(text: str) -> str:
    """Text that matplotlib will not read as mathematics."""
    return text.replace("$", r"\$")


def set_mathematics(figure: Figure, tex: Mapping[str, str]) -> None:
    """Replace each label in `tex` by its formula. Where Matplotlib cannot set that, the label stays."""
    known = {plain(label): text for label, text in tex.items() if _can_be_set(text)}
    if not known:
        return
    for text in (text for text in figure.findobj(Text) if text.get_gid() != FOOTNOTE):
        unwrapped = " ".join(text.get_text().split())
        if (formula := with_mathematics(unwrapped, known, str)) != unwrapped:
            text.set_text(formula)


def _can_be_set(tex: str) -> bool:
    try:
        MathTextParser("path").parse(tex)
    except ValueError:
        return False
    return True


def panels(
    count: int, columns: int = 3, height: float = 2.5, fit_a_page: bool = False
) -> tuple[Figure, list[Any]]:
    """A figure and its `count` axes.

    With `fit_a_page`, up to two columns take the width of a paper's text, so the type keeps its size.
    """
    columns = max(1, min(count, columns))
    rows = math.ceil(count / columns)
    width = max(7.0, 2.6 * columns)
    if fit_a_page and columns <= 2:
        width, height = PAGE_WIDTH, 2.7 if count == 1 else 2.1
    figure = Picture(figsize=(width, height * rows + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def shared_legend(figure: Figure) -> None:
    """Put one legend below all the panels, in as few rows as fit, and wrap the titles."""
    fit_titles(figure)
    handles = {str(line.get_label()): line for axes in figure.axes for line in axes.get_lines()}
    handles = {label: line for label, line in handles.items() if not label.startswith("_child")}
    used = {
        marks.get_gid() for axes in figure.axes for marks in axes.collections if np.size(marks.get_offsets())
    }
    handles |= {
        name: Line2D([], [], color=GREY, linestyle="", **MARKS[name]) for name in MARKS if name in used
    }
    if not handles:
        return
    for rows in range(1, len(handles) + 1):
        columns = math.ceil(len(handles) / rows)
        legend = figure.legend(handles.values(), handles, loc="outside lower center", ncols=columns)
        width = legend.get_window_extent().width / figure.dpi + 0.2
        if width <= figure.get_figwidth() or columns == 1:
            figure.set_size_inches(
                max(width, figure.get_figwidth()), figure.get_figheight() + 0.19 * (rows - 1)
            )
            return
        legend.remove()
