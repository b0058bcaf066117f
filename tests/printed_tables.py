"""Reading a paper's table from its text."""

from mini_eg.harness.plan.paper import paper_of
from mini_eg.verdicts import published

OPTIONS = ("case", "problem", "model", "n", "start", "g0")

# Tan, Chen, Li and Ou (2025), Numerical Algorithms 101, 1915–1948, Table 2.
TAN = """\
Algorithms,"Example 4.1, g0 = 50",,"Example 4.1, g0 = 90",,"Example 4.2, g0 = 50",,"Example 4.2, g0 = 90",
,Iter.,Time (s),Iter.,Time (s),Iter.,Time (s),Iter.,Time (s)
Our Alg. 3.4,19,0.5477,20,0.4862,4,0.3220,4,0.3114
Our Alg. 3.5,20,0.2257,19,0.2311,45,0.5294,46,0.5143
"""


def rows_of(table, folder, **keys):
    """`table` is a file's text, or a DataFrame."""
    if isinstance(table, str):
        (folder / "table.csv").write_text(table, "utf-8")
        table = "table.csv"
    paper = paper_of({"published": {"source": table, **keys}}, folder)
    published.check(paper, OPTIONS, ())
    return published.read(paper, OPTIONS, ()).rows


def contents(rows):
    return [(row.method, {name: value for name, (value,) in row.case.items()}, row.numbers) for row in rows]
