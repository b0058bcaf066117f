"""The template is a fork of the command, made before it imports a user's code. Workers are forks of that.

A spawned worker would repeat the command's imports. The template has them already, and it loads the compiled
kernels while the command plans. `multiprocessing`'s fork server is itself spawned, and so would not help.
"""

import gc
import math
import mmap
import multiprocessing
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from ctypes import c_double, sizeof
from functools import partial
from multiprocessing.connection import Connection

import psutil

from mini_eg.harness import user_code
from mini_eg.harness.execution import forks, worker
from mini_eg.harness.execution.compiling import cache_lock
from mini_eg.harness.execution.isolation import load_our_code
from mini_eg.harness.execution.makers import Maker
from mini_eg.harness.execution.spawning import ctrl_c_ignored, spawning, started_like_a_worker

# The command's end of its socket to the template, while there is a template.
_channel: socket.socket | None = None


class ForkedWorker:
    """A worker that the template has forked, with the part of `multiprocessing.Process` that we use."""

    def __init__(self, pid: int, deadline: c_double) -> None:
        self.pid, self.deadline = pid, deadline
        self.exitcode: int | None = None
        self._process = psutil.Process(pid)

    def join(self, timeout: float | None = None) -> None:
        with suppress(psutil.TimeoutExpired):
            self.exitcode = int(self._process.wait(timeout))

    def is_alive(self) -> bool:
        self.join(0)
        return self.exitcode is None

    def kill(self) -> None:
        if self.is_alive():
            self._process.kill()


@contextmanager
def running(gc_thresholds: tuple[int, int, int]) -> Iterator[None]:
    """Keep a template for the duration of the block, if a fork of this process is as good as a new worker.

    The command tunes the garbage collector for its imports. Workers get `gc_thresholds` instead.
    """
    global _channel
    if not (started_like_a_worker() and forks.can_fork()) or user_code.loaded():
        yield
        return
    ours, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
    arguments = theirs, ours, gc_thresholds
    template = multiprocessing.get_context("fork").Process(target=_serve, args=arguments, daemon=True)
    with theirs, ctrl_c_ignored(), spawning():
        template.start()
    _channel = ours
    try:
        yield
    finally:
        _channel = None
        ours.close()
        template.kill()
        template.join()


def fork_worker(connection: Connection, journal: Connection) -> ForkedWorker | None:
    """A new worker on these ends of two pipes, or None if there is no template or it has died."""
    if _channel is None:
        return None
    # The worker becomes this process's child, so its exit code can be read even if the template dies.
    with suppress(OSError), forks.adopting_orphans(), os.fdopen(os.memfd_create("deadline"), "wb") as memory:
        memory.truncate(sizeof(c_double))
        deadline = _shared_number(memory.fileno())
        deadline.value = math.inf
        socket.send_fds(_channel, [b"fork"], [connection.fileno(), journal.fileno(), memory.fileno()])
        if reply := _channel.recv(32):
            pid = int(reply)
            # The second message says that the worker's first parent has ended.
            _channel.recv(32)
            return ForkedWorker(pid, deadline)
    return None


def _shared_number(descriptor: int) -> c_double:
    return c_double.from_buffer(mmap.mmap(descriptor, sizeof(c_double)))


def _serve(channel: socket.socket, commands_end: socket.socket, gc_thresholds: tuple[int, int, int]) -> None:
    """In the template: load the kernels, and then fork a worker for each request."""
    commands_end.close()
    forks.end_with_the_parent()
    with cache_lock():
        load_our_code()
    # A collection in a fork would copy every page that holds an object.
    gc.freeze()
    gc.set_threshold(*gc_thresholds)
    with suppress(ConnectionError):
        while forks.can_fork() and (descriptors := socket.recv_fds(channel, 32, 3)[1]):
            if not (go_between := os.fork()):
                forks.run_and_exit(partial(_fork_an_orphan, channel, *descriptors))
            for descriptor in descriptors:
                os.close(descriptor)
            if os.waitpid(go_between, 0)[1] != 0:
                return
            channel.send(b"orphaned")


def _fork_an_orphan(channel: socket.socket, connection: int, journal: int, memory: int) -> None:
    """The calling process ends at once, and the command adopts the worker that it leaves."""
    if pid := os.fork():
        channel.send(str(pid).encode())
        return
    channel.close()
    for descriptor in (connection, journal):
        # A program that a run starts must not hold the worker's pipes open.
        os.set_inheritable(descriptor, False)
    deadline = _shared_number(memory)
    os.close(memory)
    worker.serve(Connection(connection), Connection(journal, readable=False), deadline, Maker())
