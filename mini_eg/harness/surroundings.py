"""The environment, the working folder and the import path, as a command found them.

Importing a user's module may change any of these. Runs start from them as they were, and are checked
against them.
"""

import os
import sys
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True, eq=False)
class Surroundings:
    """`home` is the study's folder, which holds its conf/."""

    variables: dict[str, str]
    folder: str
    import_path: list[str]
    home: str
    _sources: dict[str, bytes] = field(default_factory=dict)

    def source(self, file: str) -> bytes:
        """A user's module as the command first saw it. An edit in mid-command changes none of its runs."""
        if file not in self._sources:
            self._sources[file] = Path(file).read_bytes()
        return self._sources[file]

    def adopt(self) -> None:
        """Give this process these variables, this working folder and this import path."""
        global _start
        _start = self
        os.environ.clear()
        os.environ.update(self.variables)
        os.chdir(self.folder)
        sys.path[:] = self.import_path


_start: Surroundings | None = None


def begin(home: Path) -> Surroundings:
    """A command calls this once the study's folders are on the path, and before it imports a user's code."""
    global _start
    import_path = [str(Path(place).absolute()) for place in sys.path]
    _start = Surroundings(dict(os.environ), str(Path.cwd()), import_path, str(home))
    return _start


def at_the_start() -> Surroundings:
    return _start or begin(Path.cwd())
