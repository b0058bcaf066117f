"""A hash of the code of this package that a run can reach, without its comments and docstrings."""

import hashlib
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# These plan runs, store them or show them, and so cannot change a result.
_AROUND_A_RUN = ("cli", "conf", "experiments", "harness", "report", "study", "verdicts", "__init__.py")
# The modules among those that do take part in a run.
_MEASUREMENT = ("data.py", "matlab.py", "starts.py", "streams.py", "execution/trial.py")
# A docstring, or a line with at most a comment. Parsing the package would take thirty times as long.
_PROSE = re.compile(r'^ *(?:r?"""[^"]*(?:"(?!"")[^"]*)*"""|#.*)?\n', re.MULTILINE)


@cache
def digest(*targets: str) -> str:
    """The targets count too if they lie among the experiments, as a paper's plain formulas do."""
    modules = {name.rpartition(".")[0] for name in targets if name.startswith("mini_eg.experiments.")}
    paths = [Path(spec.origin) for spec in map(find_spec, sorted(modules)) if spec and spec.origin]
    return _hash([_solver_digest(), *map(without_prose, paths)])


def reachable_files() -> list[Path]:
    solver = (p for p in _PACKAGE.rglob("*.py") if p.relative_to(_PACKAGE).parts[0] not in _AROUND_A_RUN)
    return sorted([*solver, *(_PACKAGE / "harness" / name for name in _MEASUREMENT)], key=Path.as_posix)


def without_prose(path: Path) -> str:
    return _PROSE.sub("", path.read_text("utf-8"))


@cache
def _solver_digest() -> str:
    return _hash([*map(without_prose, reachable_files())])


def _hash(texts: list[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:20]
