"""Tells the files and folders that a user's code reads from those that it writes."""

import importlib.util
import os
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from mini_eg.harness import inputs, surroundings, user_code
from mini_eg.harness.cell import ConfiguredTarget
from mini_eg.harness.inputs import ABSENT, FILES, KEPT_FILES, LISTINGS, PATHS, TREES
from mini_eg.harness.options import may_be_a_path, texts_in

_OUR_FOLDER = Path(__file__).parents[2]
_REPLACES = os.O_TRUNC | os.O_EXCL


class FileReads:
    """`notes` has the inputs so far, by kind and name. `note` sets one, or takes it back with None."""

    def __init__(
        self, notes: dict[tuple[str, str], str], note: Callable[[str, str, str | None], None]
    ) -> None:
        self._notes, self._note, self._folder = notes, note, Path.cwd()
        # Files whose content is no input: outputs, and modules, which count by their code.
        self._passed_over: set[Path] = set()
        self._read: set[Path] = set()
        # Opened for both reading and writing.
        self._updated: set[Path] = set()
        # What was only named in this stage, perhaps for a library or another program to write, with
        # the time at which it had last been written.
        self._in_doubt: dict[tuple[str, str], int] = {}
        # What was named while it did not exist. If it is there later, the run has made it.
        self._missed: set[Path] = set()
        # Files that the code has read or looked for and then written, as with a cache or default settings.
        self._kept: set[str] = set()
        # Paths that we have looked for ourselves, and the code has not.
        self._watched: set[Path] = set()
        self._has_started_programs = False

    def name_of(self, path: Any) -> str:
        """The name under which a path is recorded. A relative path stays so, and moves with the study."""
        text = os.path.normpath(os.fsdecode(path))
        return text if Path.cwd() == self._folder else os.path.normpath(Path.cwd() / text)

    def pass_over(self, path: Any) -> None:
        self._passed_over.add(self._folder / self.name_of(path))

    def opened(self, path: Any, flags: int) -> None:
        place = self._folder / self.name_of(path)
        is_updated = bool(flags & os.O_RDWR) and not flags & _REPLACES and place.exists()
        if is_updated:
            self._updated.add(place)
        elif flags & (_REPLACES | os.O_WRONLY | os.O_CREAT):
            return self.written(path, is_a_log=bool(flags & os.O_APPEND))
        # After another program has run, a file that is there may be its output.
        self.named(FILES, path, is_read=not (self._has_started_programs and place.exists()))

    def handed_over(self, path: Any) -> None:
        """Record a path given to a library that reads in compiled code. A folder may be one data set."""
        self.named(TREES if _is_a_data_folder(Path(os.fsdecode(path))) else FILES, path)

    def connected(self, database: Any) -> None:
        """Record an SQLite database, given by its path or by an address such as file:runs.db?mode=ro."""
        address = urlsplit(os.fsdecode(database))
        self.named(FILES, url2pathname(address.path) if address.scheme == "file" else database)

    def opened_by_a_child(self, path: str, flags: int) -> None:
        self._has_started_programs = True
        with suppress(ValueError):
            if not path.startswith(inputs.SYSTEM_FOLDERS):
                self.opened(importlib.util.source_from_cache(path) if path.endswith(".pyc") else path, flags)

    def named(self, kind: str, path: Any, is_read: bool = False) -> None:
        """Record a path. A missing one counts only if it was opened for reading or tested for existence."""
        name = self.name_of(path)
        place = self._folder / name
        is_passed_over = place in self._passed_over and kind != LISTINGS
        if is_passed_over or place.is_relative_to(_OUR_FOLDER) or user_code.is_installed(str(place)):
            return
        if (kind, name) not in self._notes:
            if (value := inputs.on_disk(kind, place)) == ABSENT:
                self._missed.add(place)
            elif place in self._missed and kind == FILES:
                return self.written(path)
            if is_read or kind == PATHS or value != ABSENT:
                self._note(kind, name, value)
        if is_read:
            self._read.add(place)
        elif place not in self._read or kind != FILES:
            self._in_doubt.setdefault((kind, name), _last_written(place))

    def named_in_options(self, configured: ConfiguredTarget) -> None:
        """Record the files and folders that a user's options name, in whatever way they are read."""
        for text in () if user_code.is_built_in(configured.target) else texts_in(configured.options):
            # Most text is no path, and some cannot be one.
            with suppress(OSError, ValueError, RuntimeError):
                path = Path(configured.places.get(text, text)).expanduser()
                is_a_folder = path.is_dir() and not Path.cwd().is_relative_to(path.resolve())
                self.named(TREES if is_a_folder else FILES, path)
                beside = Path(surroundings.at_the_start().home, text)
                # A file that appears beside the config would take the place of this one.
                if may_be_a_path(text) and not beside.exists():
                    self.named(PATHS, beside)
                    self._watched.add(beside)

    def written(self, path: Any, is_a_log: bool = False) -> None:
        self._passed_over.add(place := self._folder / self.name_of(path))
        for kind, name in [key for key in self._notes if key[0] in inputs.ON_DISK]:
            is_the_same = place == self._folder / name
            was_looked_for = (kind, self._notes[kind, name]) == (PATHS, ABSENT) and place not in self._watched
            if is_the_same and (place in self._read or was_looked_for):
                self._kept.add(name)
            if is_the_same or (kind == TREES and place.is_relative_to(self._folder / name)):
                self._note(kind, name, None)
        if is_a_log:
            self._kept = {name for name in self._kept if self._folder / name != place}

    def started(self, command: Any, folder: Any) -> None:
        """Record the files among another program's arguments, since its reads cannot be seen."""
        self._has_started_programs = True
        for argument in texts_in(command):
            for word in {argument, *re.split(r"""[\s=<>|;'"]+""", argument)} - {sys.executable}:
                self.named(FILES, Path(os.fsdecode(folder or ""), word))

    def end_stage(self) -> None:
        for kind, name in self._in_doubt.keys() & self._notes.keys():
            if self._was_an_output(kind, name):
                self._note(kind, name, None)
        for (kind, name), value in [*self._notes.items()]:
            place = self._folder / name
            may_be_written = kind == FILES and (value == ABSENT or place in self._updated)
            if may_be_written and inputs.on_disk(FILES, place) != value:
                self.written(place)
        for name in self._kept:
            if (value := inputs.on_disk(FILES, self._folder / name)) != ABSENT:
                self._note(KEPT_FILES, name, value)
        self._in_doubt.clear()
        self._kept.clear()

    def _was_an_output(self, kind: str, name: str) -> bool:
        """Whether what was only named has been written meanwhile, if only with the same bytes."""
        place = self._folder / name
        if kind != FILES:
            return inputs.on_disk(kind, place) != self._notes[kind, name]
        is_an_input = place in self._read and place.exists()
        return not is_an_input and _last_written(place) != self._in_doubt[kind, name]


def _is_a_data_folder(path: Path) -> bool:
    """Whether a folder may be a data set: it is not hidden, nor above the study, home or temporary files."""
    place = path.resolve()
    is_general = any(
        each.is_relative_to(place) for each in (Path.cwd(), Path.home(), Path(tempfile.gettempdir()))
    )
    return place.is_dir() and not is_general and not any(part.startswith(".") for part in place.parts)


def _last_written(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except (OSError, ValueError):
        return 0
