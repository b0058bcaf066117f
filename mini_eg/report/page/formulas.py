"""A caption's formulas as inline drawings, so that the page needs no script and no network."""

import re

from markupsafe import Markup, escape

from mini_eg.report import captions

# The drawing's units in one em.
_EM = 100
# LaTeX's commands that Matplotlib knows under another name.
_SYNONYMS = {"le": "leq", "ge": "geq", "lVert": "Vert", "rVert": "Vert", "tfrac": "frac"}


def caption_html(caption: str) -> Markup:
    return Markup(captions.written(caption, lambda text: str(escape(text)), _drawn))


def _drawn(source: str) -> str:
    """A formula that Matplotlib cannot set is shown as it was typed."""
    # Matplotlib is slow to import, and most pages have no formula.
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path
    from matplotlib.textpath import TextPath

    known = re.sub(r"(?<=\\)[A-Za-z]+", lambda name: _SYNONYMS.get(name[0], name[0]), source)
    try:
        outline = TextPath((0, 0), f"${known}$", _EM, FontProperties(math_fontfamily="cm"))
    except ValueError:
        return f"<code>${escape(source)}$</code>"
    letters = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
    steps, right, top, bottom = [], 1.0, 1.0, 0.0
    for points, code in outline.iter_segments(simplify=False):
        if code == Path.CLOSEPOLY:
            steps.append("Z")
            continue
        xs, ys = points[::2], points[1::2]
        right, top, bottom = max(right, *xs), max(top, *ys), min(bottom, *ys)
        steps.append(letters[code] + " ".join(f"{x:.1f} {-y:.1f}" for x, y in zip(xs, ys, strict=True)))
    height = top - bottom
    return (
        f'<svg role="img" aria-label="{escape(source)}" viewBox="0 {-top:.1f} {right:.1f} {height:.1f}" '
        f'style="height: {height / _EM:.2f}em; vertical-align: {bottom / _EM:.2f}em; overflow: visible">'
        f'<path fill="currentColor" d="{"".join(steps)}"/></svg>'
    )
