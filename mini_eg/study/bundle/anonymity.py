"""Take out of a study's text and runs what tells of its author's machine."""

import json
import os
import re
import shlex
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from mini_eg.harness import inputs
from mini_eg.study.bundle import paths
from mini_eg.study.bundle.giveaways import Names

# Where a file from outside the study's folders goes.
ELSEWHERE = "external"
# So that a known path is not found inside a longer one.
_PATH_START, _NAME_END = r"(?:(?<![\w./])|(?<=file://))", r"(?![\w.-])"
# A path with spaces may go on to a quote, to the next key=value, or to the end of its line.
_AFTER_A_SPACE = re.compile(r"""(?: (?![\w.]+=)[^\s'"]*)*""")
# A scheduler's host follows a scheme. Dask also takes a bare HOST:PORT as the executor's `address`.
_ADDRESSES = (
    re.compile(r"""\b((?:tcp|tls|ucx)://)[^\s:/'"]+"""),
    re.compile(r"""\b(address(?:=|: +)['"]?)[\w.-]+(?=:\d)"""),
)


class Scrubber:
    """`homes` are the study's folders, which all become the bundle's top. `files` are the data and tables.

    The `names`, if any, are taken out of the runs too.
    """

    def __init__(self, homes: Iterable[Path], files: Collection[Path], names: Names | None) -> None:
        self._homes = sorted({home.absolute() for home in homes}, key=lambda home: -len(home.parts))
        self._names = names
        # By their name in the bundle, the paths that lead out of the study's folders.
        self._namesakes: dict[str, list[str]] = {}
        # By each way in which a config may write it, the place of each of the files.
        self._places: dict[str, str] = {}
        for file in sorted(files):
            place, absolute = self.place_of(file), _absolute(file)
            if file.is_absolute():
                self._places[str(file)] = place
            # As ../data/x.csv, it would lead out of the bundle too.
            for home in self._homes if not any(map(absolute.is_relative_to, self._homes)) else ():
                if absolute.anchor == home.anchor and not home.is_relative_to(absolute):
                    self._places[Path(os.path.relpath(absolute, home)).as_posix()] = place

    def place_of(self, path: Path) -> str:
        """Where this file goes in the bundle."""
        absolute = _absolute(path)
        for home in self._homes:
            if absolute.is_relative_to(home):
                return absolute.relative_to(home).as_posix()
        return self._outside(str(absolute), os.path.isfile(absolute))  # noqa: PTH113

    def _outside(self, path: str, is_a_file: bool = False) -> str:
        """A folder loses its name, which is often a person's. Different paths get different places."""
        name = paths.parts_of(path)[-1] if is_a_file or paths.names_a_file(path) else "folder"
        namesakes = self._namesakes.setdefault(name, [])
        if path not in namesakes:
            namesakes.append(path)
        number = namesakes.index(path) + 1
        return f"{ELSEWHERE}/{name}" if number == 1 else f"{ELSEWHERE}/{number}/{name}"

    def source(self, text: str) -> str:
        """Of code or a config. What may be more than the path of a file stays, for its author to mend."""
        return self._rewritten(text, is_editable=True)

    def message(self, text: str) -> str:
        """Of what the runs have stored, which nobody can edit."""
        text = self._rewritten(text, is_editable=False)
        return self._names.pattern.sub("NAME", text) if self._names else text

    def _rewritten(self, text: str, is_editable: bool) -> str:
        # Known paths come first, since they may hold spaces, at which the search for other paths stops.
        for path in sorted(self._places, key=len, reverse=True):
            text = self._places[path].join(re.split(f"{_PATH_START}{_spellings(path)}{_NAME_END}", text))
        for home in self._homes:
            if home != home.parent:
                pattern = _PATH_START + _spellings(str(home))
                text = re.sub(rf"{pattern}[\\/]+(?=[\w.])", "", text)
                text = re.sub(rf"{pattern}{_NAME_END}(?! [^\s'\"=]*[\\/])", ".", text)
        text = self._without_other_paths(text, is_editable)
        for address in _ADDRESSES:
            text = address.sub(r"\1HOST", text)
        return text

    def _without_other_paths(self, text: str, is_editable: bool) -> str:
        pieces, done = [], 0
        for match in paths.found_in(text):
            start, end = match.span()
            is_a_file = paths.names_a_file(match[0])
            if start < done or (is_editable and not is_a_file):
                continue
            if not is_a_file and (rest := _AFTER_A_SPACE.match(text, end)):
                end = rest.end()
            path = text[start:end]
            pieces += [text[done:start], self.place_of(Path(path)) if _is_here(path) else self._outside(path)]
            done = end
        return "".join([*pieces, text[done:]])

    def rows(self, rows: pd.DataFrame) -> pd.DataFrame:
        ways = dict.fromkeys(("case", "dataset", "variant", "message"), self.message)
        ways |= {"command": self._command, "config": self._config, "info": self._json}
        changed = {
            name: rows[name].map({t: way(t) for t in rows[name].unique()}) for name, way in ways.items()
        }
        return rows.assign(host="", **changed)

    def _command(self, text: str) -> str:
        return shlex.join(map(self.message, shlex.split(text)))

    def _config(self, text: str) -> str:
        """The hash of a short variable, such as a name, could be guessed."""
        config = json.loads(text)
        variables = config.get("reads", {}).get(inputs.VARIABLES, {})
        variables |= {name: "withheld" for name, value in variables.items() if value != inputs.ABSENT}
        return json.dumps(self.value(config))

    def _json(self, text: str) -> str:
        return json.dumps(self.value(json.loads(text)))

    def value(self, value: Any) -> Any:
        """Of JSON, in its keys as in its values."""
        if isinstance(value, dict):
            return {self.value(key): self.value(item) for key, item in value.items()}
        if isinstance(value, list):
            return [*map(self.value, value)]
        return self.message(value) if isinstance(value, str) else value


def _spellings(path: str) -> str:
    """A pattern for it with either kind of slash, and with backslashes doubled as in code."""
    return r"(?:/|\\{1,2})".join(map(re.escape, re.split(r"[\\/]", path)))


def _is_here(path: str) -> bool:
    """Whether it has the form of this machine's paths."""
    return path.startswith("~/") or Path(path).is_absolute()


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.expanduser().absolute()))
