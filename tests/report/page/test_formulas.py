"""The page draws a caption's formulas."""

from mini_eg.report.page.formulas import caption_html


def test_a_formula_is_drawn_and_the_rest_is_escaped():
    html = caption_html(r"<b> with $\|F(x)\| \le 10^{-6}$ for $5")
    assert html.startswith("&lt;b&gt; with <svg ")
    assert html.endswith("</svg> for $5")


def test_a_formula_that_cannot_be_drawn_is_shown_as_typed():
    assert caption_html(r"$\mine<b>$") == r"<code>$\mine&lt;b&gt;$</code>"
