"""An edit changes the hash of every run that it could change, and of few others."""

import ast
import importlib
import shutil
import sys
from pathlib import Path

import pytest
from command_line import ROOT

import mini_eg
from mini_eg.driver import drive
from mini_eg.harness import fingerprint, sources, targets
from mini_eg.harness.cell import MEASUREMENT, Part


def forget():
    fingerprint.forget()
    targets.parameters.cache_clear()
    importlib.invalidate_caches()


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def version(tmp_path, monkeypatch):
    """The version of a target, among the user's files and a copy of the package that the test may edit."""
    shutil.copytree(ROOT / "mini_eg", tmp_path / "mini_eg", ignore=shutil.ignore_patterns("__pycache__"))
    read, home = sources.Module, Path(mini_eg.__file__).parent

    def read_copy(name, path, is_package):
        is_copied = path and path.is_relative_to(home)
        return read(name, tmp_path / "mini_eg" / path.relative_to(home) if is_copied else path, is_package)

    monkeypatch.setattr(sources, "Module", read_copy)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path, str(tmp_path)])

    def compute(target, **options):
        forget()
        return fingerprint.code_hash(target, options), Part("", target, options).inputs

    yield compute
    forget()
    targets.resolve.cache_clear()
    for name in [name for name in sys.modules if name.partition(".")[0] in ("own", "aid", "space")]:
        del sys.modules[name]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


GAME = ("mini_eg/problems/saddle_points/matrix_game.py", "class MatrixGame(", "class MatrixGame(object, ")
HELPER = ("aid.py", "K = 1", "K = 2")
BUILD = "def build(source=None): return "


@pytest.mark.parametrize(
    ("own", "options", "change"),
    [
        (f"from space.inner import K\n{BUILD}K", {}, ("space/inner.py", "1", "2")),
        (f"import space.inner\n{BUILD}space.inner.K", {}, ("space/inner.py", "1", "2")),
        (f"from space import inner\n{BUILD}inner.K", {}, ("space/inner.py", "1", "2")),
        (f"from numpy import arctan as bend\n{BUILD}bend", {}, ("own.py", "arctan", "sinh")),
        (f"import math as m\n{BUILD}m.e", {}, ("own.py", "math", "cmath")),
        (f"K = 1\nK = 2\n{BUILD}K", {}, ("own.py", "K = 1\nK = 2", "K = 2\nK = 1")),
        (f"K = 1\n{BUILD}globals()['K']", {}, ("own.py", "1", "2")),
        (f"'1'\n{BUILD}__doc__", {}, ("own.py", "1", "2")),
        (f"from aid import *\n{BUILD}K", {}, HELPER),
        (f"try:\n import aid\nexcept ImportError:\n pass\n{BUILD}0", {}, HELPER),
        (f"import importlib\n{BUILD}importlib.import_module('aid').K", {}, HELPER),
        (f"import importlib\n{BUILD}importlib.import_module(source).K", {"source": "aid"}, HELPER),
        (f"{BUILD}source", {"source": "data/a.txt"}, ("data/a.txt", "1", "2")),
        (f"{BUILD}source", {"source": {"files": ["data/a.txt"]}}, ("data/a.txt", "1", "2")),
        (f"{BUILD}source", {"source": "data"}, ("data/a.txt", "1", "2")),
        (f"{BUILD}source", {"source": "."}, ("data/a.txt", "1", "2")),
        (f"{BUILD}source", {"source": "data"}, ("space/inner.py", "1", "2")),
        (
            f"from typing import *\nif TYPE_CHECKING:\n K: int\nelse:\n from aid import K\n{BUILD}K",
            {},
            HELPER,
        ),
        (
            "import sys\ndef build():\n sys.path.append('space')\n import inner",
            {},
            ("space/inner.py", "1", "2"),
        ),
        ("from pathlib import Path\ndef build(source=Path('data/a.txt')): 0", {}, ("data/a.txt", "1", "2")),
        (f"import mini_eg\n{BUILD}mini_eg.problems.MatrixGame", {}, GAME),
        (f"import mini_eg as m\n{BUILD}getattr(m.problems, source)", {}, GAME),
        (f"from aid import problems\n{BUILD}problems.MatrixGame", {}, GAME),
        (
            f"from mini_eg.vectors import dot\n{BUILD}dot",
            {},
            ("mini_eg/kernels/vectors.py", "def dot(", "def dot(_, "),
        ),
        (
            f"import mini_eg\n{BUILD}mini_eg.solve(abs, [1], 'watchdog_max')",
            {},
            ("mini_eg/methods/mini.py", '"rescan"', '"adopt"'),
        ),
    ],
)
def test_an_edit_to_what_a_users_target_reaches_changes_its_version(tmp_path, version, own, options, change):
    aid = "from mini_eg import problems\nK = 1"
    write(tmp_path, {"own.py": own, "aid.py": aid, "space/inner.py": "K = 1", "data/a.txt": "1"})
    (tmp_path / "data/link").symlink_to(tmp_path / "space")
    (tmp_path / "space/loop").symlink_to(tmp_path / "data")
    before = version("own.build", **options)
    write(tmp_path, {"results/runs/new.parquet": "", "figures/new.png": ""})
    assert version("own.build", **options) == before
    edit(tmp_path / change[0], *change[1:])
    assert version("own.build", **options) != before


