"""Figures that other processes paint."""

import subprocess
import sys

import psutil
from command_line import is_gone, wait_until

SCRIPT = """
import matplotlib
from mini_eg.report.drawing import style
from mini_eg.report.painting import paint_all

def figure(title="", **attributes):
    with matplotlib.rc_context(style.RC):
        made, (panel,) = style.panels(1)
        panel.semilogy([1, 1e-3, 1e-8])
        panel.set_title(title)
    vars(made).update(attributes)
    return made

print("started")
(here,) = paint_all([figure()])
bad, there, unpicklable = paint_all([figure("$x^{$ $x^$"), figure(), figure(hook=lambda: 0)], 2)
print(here.pdf.startswith(b"%PDF"), here == there, here == unpicklable, isinstance(bad, ValueError))
"""
KILLED = """
import time
from pathlib import Path
import numpy as np
from matplotlib.figure import Figure
from mini_eg.report.painting import paint_all

class Herald:
    def __reduce__(self):
        return Path.touch, (Path("painting"),)

def figures():
    # Its files are too large for a pipe, so a painter would wait for ever to hand them over.
    figure = Figure()
    figure.figimage(np.random.default_rng(0).random((400, 400)))
    figure.herald = Herald()
    yield from [figure] * 2
    time.sleep(200)

paint_all(figures(), 2)
"""


def test_painters_give_the_same_files_despite_a_bad_figure_and_do_not_run_the_script_again(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    output = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert output.split() == ["started", *["True"] * 4]


def test_a_killed_command_leaves_no_painter_behind(tmp_path):
    command = psutil.Popen([sys.executable, "-c", KILLED], cwd=tmp_path)
    try:
        wait_until((tmp_path / "painting").exists, 60)
    finally:
        children = command.children(recursive=True)
        command.kill()
    try:
        assert len(children) >= 2
        wait_until(lambda: all(map(is_gone, children)), 15)
    finally:
        command.wait()
        for child in children:
            if not is_gone(child):
                child.kill()
