"""The hash of this package's code covers all that a run executes, and nothing but code."""

import ast
import sys
from pathlib import Path

import pytest

import mini_eg
from mini_eg.harness import own_code
from mini_eg.harness.cell import Cell, ConfiguredTarget
from mini_eg.harness.execution import trial


def test_taking_out_the_prose_leaves_every_statement_as_it_was():
    for path in own_code.reachable_files():
        whole = ast.parse(path.read_bytes())
        for node in ast.walk(whole):
            if isinstance(node, ast.Module | ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
                node.body = node.body[1:]
        # What had only a docstring has lost its body, and cannot be parsed again.
        words = set(own_code.without_prose(path).replace("(", " ").replace(":", " ").split())
        defined = {node.name for node in ast.walk(whole) if isinstance(node, ast.FunctionDef | ast.ClassDef)}
        assert defined <= words, path
        if all(getattr(node, "body", True) or node is whole for node in ast.walk(whole)):
            assert ast.dump(ast.parse(own_code.without_prose(path))) == ast.dump(whole), path


@pytest.mark.parametrize(("method", "problem"), [("auto", "harker_pang"), ("watchdog_max", "sensing")])
def test_every_file_that_a_measurement_runs_is_hashed(method, problem):
    sizes = {"n": 30} | ({"measurements": 12, "sparsity": 2} if problem == "sensing" else {})
    part, ran = ConfiguredTarget("", "", {}), set()
    cell = Cell("", "", part, None, "normal", False, part, "", 1e-8, 500, None, True, [0], 1.0)
    build, algorithm = getattr(mini_eg.problems, problem), mini_eg.methods.create(method, {})
    sys.setprofile(lambda frame, *_: ran.add(frame.f_code.co_filename))
    try:
        trial.measure(cell, build(**sizes), algorithm, 0, {})
    finally:
        sys.setprofile(None)
    ours = {Path(file) for file in ran if file.startswith(str(Path(mini_eg.__file__).parent))}
    assert len(ours) > 10
    assert {path.name for path in ours - {*own_code.reachable_files()}} <= {"user_code.py"}
