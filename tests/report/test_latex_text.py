"""Any text in LaTeX."""

from mini_eg.report.latex_text import latex_text


def test_latex_keeps_what_it_can_of_any_text():
    assert latex_text("Pérez λ Ω ≥ 中") == r"P\'{e}rez $\lambda$ $\Omega$ $\ge$ {[}U+4E2D{]}"
