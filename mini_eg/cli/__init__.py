"""The `mini-eg` command. Each subcommand is imported only when it runs, so that help is instant."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import ExitStack

from mini_eg import __version__
from mini_eg.errors import InputError, unknown_name

USAGE = """\
Usage: mini-eg COMMAND [arguments]

  reproduce [overrides]            run what is missing, then write every report
  run experiment=NAME [overrides]  one experiment and its report
  report [overrides]               reports from stored runs and the reference; solves nothing
  runs [--prune]                   what is stored, and how much of it is out of date
  bundle FILE.zip [--data]         the study, for a referee
  list                             experiments, methods, problems and data sets
  solve FILE [options]             fit or solve your own data

Overrides are Hydra's: profile=smoke|standard|paper, trials=3, 'methods=[eg,watchdog_max]', workers=2,
executor=local|dask, out=DIR, force=true, beta=0.5. `mini-eg COMMAND --help` tells more.

Exit codes: 0 success, 1 a run failed or did not converge, 2 bad input, 130 interrupted.
"""
COMMANDS = ("reproduce", "run", "report", "runs", "bundle", "list", "solve")


def main(argv: Sequence[str] | None = None) -> int:
    command, *arguments = (sys.argv[1:] if argv is None else argv) or ["--help"]
    for stream in (sys.stdout, sys.stderr):
        # Redirected output may be in a code page that has no β.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        if argv is None and _may_start_workers(command, arguments):
            from mini_eg.cli import restart

            restart.with_workers_variables()
        return _dispatch(command, arguments)
    except InputError as error:
        print(f"mini-eg: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (OSError, MemoryError) as error:
        print(f"mini-eg: {error or 'Out of memory'}. Whatever was stored before is intact.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(
            "\nmini-eg: Interrupted. Finished runs are stored, and the same command resumes.", file=sys.stderr
        )
        return 130


def _dispatch(command: str, arguments: list[str]) -> int:
    if command in ("-h", "--help", "--version"):
        print(f"mini-eg {__version__}\n" if command == "--version" else USAGE, end="")
        return 0
    if command == "solve":
        from mini_eg.cli import solve

        return solve.main(arguments)
    if command == "list":
        from mini_eg.cli import listing

        return listing.main(arguments)
    if command == "runs":
        from mini_eg.cli import runs

        return runs.main(arguments)
    if command == "bundle":
        from mini_eg.cli import bundle

        return bundle.main(arguments)
    if command in COMMANDS:
        return _harness(command, arguments)
    if "=" in command or command.startswith("-"):
        raise InputError(f"Give a command first, as in: mini-eg reproduce {command}")
    raise unknown_name("command", command, COMMANDS)


def _may_start_workers(command: str, arguments: list[str]) -> bool:
    only_prints = {"-h", "--help", "-c", "--cfg", "--dry-run"}.intersection(arguments)
    return command in ("reproduce", "run") and not only_prints


def _harness(command: str, arguments: list[str]) -> int:
    # The libraries make millions of objects that live to the end, and collecting among them is wasted.
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    with ExitStack() as stack:
        if _may_start_workers(command, arguments):
            from mini_eg.cli import restart
            from mini_eg.harness.execution import template

            # The template comes before the progress line, whose threads would make a fork unsafe.
            stack.enter_context(template.running(thresholds))
            restart.restore_users_variables()
        from mini_eg.harness.progress import doing

        with doing("Loading the libraries"):
            from mini_eg.cli import harness

        gc.freeze()
        return harness.main(command, arguments)
