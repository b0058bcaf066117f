"""Notes what a user's code reads: modules, packages, environment variables, files and folders.

Its hooks stay in force, so it is only for a process that belongs to one user's study.
"""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from importlib.machinery import ExtensionFileLoader, SourceFileLoader
from pathlib import Path
from types import FrameType
from typing import Any

from mini_eg.harness import inputs, user_code
from mini_eg.harness.cell import ConfiguredTarget
from mini_eg.harness.execution.child_reads import ChildReads
from mini_eg.harness.execution.file_reads import FileReads
from mini_eg.harness.execution.preloading import is_preloaded
from mini_eg.harness.execution.spawning import WORKERS_VARIABLES
from mini_eg.harness.execution.startup import sitecustomize
from mini_eg.harness.inputs import (
    ABSENT,
    FILES,
    LISTINGS,
    MODULES,
    PACKAGES,
    PATHS,
    PRESENT,
    UNSEEN,
    VARIABLES,
)
from mini_eg.kernels.timing import preparation

# A kind of input, its name, and its value, or None if it has turned out to be no input.
Note = tuple[str, str, str | None]

# They tell of the terminal, the login or the batch job, and differ between two commands that do the same.
_OF_THE_SESSION = re.compile(
    r"_|PATH|PYTHON[A-Z]+|HOME|USER|LOGNAME|HOSTNAME|(OLD)?PWD|SHELL|SHLVL|TMPDIR|LANG|MPLBACKEND|(COLOR)?TERM"
    r"|(WAYLAND_)?DISPLAY|TMUX(_PANE)?|TERM_(PROGRAM|SESSION)\w*|(LC|XDG|SSH|JPY)_\w+|(SLURM|PBS|LSB)\w*_JOB_?ID"
)
_NOTED = "noted"
_OURS = {*WORKERS_VARIABLES, sitecustomize.VARIABLE}
_MEASURES_OF_A_FILE = {"stat", "getmtime", "getctime", "getsize"}
# Files that these open are code, for which a package's version stands.
_LOADERS = ("numba.", "importlib.metadata")


class Unrecorded:
    """The hooks of a study that stores nothing, and so needs no record."""

    def begin_stage(self) -> None:
        """A stage begins, or the run."""

    def end_stage(self) -> None:
        """A stage has ended, or the run."""

    def paused(self) -> AbstractContextManager[None]:
        return nullcontext()

    def note_options(self, configured: ConfiguredTarget) -> None:
        """The options of the problem or of the method are about to be used."""

    def note_target(self, dotted_path: str) -> None:
        """A target counts as a user's code even if its package is installed."""

    def note_import(self, name: str, importer: str) -> None:
        """`name` is absolute. It may have failed, or have been loaded long before."""


