"""A script that loads the libraries once, and then forks a `mini-eg` command for each line of its input.

A line is a JSON list of the arguments of `command`. The answer is a line with the exit code.
"""

import gc
import io
import json
import multiprocessing
import os
import sys

import pyarrow.dataset  # noqa: F401
from matplotlib.figure import Figure

import mini_eg.cli.harness
import mini_eg.harness.execution.template
import mini_eg.report.general  # noqa: F401
from mini_eg.cli import main
from mini_eg.harness import own_code
from mini_eg.harness.execution.isolation import load_our_code
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.compose import compose


def warm_up():
    """Do what every command and worker does first. It reads only the package's files, which no test edits."""
    own_code.digest("users.code")
    catalog.read_all(catalog.discover([]))
    import_path = [*sys.path]
    compose("warm-up", ["experiment=anchored", "trials=1", "methods=[eg]"])
    sys.path[:] = import_path

    figure = Figure()
    figure.subplots().semilogy([1, 10])
    for kind in "png", "pdf":
        figure.savefig(io.BytesIO(), format=kind)

    load_our_code()
    gc.freeze()


def command(folder, arguments, env, outputs):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(env)
    for descriptor, path in enumerate(outputs, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), descriptor)
    sys.exit(main(arguments))


if __name__ == "__main__":
    warm_up()
    for line in sys.stdin:
        process = multiprocessing.get_context("fork").Process(target=command, args=json.loads(line))
        process.start()
        process.join(400)
        process.kill()
        process.join()
        print(process.exitcode, flush=True)
