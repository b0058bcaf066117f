"""Keeps coinciding curves visible, since they would otherwise pass for one."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mini_eg.report.tables import listed


def show(panels: Iterable[Any]) -> list[str]:
    """Give coinciding curves alternating dashes, and return a caption's sentence for each set of them."""
    sentences = []
    for group in (group for panel in panels for group in _coinciding(panel.lines)):
        for i, line in enumerate(group):
            # Each curve's dashes fill the gaps of the others, and its marker has a place of its own.
            line.set_linestyle((1.5 * i, (1.5, 1.5 * (len(group) - 1))))
            line.set_linewidth(max(other.get_linewidth() for other in group))
            if (points := len(line.get_xdata())) > 20:
                line.set_markevery([points - 1 - i * points // (2 * len(group))])
        labels = [str(line.get_label()).replace(r"\$", "$") for line in group]
        sentences.append(f"Where the curves of {listed(labels)} coincide, they are drawn in turns.")
    return list(dict.fromkeys(sentences))


def _coinciding(lines: Iterable[Any]) -> list[list[Any]]:
    groups: list[list[Any]] = []
    for line in lines:
        for group in groups:
            if _are_alike(group[0], line):
                group.append(line)
                break
        else:
            groups.append([line])
    return [group for group in groups if len(group) > 1]


def _are_alike(first: Any, second: Any) -> bool:
    a, b = first.get_xydata(), second.get_xydata()
    return a.shape == b.shape and np.allclose(a, b, rtol=1e-6, atol=0)
