"""A table is read from its LaTeX source."""

from printed_tables import contents, rows_of

SOURCE = r"""\begin{tabular}{ll*{4}{r}}
\toprule
 & & \multicolumn{2}{c}{Alg.~1} & \multicolumn{2}{c}{\textbf{EG}} \\ \cmidrule(lr){3-4}
$n$ & $x_0$ & Itr & $\|F(x_k)\|$ & Itr & $\|F(x_k)\|$ \\ \midrule
\multirow{2}{*}{$10^3$} & $(1, \frac{1}{2})^T$ & {\bf 47} & $3.2\times10^{-5}$ % the best
  & 50 & -- \\[2pt]
 & ones & 9 & 0 & F & F \\
\bottomrule
\end{tabular}
"""


def test_rules_and_styles_are_dropped_and_spans_are_kept(tmp_path):
    rows = rows_of(SOURCE, tmp_path)
    first, second = {"n": 1000, "start": "(1, 1/2)^T"}, {"n": 1000, "start": "ones"}
    assert contents(rows) == [
        ("Alg. 1", first, {"itr": 47, "residual": 3.2e-5}),
        ("EG", first, {"itr": 50}),
        ("Alg. 1", second, {"itr": 9, "residual": 0}),
        ("EG", second, {}),
    ]
    assert [row.line for row in rows] == [5, 5, 7, 7]
