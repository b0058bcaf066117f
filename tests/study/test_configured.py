"""`mini_eg.run` from a script."""

import os
import subprocess
import sys

from command_line import mine
from toy_studies import (
    authored,
)


def test_run_from_a_script_sees_an_edit_and_stores_as_the_command_does(tmp_path):
    authored(tmp_path, "methods: [descent]\ncases: [line]\nmetrics: [distance]\n", "shift.no_report")
    (tmp_path / "script.py").write_text(
        """
import pathlib, mini_eg, own
first = mini_eg.run("experiment=mine", "workers=1")
pathlib.Path("own.py").write_text(pathlib.Path("own.py").read_text().replace("= 0.5", "= 0.75"))
second = mini_eg.run("experiment=mine", "workers=1")
print("got", first.runs["step"].tolist(), second.runs["itr"].tolist(), len(second.traces), own.Descent().step)
"""
    )
    output = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, env=os.environ, text=True)
    assert output.count("got") == 1 and "got [0.5, 0.5] [14, 14] 30 0.5" in output
    assert "0 computed, 2 already stored" in mine(tmp_path).stdout
