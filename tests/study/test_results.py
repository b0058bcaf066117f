"""A study in a real notebook, with a real kernel."""

import pytest

nbformat = pytest.importorskip("nbformat")

nbclient = pytest.importorskip("nbclient")

DEFINITIONS = """
from dataclasses import dataclass
import mini_eg

RATE = 0.5

@dataclass(frozen=True)
class Plain(mini_eg.Method):
    def steps(self, oracle, x):
        while True:
            yield x, oracle.residual(x, value := oracle(x))
            x = x - RATE * value

def line(seed):
    return mini_eg.Equation(lambda x: x - 2.0**seed, dimension=1)

study = mini_eg.compare({"line": line}, [Plain], trials=3, workers=2)
print(study.runs["itr"].tolist())
"""

CELLS = {
    "definitions": DEFINITIONS,
    "plot": "study.plot()",
    "study": "study",
    "pyplot": "import matplotlib.pyplot as plt\nplt.close(plt.figure())",
    "plot again": "study.plot()",
    "run by name": 'mini_eg.run("experiment=anderson_table5", "add_methods=[Plain]")',
    "run the class": 'mini_eg.run("experiment=anderson_table5", Plain)',
}


def test_a_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MPLBACKEND", raising=False)
    book = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS.values())])
    nbclient.NotebookClient(book, timeout=200, allow_errors=True).execute()
    outputs = {name: cell.outputs for name, cell in zip(CELLS, book.cells, strict=True)}

    def kinds(name):
        return [kind for output in outputs[name] for kind in output.get("data", {})]

    # Each step halves a residual of 1, 2 or 4, and 2^-27 is the first power below 1e-8.
    assert outputs["definitions"][-1]["text"] == "[27, 28, 29]\n"
    assert kinds("plot").count("image/png") == kinds("plot again").count("image/png") == 1
    assert "text/markdown" in kinds("study")
    for name in ("run by name", "run the class"):
        assert "mini_eg.compare" in outputs[name][-1]["evalue"]
