"""Tables compile, and fit their page."""

import re
import shutil
import subprocess

import pytest
from command_line import ROOT
from toy_studies import (
    NASTY,
)

from mini_eg.report import tables
from mini_eg.report.items import Table


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles_with_a_label_and_fits_its_page(tmp_path):
    text = f"{NASTY} ÀéñøßŁő αβλξΩΑάς µ²₁ ≥∞ 中文 😀 \x07"
    long = Table(text, ["a", "b"], [[[text, str(i)] for i in range(70)]], notes=[text])
    (tmp_path / "long.tex").write_text(tables.to_latex(long, "long"), "ascii")
    wide = Table(
        "Wide.", [f"Column {i}" for i in range(19)], [[["a name", *["1234.5 ± 6"] * 18]] * 3], None, 1
    )
    (tmp_path / "wide.tex").write_text(latex := tables.to_latex(wide, "wide"), "ascii")
    assert latex.count("1234.5") == 3 * 18 and not re.search(r"resizebox|scalebox|tiny", latex)
    files = [tmp_path / "long.tex", tmp_path / "wide.tex", *sorted(ROOT.glob("results/*.tex"))]
    body = "".join(rf"{path.read_text('utf-8')}Table~\ref{{tab:{path.stem}}}\clearpage " for path in files)
    packages = "booktabs,graphicx,longtable,pdflscape"
    document = rf"\documentclass{{article}}\usepackage{{{packages}}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "all.tex").write_text(document, "utf-8")
    for _ in range(2):
        done = subprocess.run(
            ["pdflatex", "-halt-on-error", "all"], cwd=tmp_path, capture_output=True, input=b""
        )
        assert done.returncode == 0, done.stdout.decode(errors="replace")[-2000:]
    assert not re.findall(rb"Float too large.*|Overfull.*|.*undefined.*", done.stdout)
