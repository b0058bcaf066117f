"""A hash of the code of this package that a run can reach, without its comments and docstrings."""

import hashlib
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from mini_eg.harness.user_code import is_built_in

_PACKAGE = Path(__file__).parents[1]
# These layers plan runs, start them, store them or show them.
_AROUND_A_RUN = ("cli", "conf", "experiments", "frames", "harness", "report", "study", "verdicts", "__init__")
# The modules among those that load the data, draw the numbers and measure.
_MEASUREMENT = ("data.py", "matlab.py", "starts.py", "streams.py", "execution/trial.py")
# The import contracts keep the solver from reaching these.
_OPTIONAL = ("datasets", "peers")
# A docstring, or a line with at most a comment. Parsing the package would take thirty times as long.
_PROSE = re.compile(r'^ *(?:r?"""[^"]*(?:"(?!"")[^"]*)*"""|#.*)?\n', re.MULTILINE)


@cache
def digest(*targets: str, reads_data: bool = False) -> str:
    """A hash of the solver, and of the optional layers that these targets use. A user's code may use any."""
    is_users = not all(map(is_built_in, targets))
    is_used = {"datasets": reads_data, "peers": any(name.startswith("mini_eg.peers.") for name in targets)}
    layers = ["", *(layer for layer in _OPTIONAL if is_users or is_used[layer])]
    # A paper's plain formulas lie among the experiments.
    modules = {name.rpartition(".")[0] for name in targets if name.startswith("mini_eg.experiments.")}
    paths = [Path(spec.origin) for spec in map(find_spec, sorted(modules)) if spec and spec.origin]
    return _hash([*map(_layer_digest, layers), *map(without_prose, paths)])


@cache
def reachable_files() -> list[Path]:
    solver = (path for path in _PACKAGE.rglob("*.py") if _layer(path) not in _AROUND_A_RUN)
    return sorted([*solver, *(_PACKAGE / "harness" / name for name in _MEASUREMENT)], key=Path.as_posix)


def _layer(path: Path) -> str:
    return path.parts[len(_PACKAGE.parts)].removesuffix(".py")


def without_prose(path: Path) -> str:
    return _PROSE.sub("", path.read_text("utf-8"))


@cache
def _layer_digest(layer: str) -> str:
    """A hash of one optional layer, or with "" of all the other reachable files."""
    files = [
        path for path in reachable_files() if (_layer(path) if _layer(path) in _OPTIONAL else "") == layer
    ]
    return _hash([*map(without_prose, files)])


def _hash(texts: list[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:20]
