"""The width that pdflatex gives a text in 8 pt Computer Modern."""

import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from mini_eg.report.latex_text import latex_text

# In points. Matplotlib ships only the 10 pt design, which at this size is as wide as TeX's 8 pt design.
_EM = 8.5
# How much wider bold type is, rounded up.
_BOLD = 1.17
# Matplotlib's font has other glyphs in the places of < > _ |, such as ¡ for <, and has none under the
# codes of the other signs here. Each is measured as a text of like width.
_OF_LIKE_WIDTH = str.maketrans(
    {"<": "+", ">": "+", "_": "(", "|": "!", "±": "+", "×": "+", "–": "0", "†": "0", "…": "++"}
)


# Each way of breaking a table into pages measures the same cells again.
@lru_cache(maxsize=10_000)
def text_width(text: str, bold: bool = False) -> float:
    """In points."""
    return sum(map(_character_width, text.translate(_OF_LIKE_WIDTH))) * (_BOLD if bold else 1)


@cache
def _character_width(character: str) -> float:
    if latex_text(character).startswith("{[}U+"):
        return text_width(f"[U+{ord(character):04X}]")
    unaccented = unicodedata.normalize("NFD", character)[0]
    # An em is room enough for a Greek letter or a symbol.
    return _ascii_widths().get(unaccented, _EM)


@cache
def _ascii_widths() -> dict[str, float]:
    # Matplotlib is slow to import, and a command that writes no LaTeX should not wait for it.
    from matplotlib import get_data_path
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(Path(get_data_path(), "fonts/ttf/cmr10.ttf")))
    font.set_size(_EM, 72)
    # FreeType gives an advance in 16.16 fixed point.
    return {chr(code): font.load_char(code).linearHoriAdvance / 2**16 for code in range(32, 127)}