class Recorder(Unrecorded):
    """`tell` hears of each input as soon as it is read, so that a run that is killed has a record too."""

    def __init__(self, tell: Callable[[list[Note]], None]) -> None:
        self._own_packages: set[str] = set()
        self._tell = tell
        # The process that does the stage. Any other is a fork that a user's code has made, as for a pool.
        self._process = os.getpid()
        self._notes: dict[tuple[str, str], str] = {}
        self._import_path, self._variables = [*sys.path], dict(os.environ)
        self._files, self._children = FileReads(self._notes, self._note), ChildReads()
        self._set_by_the_code: set[str] = set()
        self._thread = threading.local()
        # It is never closed, and so keeps its hooks in force.
        self._hooks = ExitStack()
        self._install()

    def _install(self) -> None:
        sys.addaudithook(self._audit)
        self._hooks.enter_context(user_code.from_source(self._own_packages))
        _before(SourceFileLoader, "source_to_code", lambda loader, text, *_, **__: self._module(loader, text))
        _before(ExtensionFileLoader, "create_module", lambda loader, _: self._module(loader))
        # No audit event tells of these. A library that reads in compiled code calls fspath first.
        _before(os, "fspath", lambda path: self._on_disk(path, self._handed_over, path))
        _before(os, "stat", lambda path, **_: self._on_disk(path, self._asked_about, path))
        # On Windows these do not call stat.
        for test in ("exists", "isfile", "isdir") if sys.platform == "win32" else ():
            _before(os.path, test, lambda path: self._on_disk(path, self._asked_about, path))
        environment = type(os.environ)
        _before(environment, "__getitem__", lambda _, name: self._variable(os.fsdecode(name)))
        _before(environment, "__setitem__", lambda _, name, value: self._set_by_the_code.add(name))

    def begin_stage(self) -> None:
        """Begin a stage or a run, and tell the runner of all the reads that this process has inherited."""
        self._process = os.getpid()
        self._tell([(*key, value) for key, value in self._notes.items()])

    def end_stage(self) -> None:
        with self.paused():
            for entry in self._children.take():
                match entry:
                    case sitecustomize.OPENED, path, flags:
                        self._files.opened_by_a_child(path, flags)
                    case sitecustomize.LOOKED_UP, name if self._is_new_variable(name):
                        self._note_variable(name)
                    case sitecustomize.UNSEEN, source:
                        self._note(UNSEEN, source, PRESENT)
                    case _, kind, name, value:
                        self._note(kind, name, value)
            self._files.end_stage()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop recording, and stop the run's clock, during the harness's own work."""
        before, self._thread.is_paused = self._is_paused, True
        try:
            with preparation:
                yield
        finally:
            self._thread.is_paused = before

    @property
    def _is_paused(self) -> bool:
        return getattr(self._thread, "is_paused", False)

    def _note(self, kind: str, name: str, value: str | None) -> None:
        if value is None:
            self._notes.pop((kind, name), None)
        else:
            self._notes[kind, name] = value
        self._tell([(kind, name, value)])
        if os.getpid() != self._process:
            with self.paused():
                self._children.add(_NOTED, kind, name, value)

    def note_options(self, configured: ConfiguredTarget) -> None:
        with self.paused():
            self._files.named_in_options(configured)

    def note_target(self, dotted_path: str) -> None:
        self._own_packages.add(dotted_path.partition(".")[0])

    def note_import(self, name: str, importer: str) -> None:
        top = name.partition(".")[0]
        is_known = (PACKAGES, top) in self._notes or (MODULES, top) in self._notes
        if is_known or self._is_paused or top in sys.stdlib_module_names or user_code.is_built_in(top):
            return
        with self.paused():
            if top in sys.modules and not self._is_users(top):
                # The runner looks up the version, once for all its runs.
                self._note(PACKAGES, top, "")
            elif (
                top not in sys.modules
                and self._is_users(importer)
                and not user_code.find(top, self._import_path)
            ):
                self._note(MODULES, top, ABSENT)

    def _is_users(self, module: str) -> bool:
        known = getattr(sys.modules.get(module), "__dict__", {})
        place = known.get("__file__") or next(iter(known.get("__path__", ())), "")
        return user_code.is_users(module, place, self._own_packages)

    def _module(self, loader: Any, source: bytes | None = None) -> None:
        """Record a user's module: by name if the import path leads to it, so that shadowing is noticed."""
        if self._is_paused:
            return
        with self.paused():
            if not user_code.is_users(loader.name, loader.path, self._own_packages):
                return
            spec, file = user_code.find(loader.name, self._import_path), Path(loader.path)
            if spec is not None and spec.origin == os.path.normpath(file.absolute()):
                self._note(MODULES, loader.name, user_code.source_hash(source or file.read_bytes()))
                # Numba and tracebacks read it again, and a comment is still no input.
                self._files.pass_over(file)
            else:
                self._note(FILES, self._files.name_of(file), inputs.on_disk(FILES, file))

    def _variable(self, name: str) -> None:
        if self._is_paused or not self._is_new_variable(name):
            return
        with self.paused():
            asker, helpers = _asker()
            # A library that copies the whole environment is passing it on.
            is_passed_on = bool({"copy", "__iter__"} & helpers) and not self._is_users(asker)
            if not (is_preloaded(asker) or is_passed_on):
                self._note_variable(name)

    def _is_new_variable(self, name: str) -> bool:
        is_known = (VARIABLES, name) in self._notes or name in self._set_by_the_code
        return not (is_known or name in _OURS or _OF_THE_SESSION.fullmatch(name))

    def _note_variable(self, name: str) -> None:
        self._note(VARIABLES, name, inputs.variable_hash(self._variables.get(name)))

    def _note_unseen(self, event: str, arguments: tuple[Any, ...]) -> None:
        if self._is_paused:
            return
        with self.paused():
            is_ours = _is_for_loading_code() or is_preloaded(_asker()[0])
            if not is_ours and (source := sitecustomize.unseen_source(event, arguments)):
                self._note(UNSEEN, source, PRESENT)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event in sitecustomize.OUTWARD_EVENTS:
            self._note_unseen(event, arguments)
        files = self._files
        match event, arguments:
            case "open", (path, _, flags):
                self._on_disk(path, files.opened, path, flags)
            case "os.listdir" | "os.scandir", (path,):
                self._on_disk(path or ".", files.named, LISTINGS, path or ".")
            case "ctypes.dlopen", (path,):
                self._on_disk(path, files.named, FILES, path)
            case "sqlite3.connect", (path,):
                self._on_disk(path, files.connected, path)
            case "subprocess.Popen", (_, command, folder, _):
                self._on_disk(".", files.started, command, folder)
            case "os.system", (command,):
                self._on_disk(".", files.started, command, None)
            # With a descriptor in place of -1, the path is relative to some other folder.
            case "os.remove", (path, -1):
                self._on_disk(path, files.written, path, True)
            case "os.rename", (_, path, _, -1):
                self._on_disk(path, files.written, path)

    def _handed_over(self, path: Any) -> None:
        """Record a path that a library passes to fspath, as Arrow does through expanduser."""
        module, frame = next(_callers())
        if module.partition(".")[0] not in sys.stdlib_module_names or frame.f_code.co_name == "expanduser":
            if self._is_users(_asker()[0]):
                self._files.named(FILES, path)
            else:
                self._files.handed_over(path)

    def _asked_about(self, path: Any) -> None:
        asker, helpers = _asker()
        if helpers <= _MEASURES_OF_A_FILE and self._is_users(asker) and os.path.isfile(path):  # noqa: PTH113
            # Its time or its size stands for its content, as when a cache is rebuilt if its source is newer.
            self._files.named(FILES, path, is_read=True)
        elif not (is_preloaded(asker) and os.path.exists(path)):  # noqa: PTH110
            # NumPy asks about a file before it opens it. If that is lost, a report can still do without it.
            self._files.named(PATHS, path)

    def _on_disk(self, path: Any, note: Callable[..., None], *arguments: Any) -> None:
        if self._is_paused or not isinstance(path, str | bytes | os.PathLike):
            return
        with self.paused():
            if not (os.fsdecode(path).startswith(inputs.SYSTEM_FOLDERS) or _is_for_loading_code()):
                note(*arguments)


