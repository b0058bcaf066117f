"""Figures that other processes paint."""

import subprocess
import sys

SCRIPT = """
import matplotlib
from mini_eg.report.drawing import style
from mini_eg.study.painters import painters

print("started")
pictures = []
for count in 1, 2:
    with matplotlib.rc_context(style.RC), painters(count) as painter:
        figure, (panel,) = style.panels(1)
        panel.semilogy([1, 1e-3, 1e-8])
        picture = painter(figure, True)
        pictures.append(picture if count == 1 else picture.result())
print(pictures[0] == pictures[1] and pictures[0].pdf.startswith(b"%PDF"))
"""


def test_painters_give_the_same_files_and_do_not_run_the_callers_script_again(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    output = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert output.split() == ["started", "True"]
