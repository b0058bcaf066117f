"""Processes that paint a report's figures, while the command goes on with its tables and verdicts."""

import multiprocessing
import os
import pickle
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any

from mini_eg.harness.execution.spawning import ctrl_c_ignored, spawning
from mini_eg.report.painting import Painted, Painter, paint

# The command cannot make figures fast enough for more.
MOST_PAINTERS = 4


@contextmanager
def painters(count: int) -> Iterator[Painter]:
    """With a count of 1, the figures are painted in this process."""
    if count == 1:
        yield paint
        return
    pool = ProcessPoolExecutor(min(count, MOST_PAINTERS), multiprocessing.get_context("spawn"), _prepare)

    def send(figure: Any, with_pdf: bool) -> Future[Painted]:
        # The pool would pickle it later, on another thread, and Matplotlib is not safe for that.
        pickled = pickle.dumps(figure)
        # The pool starts a process when it is given work.
        with ctrl_c_ignored(), spawning():
            return pool.submit(_paint_pickled, pickled, with_pdf)

    try:
        yield send
    finally:
        pool.shutdown(cancel_futures=True)


def _prepare() -> None:
    import matplotlib

    from mini_eg.report.drawing import style

    matplotlib.rcParams.update(style.RC)
    threading.Thread(target=_end_with_the_command, daemon=True).start()
    if hasattr(os, "nice"):
        # The command's own work cannot be shared out, so it must never wait for a core.
        os.nice(10)


def _end_with_the_command() -> None:
    """The pool does not stop its processes if the command is killed."""
    if command := multiprocessing.parent_process():
        command.join()
        os._exit(1)


def _paint_pickled(figure: bytes, with_pdf: bool) -> Painted:
    return paint(pickle.loads(figure), with_pdf)