def _before(owner: Any, name: str, note: Callable[..., object]) -> None:
    """Have each call of the owner's function noted first."""
    function = getattr(owner, name)

    def noted(*arguments: Any, **keywords: Any) -> Any:
        # Arguments that make no sense are for the function itself to refuse.
        with suppress(TypeError, ValueError):
            note(*arguments, **keywords)
        return function(*arguments, **keywords)

    setattr(owner, name, noted)


def _callers() -> Iterator[tuple[str, FrameType]]:
    """The frames outside this module, the innermost first, each with its module's name."""
    frame: FrameType | None = sys._getframe(1)
    while frame is not None:
        if (module := frame.f_globals.get("__name__") or "") != __name__:
            yield module, frame
        frame = frame.f_back


def _asker() -> tuple[str, set[str]]:
    """The nearest caller's module outside the standard library, and the functions that it went through."""
    helpers: set[str] = set()
    for module, frame in _callers():
        if module.partition(".")[0] not in sys.stdlib_module_names:
            return module, helpers
        helpers.add(frame.f_code.co_name)
    return "", helpers


def _is_for_loading_code() -> bool:
    """Whether a library is being imported or compiled, and not just called by a user's code."""
    for module, frame in _callers():
        file = frame.f_code.co_filename
        if file.startswith("<frozen importlib") or module.startswith(_LOADERS):
            return True
        if not (file.startswith("<") or user_code.is_installed(file) or user_code.is_built_in(module)):
            return False
    return False
