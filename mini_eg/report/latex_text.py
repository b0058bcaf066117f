"""Any text as LaTeX that pdflatex sets with no package."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache

_TEXT = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "–": "--", "—": "---", "…": r"\ldots{}"},
    **{"‘": "`", "’": "'", "“": "``", "”": "''", "ß": r"\ss{}", "§": r"\S{}"},
    **{
        letter: rf"\{name}{{}}"
        for letter, name in zip("øØłŁæÆœŒ", ["o", "O", "l", "L", "ae", "AE", "oe", "OE"], strict=True)
    },
}
_MATHEMATICS = dict(
    entry.split(maxsplit=1)
    for entry in [
        r"× \times",
        r"± \pm",
        r"≤ \le",
        r"≥ \ge",
        r"≠ \ne",
        r"≈ \approx",
        r"‖ \|",
        r"√ \surd",
        r"∞ \infty",
        r"· \cdot",
        r"− -",
        r"→ \to",
        r"∈ \in",
        r"∂ \partial",
        r"∇ \nabla",
        r"† ^\dagger",
        r"° ^\circ",
        r"ℓ \ell",
        r"⟨ \langle",
        r"⟩ \rangle",
        r"ε \varepsilon",
        r"λ \lambda",
        r"Λ \Lambda",
        r"ς \varsigma",
        r"ο o",
        r"ϵ \epsilon",
        r"ϕ \phi",
    ]
)
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# TeX has no command for a Greek capital that looks like a Latin one.
_LATIN_LOOKING = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")


def latex_text(text: str) -> str:
    composed = unicodedata.normalize("NFC", " ".join(text.split())).translate(_LATIN_LOOKING)
    return "".join(map(_character, composed))


def with_mathematics(text: str, tex: Mapping[str, str], escape: Callable[[str], str]) -> str:
    """Escape the text, but replace a label in `tex`, alone or before its options, by its mathematics."""
    for label in sorted(tex, key=len, reverse=True):
        rest = text.removeprefix(label)
        if text == label or (rest != text and re.match(r" (\(|\S+=)", rest)):
            return f"{tex[label]} {escape(rest.strip())}".strip()
    return escape(text)


@cache
def _character(character: str) -> str:
    if character in _TEXT or " " <= character <= "~":
        return _TEXT.get(character, character)
    if character in _MATHEMATICS:
        return f"${_MATHEMATICS[character]}$"
    if "Γ" <= character <= "Ω" or "α" <= character <= "ω":
        name = unicodedata.name(character, "").rpartition(" ")[2]
        if name and not unicodedata.decomposition(character):
            return f"$\\{name.lower() if character.islower() else name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if len(marks) == 1 and base.isascii() and base.isalpha() and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        script = {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(character).partition(" ")[0])
        return rf"${script}{{\mbox{{\scriptsize {latex_text(plain)}}}}}$" if script else latex_text(plain)
    return f"{{[}}U+{ord(character):04X}{{]}}"
