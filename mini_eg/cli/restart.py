"""Restart the command with the workers' environment variables, so that workers can be forks of it.

Python reads its hash seed, and the C library its allocator's settings, only when a process starts.
"""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path

from mini_eg.harness.execution.spawning import WORKERS_VARIABLES, set_variables

# It carries the user's own values of those variables across the restart.
_USERS_VALUES = "MINI_EG_USERS_VARIABLES"


def with_workers_variables() -> None:
    """Replace this process, once. A program that merely calls `main` is not restarted."""
    if sys.platform != "linux" or _USERS_VALUES in os.environ or not _is_the_program():
        return
    os.environ[_USERS_VALUES] = json.dumps({name: os.environ.get(name) for name in WORKERS_VARIABLES})
    set_variables(WORKERS_VARIABLES)
    # If the restart fails, the workers are spawned.
    with suppress(OSError):
        os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def restore_users_variables() -> None:
    set_variables(json.loads(os.environ.pop(_USERS_VALUES, "{}")))


def _is_the_program() -> bool:
    """Whether Python was started as `mini-eg` or as `python -m mini_eg`."""
    program = sys.orig_argv[-len(sys.argv) :][:1]
    return any(word == "mini_eg" or Path(word).name == "mini-eg" for word in program)
