"""A scale that suits an axis's values, limits that a failed run cannot stretch, and numbers on every axis."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.transforms import ScaledTranslation

from mini_eg.checks import Array
from mini_eg.report.drawing import style

# What stands for zero on a logarithmic axis, and for the value of a run that failed.
ZERO, WORST = 1e-200, 1e150
# Values within this factor of each other are better seen on a linear axis.
_NARROW = 10
# A curve that rises above its start by more than this factor leaves the panel, lest it flatten the others.
_RISE = 1e3
# The share of a panel's width that a digit takes.
_DIGIT = 0.05

# A caption's sentence on the crosses that `mark_ends` draws.
FAILURES = "A run that failed counts as the worst, and a cross on the edge marks a median that is such a run."


class Range(NamedTuple):
    is_log: bool
    low: float
    high: float

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high

    def clipped(self, values: Array) -> Array:
        """The values, clipped to well beyond the range, since Matplotlib's paths overflow on huge numbers."""
        if self.is_log:
            return np.clip(values, max(self.low / 1e6, ZERO), self.high * 1e6)
        margin = 10 * (self.high - self.low)
        return np.clip(values, self.low - margin, self.high + margin)


def is_failure(values: Any) -> Any:
    """Whether each value stands for a failed run. A median of a failed and a sound run, WORST / 2, does."""
    return np.abs(values) >= WORST / 10


def suits_a_log_scale(panels: list[Array], prefers_more: bool = False) -> bool:
    """Whether a log scale suits the values of these panels, which share their scale.

    A measure that falls to zero needs one. A gap that rounding takes just below zero counts as zero.
    """
    panels = [values for values in panels if values.size]
    if any(values.min() < -1e-9 * max(values.max(), 0) for values in panels):
        return False
    widest = _NARROW**2 if prefers_more else _NARROW
    for values in (values for values in panels if values.max() > 0):
        positive = values[values > 0]
        falls_to_zero = positive.size < values.size and not prefers_more
        if falls_to_zero or positive.max() > widest * positive.min():
            return True
    return False


def range_of(values: Array, is_log: bool, start: float = np.inf) -> Range:
    """Limits around these finite values. `start` is the largest value at which a falling curve begins."""
    if is_log:
        values = values[values > 0]
    if not values.size:
        return Range(is_log, 0.1, 1.0)
    low, high = float(values.min()), float(values.max())
    if not is_log:
        is_one_value = high - low <= 1e-12 * abs(high)
        width = abs(high) if is_one_value else high - low
        margin = 0.06 * width if width else 1.0
        return Range(False, low - margin, high + margin)
    high = min(high, _RISE * max(start, low))
    factor = max((high / low) ** 0.06, 1.1)
    return Range(True, low / factor, high * factor)


def number(axis: Any) -> None:
    """Set the ticks of a logarithmic axis. One that spans few powers of ten gets numbers between them too."""
    if axis.get_scale() != "log":
        return
    # Minor ticks say nothing over many decades, and they take most of the time to draw.
    axis.set_minor_locator(ticker.NullLocator())
    low, high = sorted(axis.get_view_interval())
    if high < _NARROW**2 * low:
        is_narrow = high < _NARROW * low
        axis.set_major_locator(ticker.MaxNLocator(4) if is_narrow else ticker.LogLocator(subs=(1, 3)))
        axis.set_major_formatter("{x:g}")


def lay_out(panel: Any, values: list[Any], scale: str | None = None) -> dict[Any, float]:
    """Set up the x axis for an option's values, and return the x of each. A few values are its ticks."""
    distinct = list(dict.fromkeys(values))
    if not all(type(value) in (int, float) for value in distinct):
        panel.set_xticks(range(len(distinct)), [style.plain(str(value)) for value in distinct])
        return {value: float(i) for i, value in enumerate(distinct)}
    is_wide = min(distinct) > 0 and max(distinct) >= 8 * min(distinct)
    is_log = scale == "log" if scale else is_wide
    limits = range_of(np.array(distinct, float), is_log)
    panel.set(xscale="log" if is_log else "linear", xlim=limits.ends)
    number(panel.xaxis)
    along = np.log(np.maximum(distinct, ZERO)) if is_log else np.array(distinct)
    texts = [f"{value:g}" for value in distinct]
    room = _DIGIT * max(3, *map(len, texts)) * np.ptp(along)
    if len(distinct) == 1 or np.diff(np.sort(along)).min() > room:
        panel.set_xticks(distinct, texts)
    return {value: value for value in distinct}


def mark_ends(panel: Any, x: Array, y: Array, colour: str, failure: str = style.FAILED) -> None:
    """On the panel's edge: a cross for a run that counts as the worst, an arrow for a value beyond it."""
    low, high = panel.get_ylim()
    for place, value in zip(x, y, strict=True):
        if not (value < low or value > high):
            continue
        is_above = value > high
        meaning = failure if is_failure(value) else style.ABOVE if is_above else style.BELOW
        # Marks in one place are stacked, since a move sideways would change their value.
        label = f"_end at {place:.3g}, {is_above}"
        size = style.MARKS[meaning].get("markersize", 4.5)
        inches = (size + 0.5) * sum(other.get_label() == label for other in panel.collections) / 72
        inward = ScaledTranslation(0, -inches if is_above else inches, panel.figure.dpi_scale_trans)
        edge = panel.get_xaxis_transform() + inward
        look = {"marker": style.MARKS[meaning]["marker"], "color": colour, "label": label, "gid": meaning}
        panel.scatter([place], [int(is_above)], s=size**2, transform=edge, clip_on=False, **look)


def mark_unsolved(panel: Any, x: Array, y: Array, look: dict[str, Any]) -> None:
    """Hollow markers, for points that stand for some unsolved runs."""
    if (is_drawn := ~is_failure(y)).any():
        hollow = {"marker": look["marker"], "facecolors": "white", "edgecolors": look["color"]}
        panel.scatter(x[is_drawn], y[is_drawn], s=22, zorder=4, gid=style.HOLLOW, **hollow)


def mark_outside(panel: Any, x: Array, y: Array, label: str, colour: str) -> None:
    """Strike out the points that stand for some iterates outside the set. The footnote gives each `label`."""
    if (is_drawn := ~is_failure(y)).any():
        mark = style.MARKS[style.OUTSIDE]
        look = {"marker": mark["marker"], "s": mark["markersize"] ** 2, "linewidths": mark["markeredgewidth"]}
        look |= {"color": colour, "label": label, "gid": style.OUTSIDE}
        panel.scatter(x[is_drawn], y[is_drawn].clip(*panel.get_ylim()), zorder=4, clip_on=False, **look)
