"""Python runs this at its start. It lists the files that the process opens, for the run that started it."""

import os
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

# It names the list's file. A line has the flags with which a file was opened, and its path.
VARIABLE = "MINI_EG_OPENED_FILES"


def _list_opened_files(listing: str) -> None:
    seen = set()

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            path = Path(arguments[0]).absolute()
            if str(path) != listing and (line := f"{arguments[2]} {path}\n") not in seen:
                seen.add(line)
                with Path(listing).open("ab") as file:
                    file.write(os.fsencode(line))

    sys.addaudithook(note)


def _run_the_hidden_one() -> None:
    spec = PathFinder.find_spec(
        __name__, [place for place in sys.path if Path(place) != Path(__file__).parent]
    )
    if spec and spec.loader:
        spec.loader.exec_module(module_from_spec(spec))


if __name__ == "sitecustomize":
    _run_the_hidden_one()
    if VARIABLE in os.environ:
        _list_opened_files(os.environ[VARIABLE])
