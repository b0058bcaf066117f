"""Take out of a study's text and runs what tells of its author's machine."""

import json
import os
import re
from collections.abc import Collection, Iterable
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

# Where a file from outside the study's folders goes.
ELSEWHERE = "external"
# Text that looks like an absolute path. `_is_a_path` rules out formulas such as "1 /n/2" and "F:\Omega".
_ABSOLUTE = re.compile(r"""(?:(?<![\w.:/~)\]}])~?/|\b[A-Za-z]:[\\/])[^\s'"`,;:()\[\]{}<>|]+""")
# First folders that may hold a user's name, even if they are those of another machine.
_PERSONAL = {"home", "homes", "Users", "users", "scratch", "work", "mnt", "nfs", "gpfs", "lustre", "cluster"}
_A_HOME = r"/(?:home|Users)/[\w.-]+"
# So that a known path is not found inside a longer one.
_PATH_START, _NAME_END = r"(?<![\w./])", r"(?![\w.-])"
# A scheduler's host follows a scheme. Dask also takes a bare HOST:PORT as the executor's `address`.
_ADDRESSES = (
    re.compile(r"""\b((?:tcp|tls|ucx)://)[^\s:/'"]+"""),
    re.compile(r"""\b(address(?:=|: +)['"]?)[\w.-]+(?=:\d)"""),
)


class Scrubber:
    """`homes` are the study's folders, which all become the bundle's top. `files` are the data and tables."""

    def __init__(self, homes: Iterable[Path], files: Collection[Path], hosts: Iterable[str]) -> None:
        self._homes = sorted({home.absolute() for home in homes}, key=lambda home: -len(home.parts))
        self._hosts = [host for host in hosts if host]
        # By name, the files that lie outside the study's folders.
        self._namesakes: dict[str, list[Path]] = {}
        for path in map(_absolute, sorted(files)):
            if not any(map(path.is_relative_to, self._homes)):
                self._namesakes.setdefault(path.name, []).append(path)
        self._places = {str(file): self.place_of(file) for file in files if file.is_absolute()}
        self._relative_places = self._places_of_paths_that_lead_out()

    def _places_of_paths_that_lead_out(self) -> dict[str, str]:
        """A config may name an outside file as ../data/x.csv, which would lead out of the bundle too."""
        places = {}
        for file in chain.from_iterable(self._namesakes.values()):
            for home in self._homes:
                if file.anchor == home.anchor and not home.is_relative_to(file):
                    places[Path(os.path.relpath(file, home)).as_posix()] = self.place_of(file)
        return places

    def place_of(self, path: Path) -> str:
        """Where this file goes in the bundle."""
        absolute = _absolute(path)
        for home in self._homes:
            if absolute.is_relative_to(home):
                return absolute.relative_to(home).as_posix()
        namesakes = self._namesakes.get(absolute.name, [])
        if absolute in namesakes[1:]:
            return f"{ELSEWHERE}/{namesakes.index(absolute) + 1}/{absolute.name}"
        # The name of the home folder is the user's.
        return f"{ELSEWHERE}/{'home' if absolute == Path.home() else absolute.name}"

    def text(self, text: str) -> str:
        """With each path leading to its place in the bundle, and each scheduler's address left out."""
        # Known paths come first, since they may hold spaces, at which the search for other paths stops.
        text = self._with_known_files_placed(text)
        text = self._without_homes(text)
        text = _ABSOLUTE.sub(self._relative, text)
        for address in _ADDRESSES:
            text = address.sub(r"\1HOST", text)
        return text

    def _with_known_files_placed(self, text: str) -> str:
        for path in sorted(self._places, key=len, reverse=True):
            text = text.replace(path, self._places[path])
        for path in sorted(self._relative_places, key=len, reverse=True):
            pieces = re.split(rf"{_PATH_START}{re.escape(path)}{_NAME_END}", text)
            text = self._relative_places[path].join(pieces)
        return text

    def _without_homes(self, text: str) -> str:
        for home in self._homes:
            if home != home.parent:
                pattern = _PATH_START + re.escape(str(home))
                text = re.sub(rf"{pattern}/(?=[\w.])", "", text)
                text = re.sub(pattern + _NAME_END, ".", text)
        return text

    def _relative(self, match: re.Match[str]) -> str:
        path = PurePosixPath(match[0].replace("\\", "/"))
        if not _is_a_path(path) or match[0].startswith(("/dev/", "/proc/", "/usr/bin/env")):
            return match[0]
        return self.place_of(Path(path)) if path.parts[0] in ("/", "~") else f"{ELSEWHERE}/{path.name}"

    def giveaways(self, text: str) -> list[str]:
        """The known hosts, and the user's name as a folder or a login, that this text still holds."""
        user = re.escape(Path.home().name)
        patterns = [*map(_as_a_word, self._hosts), _A_HOME, rf"[/\\]{user}{_NAME_END}", rf"\b{user}@"]
        return sorted({match[0] for pattern in patterns for match in re.finditer(pattern, text)})

    def rows(self, rows: pd.DataFrame) -> pd.DataFrame:
        plain = {name: rows[name].map(self.text) for name in ("case", "dataset", "variant")}
        free = {name: rows[name].map(self._free_text) for name in ("message", "command")}
        nested = {name: rows[name].map(self._json) for name in ("config", "info")}
        return rows.assign(host="", **plain, **free, **nested)

    def _free_text(self, text: str) -> str:
        text = self.text(text)
        for host in self._hosts:
            text = re.sub(_as_a_word(host), "HOST", text)
        return text

    def _json(self, text: str) -> str:
        return json.dumps(self.value(json.loads(text)))

    def value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self.value(item) for key, item in value.items()}
        if isinstance(value, list):
            return [*map(self.value, value)]
        may_hold_a_path = isinstance(value, str) and ("/" in value or "\\" in value)
        return self._free_text(value) if may_hold_a_path else value


def _as_a_word(name: str) -> str:
    return rf"(?<![\w-]){re.escape(name)}(?![\w-])"


def _absolute(path: Path) -> Path:
    return Path(os.path.normpath(path.expanduser().absolute()))


def _is_a_path(path: PurePosixPath) -> bool:
    """Whether it starts at the home folder, or has a first folder that exists here or is a usual one."""
    if path.parts[0] == "~":
        return True
    return len(path.parts) > 2 and (
        path.parts[1] in _PERSONAL or Path(path.parts[0] + "/", path.parts[1]).exists()
    )