@pytest.mark.parametrize(
    ("file", "old", "new", "affected"),
    [
        ("methods/mini.py", '"rescan"', '"adopt"', {"WatchdogMax"}),
        ("methods/mini.py", "Probes along", "It probes along", set()),
        (
            "methods/mini.py",
            "import dot, largest",
            "import norm as dot, largest",
            {"GreedyMiniEG", "WatchdogMax"},
        ),
        ("methods/extragradient.py", "gap / squared_norm", "gap", {"GreedyMiniEG", "WatchdogMax"}),
        ("kernels/lines.py", "out[i] += weight", "out[i] -= weight", {"sensing", "fractional"}),
    ],
)
def test_an_edit_to_the_package_changes_just_what_uses_it(tmp_path, version, file, old, new, affected):
    names = [
        "methods.mini.GreedyMiniEG",
        "methods.mini.WatchdogMax",
        "problems.sensing",
        "problems.fractional",
    ]
    before = {name: version(f"mini_eg.{name}") for name in names}
    edit(tmp_path / "mini_eg" / file, old, new)
    assert {name.split(".")[-1] for name in names if version(f"mini_eg.{name}") != before[name]} == affected


def test_a_new_built_in_method_or_problem_changes_nothing(tmp_path, version):
    def versions():
        return version("own.build"), version("mini_eg.problems.sensing"), fingerprint.code_hash(MEASUREMENT)

    write(tmp_path, {"own.py": f"import mini_eg\n{BUILD}mini_eg.solve(mini_eg.problems.cournot())"})
    before = versions()
    edit(tmp_path / "mini_eg/methods/__init__.py", "NAMES = {", "NAMES = {'new': 'new.New',")
    edit(tmp_path / "mini_eg/problems/__init__.py", "__all__ = [", "from .new import New\n__all__ = ['New',")
    assert versions() == before


def test_the_hash_does_not_depend_on_the_python_version():
    """The value is the same on Python 3.11, 3.12 and 3.13, which parse and print this differently."""
    code = """def f(x, *, w=1):\n    return f"{x['a']:{w}.3f}" "é" f"{x=}{x!r:}", u"b" """
    assert sources.Statement(ast.parse(code).body[0]).digest[:16] == "226a5232c2c039fb"


@pytest.mark.parametrize(("method", "problem"), [("auto", "harker_pang"), ("watchdog_max", "sensing")])
def test_every_function_that_a_solve_runs_is_hashed(method, problem):
    home, ran = str(Path(mini_eg.__file__).parent), set()
    sizes = {"n": 30} | ({"measurements": 12, "sparsity": 2} if problem == "sensing" else {})
    build, algorithm = getattr(mini_eg.problems, problem), mini_eg.methods.method_class(method)
    drive(build(**sizes), None, algorithm(), 1e-8, 500, None, 0)
    sys.setprofile(lambda frame, *_: ran.add((frame.f_code.co_filename, frame.f_code.co_firstlineno)))
    try:
        drive(build(**sizes), None, algorithm(), 1e-8, 500, None, 0)
    finally:
        sys.setprofile(None)
    hashed = {
        (str(module.path), line)
        for target in (
            MEASUREMENT,
            f"mini_eg.problems.{problem}",
            f"{algorithm.__module__}.{algorithm.__name__}",
        )
        for module, statements in fingerprint._walk(target, ()).statements.items()
        for node in (statement.node for statement in statements)
        for line in range(node.lineno - len(getattr(node, "decorator_list", ())), node.end_lineno + 1)
    }
    ours = {place for place in ran if place[0].startswith(home)}
    assert len(ours) > 20
    assert ours <= hashed
