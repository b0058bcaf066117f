"""The processes that this one has started, and the CPU time that they have used."""

import os
import sys
import time
from contextlib import AbstractContextManager, suppress

import psutil

# Listing them reads the whole table of processes, so it may take only this share of the time.
_LISTING_SHARE = 0.05
# A trace reads the clock twice in every iteration, so a reading serves for this long.
_FRESH_SECONDS = 1e-3


def has_children() -> bool:
    """Where the system can say so, this costs a microsecond."""
    if not hasattr(os, "waitid"):
        return bool(psutil.Process().children())
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except ChildProcessError:
        return False
    return True


class ChildrenClock:
    """It looks at living children inside `off_the_clock`, since that takes longer than a short solve."""

    def __init__(self, off_the_clock: AbstractContextManager[None]) -> None:
        self._off_the_clock = off_the_clock
        self._living: list[psutil.Process] = []
        self._seconds = self._next_look = self._next_listing = 0.0

    def read(self) -> float:
        """The CPU seconds of all descendants, whether they have ended or still run."""
        if (now := time.perf_counter()) >= self._next_look:
            self._seconds, self._next_look = self._look(), now + _FRESH_SECONDS
        return self._seconds

    def _look(self) -> float:
        # Without `waitid`, asking costs a listing, which must be rationed and kept off the clock.
        if hasattr(os, "waitid") and not has_children():
            self._next_listing = 0.0
            return _of_ended()
        with self._off_the_clock:
            return sum(map(_of_living, self._listed())) + _of_ended()

    def _listed(self) -> list[psutil.Process]:
        if (started := time.perf_counter()) >= self._next_listing:
            self._living = psutil.Process().children(recursive=True)
            self._next_listing = started + (time.perf_counter() - started) / _LISTING_SHARE
        return self._living


def _of_living(process: psutil.Process) -> float:
    with suppress(psutil.Error):
        times = process.cpu_times()
        return times.user + times.system + times.children_user + times.children_system
    return 0.0


if sys.platform == "win32":

    def _of_ended() -> float:
        """Windows keeps no account of them."""
        return 0.0

else:
    import resource

    def _of_ended() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime
