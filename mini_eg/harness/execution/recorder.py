"""Notes what a user's code reads: modules, packages, environment variables, files and folders.

Its hooks stay in force, so it is only for a process that belongs to one user's study.
"""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.machinery import ExtensionFileLoader, SourceFileLoader
from pathlib import Path
from types import FrameType
from typing import Any

from mini_eg.harness import inputs, surroundings, user_code
from mini_eg.harness.cell import Part
from mini_eg.harness.execution import preloading
from mini_eg.harness.execution.spawning import WORKERS_VARIABLES
from mini_eg.harness.inputs import ABSENT, FILES, LISTINGS, MODULES, PACKAGES, PATHS, TREES, VARIABLES
from mini_eg.harness.options import may_be_a_path, texts_in
from mini_eg.kernels.timing import preparation

# A kind of input, its name, and its value, or None if it has turned out to be no input.
Note = tuple[str, str, str | None]

# They tell of the terminal, the login or the launcher, and differ between two commands that do the same.
_OF_THE_SESSION = re.compile(
    r"_|PATH|PYTHON\w+|HOME|USER|LOGNAME|HOSTNAME|(OLD)?PWD|SHELL|SHLVL|TE?MP(DIR)?|LANG(UAGE)?|COLUMNS|LINES"
    r"|\w*(TERM|COLOR|DISPLAY)|MPLBACKEND|(LC|XDG|SSH|TMUX|TERM|JPY)(_\w+)?"
)
_LOADERS = ("numba.", "importlib.metadata")
_SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/")
_OUR_FOLDER = str(Path(__file__).parents[2]) + os.sep
_WRITES = os.O_WRONLY | os.O_TRUNC | os.O_APPEND | os.O_EXCL
# Audit events whose first arguments are paths that the call changes.
_CHANGING = {"os.mkdir": 1, "os.remove": 1, "os.rmdir": 1, "os.rename": 2, "os.truncate": 1}


