"""Python runs this at its start. It lists what the process reads, for the run that started it."""

import json
import os
import shutil
import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path
from typing import Any

# It names the list's file. Each line is a JSON list: one of the three kinds below, and its details.
VARIABLE = "MINI_EG_CHILD_READS"
OPENED, LOOKED_UP, UNSEEN = "opened", "looked up", "unseen"
OUTWARD_EVENTS = {"subprocess.Popen", "os.posix_spawn", "os.exec", "os.system", "socket.connect"}


def unseen_source(event: str, arguments: tuple[Any, ...]) -> str | None:
    """The program or the network that an audit event turns to, unless it is a Python that runs this file."""
    match event, arguments:
        case "subprocess.Popen" | "os.posix_spawn" | "os.exec", (program, command, *_, variables):
            words = command.split() if isinstance(command, str) else [*map(os.fsdecode, command)]
            program = os.fsdecode(program or words[0])
            is_python = Path(shutil.which(program) or "").name.startswith("python")
            finds_us = variables is None or variables.get("PYTHONPATH") == os.environ.get("PYTHONPATH")
            is_watched = is_python and finds_us and not {"-E", "-I", "-S"} & {*words}
            return None if is_watched else f"the program {Path(program).name}"
        case "os.system", _:
            return "the shell"
        case "socket.connect", (_, tuple()):
            return "the network"
    return None


def append(listing: str, entry: tuple[Any, ...]) -> None:
    with Path(listing).open("ab") as file:
        file.write(f"{json.dumps(entry)}\n".encode())


def _list_reads(listing: str) -> None:
    seen = set()

    def note(*entry: Any) -> None:
        if entry not in seen:
            seen.add(entry)
            append(listing, entry)

    def audit(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            if (path := os.fsdecode(Path(arguments[0]).absolute())) != listing:
                note(OPENED, path, arguments[2])
        elif source := unseen_source(event, arguments):
            note(UNSEEN, source)

    environment: Any = type(os.environ)
    look_up = environment.__getitem__

    def noted_look_up(variables: Any, name: Any) -> Any:
        # A copy of the whole environment only passes it on.
        if sys._getframe(1).f_code.co_name not in ("copy", "__iter__"):
            note(LOOKED_UP, os.fsdecode(name))
        return look_up(variables, name)

    sys.addaudithook(audit)
    environment.__getitem__ = noted_look_up


def _run_the_hidden_one() -> None:
    spec = PathFinder.find_spec(
        __name__, [place for place in sys.path if Path(place) != Path(__file__).parent]
    )
    if spec and spec.loader:
        spec.loader.exec_module(module_from_spec(spec))


if __name__ == "sitecustomize":
    _run_the_hidden_one()
    if VARIABLE in os.environ:
        _list_reads(os.environ[VARIABLE])
