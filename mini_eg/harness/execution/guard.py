"""A script that waits for a line or for the end of its input, and then kills a worker and all below it.

The runner holds the other end. So this works however the runner ends, and whatever the worker is stuck in.
"""

import os
import signal
import sys
from contextlib import suppress

import psutil


def main(pid: int) -> None:
    # On Windows, Ctrl-C reaches every process of the console.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    family = []
    with suppress(psutil.Error):
        family.append(psutil.Process(pid))
    sys.stdin.readline()
    if family:
        worker = family[0]
        with suppress(psutil.Error):
            # Otherwise it could start another child meanwhile.
            worker.suspend()
            family += worker.children(recursive=True)
    if hasattr(os, "killpg"):
        # If the worker has crashed, its children are no longer below it, but they are still in its group.
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    for process in family:
        with suppress(psutil.Error):
            process.kill()


if __name__ == "__main__":
    main(int(sys.argv[1]))