class Recorder:
    """`tell` hears of each input as soon as it is read, so that a run that is killed has a record too."""

    def __init__(self, tell: Callable[[list[Note]], None]) -> None:
        self.own_packages, self._tell = set[str](), tell
        self.notes: dict[tuple[str, str], str] = {}
        self._folder, self._import_path, self._variables = Path.cwd(), [*sys.path], dict(os.environ)
        # Paths and variables that the code itself has set, and the files that it has loaded as modules.
        self._written: set[str] = set()
        # What was named in this stage, perhaps to be written by a library or by another program.
        self._in_doubt: set[tuple[str, str]] = set()
        # What was named while it did not exist. If it is there later, the run has made it.
        self._missed: set[str] = set()
        self._has_started_programs = False
        self._thread = threading.local()
        self._hooks = ExitStack()
        self._install()

    def _install(self) -> None:
        sys.addaudithook(self._audit)
        self._hooks.enter_context(user_code.from_source(self.own_packages))
        _before(
            SourceFileLoader,
            "source_to_code",
            lambda loader, source, *_, **__: self._note_module(loader, source),
        )
        _before(ExtensionFileLoader, "create_module", lambda loader, _: self._note_module(loader))
        # No audit event tells of these. A library that reads in compiled code calls fspath first.
        _before(os, "fspath", lambda path: self._note_path(FILES, path, is_sure=False))
        _before(os, "stat", lambda path, **_: self._note_path(PATHS, path, is_sure=False))
        environment = type(os.environ)
        _before(environment, "__getitem__", lambda _, name: self._note_variable(os.fsdecode(name)))
        _before(environment, "__setitem__", lambda _, name, value: self._written.add(name))

    def tell_all(self) -> None:
        """At the start of a stage or of a run, what it has inherited."""
        self._tell([(*key, value) for key, value in self.notes.items()])

    @contextmanager
    def paused(self) -> Iterator[None]:
        before, self._thread.is_paused = self._is_paused, True
        try:
            yield
        finally:
            self._thread.is_paused = before

    @property
    def _is_paused(self) -> bool:
        return getattr(self._thread, "is_paused", False)

    def _note(self, kind: str, name: str, value: Callable[[], str]) -> None:
        if (kind, name) not in self.notes:
            with self.paused(), preparation:
                self.notes[kind, name] = value()
                self._tell([(kind, name, self.notes[kind, name])])

    def _drop(self, kind: str, name: str) -> None:
        if self.notes.pop((kind, name), None) is not None:
            self._tell([(kind, name, None)])

    def note_options(self, part: Part) -> None:
        """What they name counts, in whatever way it is read."""
        for text in () if user_code.is_built_in(part.target) else texts_in(part.options):
            path = Path(os.path.expanduser(part.places.get(text, text)))  # noqa: PTH111
            with self.paused():
                is_folder = os.path.isdir(path) and not self._folder.is_relative_to(path.resolve())  # noqa: PTH112
            self._note_path(TREES if is_folder else FILES, path, is_sure=False)
            if may_be_a_path(text) and text not in part.places:
                # A file that appears beside the config would take the place of this one.
                self._note_path(PATHS, os.path.join(surroundings.at_the_start().home, text), is_sure=False)  # noqa: PTH118

    def note_import(self, name: str, importer: str) -> None:
        """`name` is absolute. It may have failed, or have been loaded long before."""
        top = name.partition(".")[0]
        if self._is_paused or top in sys.stdlib_module_names or user_code.is_built_in(top):
            return
        if top not in sys.modules:
            with self.paused():
                is_missing = self._is_users(importer) and not user_code.find(top, self._import_path)
            if is_missing:
                self._note(MODULES, top, lambda: ABSENT)
        elif (PACKAGES, top) not in self.notes and not self._is_users(top):
            # The runner looks up the version, once for all its runs.
            self._note(PACKAGES, top, lambda: "")

    def _is_users(self, module: str) -> bool:
        known = vars(sys.modules.get(module, self))
        place = known.get("__file__") or next(iter(known.get("__path__", ())), "")
        return user_code.is_users(module, place, self.own_packages)

    def _note_module(self, loader: Any, source: bytes | None = None) -> None:
        """By its name if the path leads to it, so that another module of that name is noticed."""
        name, file = loader.name, loader.path
        if self._is_paused or not user_code.is_users(name, file, self.own_packages):
            return
        with self.paused():
            spec = user_code.find(name, self._import_path)
            is_on_the_path = spec is not None and spec.origin == os.path.abspath(file)  # noqa: PTH100
        if is_on_the_path:
            self._note(MODULES, name, lambda: user_code.source_hash(source or Path(file).read_bytes()))
            # Numba and tracebacks read it again, and a comment is still no input.
            self._written.add(self._name_of(file))
        else:
            self._note(FILES, self._name_of(file), lambda: inputs.on_disk(FILES, Path(file)))

    def _note_variable(self, name: str) -> None:
        if self._is_paused or (VARIABLES, name) in self.notes:
            return
        if name in self._written or name in WORKERS_VARIABLES or _OF_THE_SESSION.fullmatch(name):
            return
        is_one_of_all = False
        for frame in _callers():
            if (module := _module_of(frame)).partition(".")[0] not in sys.stdlib_module_names:
                # A library that copies the whole environment is passing it on.
                if not preloading.is_preloaded(module) and (self._is_users(module) or not is_one_of_all):
                    self._note(VARIABLES, name, lambda: inputs.variable_hash(self._variables.get(name)))
                return
            is_one_of_all |= frame.f_code.co_name in ("copy", "__iter__")

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            path, _, flags = arguments
            if flags & _WRITES:
                self._note_writing(path)
            else:
                self._note_path(FILES, path, is_sure=not (flags & os.O_RDWR or self._has_started_programs))
        elif event in ("os.listdir", "os.scandir"):
            self._note_path(LISTINGS, arguments[0] or ".", is_sure=False)
        elif event in ("ctypes.dlopen", "sqlite3.connect"):
            self._note_path(FILES, arguments[0], is_sure=False)
        elif event in ("subprocess.Popen", "os.system"):
            self._note_command(arguments[1] if event == "subprocess.Popen" else arguments[0])
        elif event in _CHANGING:
            for path in arguments[: _CHANGING[event]]:
                self._note_writing(path)

    def _note_command(self, command: Any) -> None:
        """Another program's reading cannot be seen, but the files among its arguments can."""
        self._has_started_programs = True
        for argument in texts_in(command):
            for word in {argument, *re.split(r"""[\s=<>|;'"]+""", argument)} - {sys.executable}:
                self._note_path(FILES, word, is_sure=False)

    def _note_path(self, kind: str, path: Any, is_sure: bool) -> None:
        """One that is not `is_sure` to be read counts only if it exists, or if that is all that was asked."""
        if self._is_paused or not isinstance(path, str | bytes | os.PathLike):
            return
        with self.paused(), preparation:
            if _is_for_loading_code():
                return
            if (name := self._name_of(path)) in self._written or not _may_be_data(self._folder / name):
                return
            if (kind, name) not in self.notes:
                value = inputs.on_disk(kind, self._folder / name)
                if value == ABSENT:
                    self._missed.add(name)
                elif name in self._missed and kind == FILES:
                    return self._note_output(name)
                if is_sure or kind == PATHS or value != ABSENT:
                    self._note(kind, name, lambda: value)
            if not is_sure:
                self._in_doubt.add((kind, name))

    def _note_writing(self, path: Any) -> None:
        if self._is_paused or not isinstance(path, str | bytes | os.PathLike):
            return
        with self.paused(), preparation:
            self._note_output(self._name_of(path))

    def _note_output(self, output: str) -> None:
        place = self._folder / output
        # The same file may be read by its absolute path or by its relative one.
        self._written |= {output, str(place)}
        for kind, name in [key for key in self.notes if key[0] in inputs.ON_DISK]:
            if place == (other := self._folder / name) or (kind == TREES and place.is_relative_to(other)):
                self._drop(kind, name)

    def _name_of(self, path: Any) -> str:
        """A relative path stays so, since it means another file in another working folder."""
        text = os.path.normpath(os.fsdecode(path))
        return text if Path.cwd() == self._folder else os.path.abspath(text)  # noqa: PTH100

    def end_of_stage(self) -> None:
        """What was only named, and has changed meanwhile, was an output."""
        with self.paused():
            for kind, name in self._in_doubt & self.notes.keys():
                if inputs.on_disk(kind, self._folder / name) != self.notes[kind, name]:
                    self._drop(kind, name)
        self._in_doubt.clear()


def _before(owner: Any, name: str, note: Callable[..., object]) -> None:
    """Have each call of the owner's function noted first."""
    function = getattr(owner, name)

    def noted(*arguments: Any, **keywords: Any) -> Any:
        # Arguments that make no sense are for the function itself to refuse.
        with suppress(TypeError, ValueError):
            note(*arguments, **keywords)
        return function(*arguments, **keywords)

    setattr(owner, name, noted)


def _callers() -> Iterator[FrameType]:
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        if _module_of(frame) != __name__:
            yield frame
        frame = frame.f_back


def _module_of(frame: FrameType) -> str:
    return frame.f_globals.get("__name__") or ""


def _is_for_loading_code() -> bool:
    """Whether a library is being imported, or numba is at work. The package's version stands for all that."""
    for frame in _callers():
        file = frame.f_code.co_filename
        if file.startswith("<frozen importlib") or _module_of(frame).startswith(_LOADERS):
            return True
        if not (
            file.startswith("<") or user_code.is_installed(file) or user_code.is_built_in(_module_of(frame))
        ):
            return False
    return False


def _may_be_data(path: Path) -> bool:
    return not (str(path).startswith((*_SYSTEM_FOLDERS, _OUR_FOLDER)) or user_code.is_installed(str(path)))
