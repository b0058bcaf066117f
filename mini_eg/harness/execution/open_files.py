"""A fork shares its parent's open files: their positions, and whatever is still in their buffers."""

import gc
import io
import os
import stat
import sys
import weakref
from contextlib import suppress
from pathlib import Path
from typing import Any

_WRITERS = {io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom}
_known_writers: "weakref.WeakSet[Any]" = weakref.WeakSet()


def find_writers() -> None:
    """Note the files that are open for writing. Call it before each `gc.freeze`, which would hide them."""
    _known_writers.update(each for each in gc.get_objects() if type(each) in _WRITERS)


def flush() -> None:
    """Flush the open files: before a fork, lest text be written twice, and before `os._exit`."""
    for stream in (sys.stdout, sys.stderr, *_known_writers):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()


def take_own_positions() -> None:
    """Reopen the inherited files in a new fork on Linux, so that its reads move no other's position."""
    if sys.platform != "linux":
        return
    import fcntl

    for descriptor in (int(link.name) for link in [*Path("/proc/self/fd").iterdir()]):
        # The listing's own descriptor is closed by now.
        with suppress(OSError):
            flags = fcntl.fcntl(descriptor, fcntl.F_GETFL)
            if descriptor > 2 and not flags & os.O_WRONLY and stat.S_ISREG(os.fstat(descriptor).st_mode):
                own = os.open(f"/proc/self/fd/{descriptor}", flags & (os.O_ACCMODE | os.O_APPEND))
                os.lseek(own, os.lseek(descriptor, 0, os.SEEK_CUR), os.SEEK_SET)
                os.dup2(own, descriptor, os.get_inheritable(descriptor))
                os.close(own)
