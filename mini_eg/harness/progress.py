"""What a command shows while it works, so that a terminal is never silent for long."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm

# Until this share of the work and so many seconds have passed, compiling would dominate an estimate.
TELLING_SHARE, TELLING_SECONDS = 0.05, 10
# Seconds between two lines, on a terminal and in a log.
TICK, LOG_INTERVAL = 0.5, 10


@contextmanager
def doing(what: str) -> Iterator[None]:
    """Show `what` beside a clock, on a terminal, if the block takes over a second."""
    is_hidden = not sys.stderr.isatty()
    line = tqdm(
        desc=what, bar_format="{desc} ({elapsed})", delay=1, miniters=0, leave=False, disable=is_hidden
    )
    with ticking(line):
        yield


@contextmanager
def ticking(bar: Any) -> Iterator[None]:
    """Keeps a bar's clock running on a terminal while nothing advances it, and closes the bar at the end."""
    has_ended = threading.Event()

    def tick() -> None:
        while not has_ended.wait(TICK):
            bar.update(0)

    thread = threading.Thread(target=tick, daemon=True)
    if sys.stderr.isatty() and not bar.disable:
        thread.start()
    try:
        yield
    finally:
        has_ended.set()
        if thread.is_alive():
            thread.join()
        bar.close()


class RunBar(tqdm):
    """Counts runs, but advances by their expected seconds."""

    def __init__(self, runs: int, seconds: float, is_hidden: bool = False) -> None:
        self.runs, self.done = runs, 0
        super().__init__(
            total=seconds,
            disable=is_hidden,
            bar_format="{done}/{runs} runs {percentage:3.0f}%|{bar}| {elapsed}{outlook}",
            miniters=0,
            mininterval=TICK / 2 if sys.stderr.isatty() else LOG_INTERVAL,
        )

    def add_run(self, seconds: float) -> None:
        self.done += 1
        self.update(min(seconds, self.total - self.n))

    @property
    def format_dict(self) -> dict[str, Any]:
        fields = super().format_dict
        return fields | {"done": self.done, "runs": self.runs, "outlook": self._outlook(fields["elapsed"])}

    def _outlook(self, elapsed: float) -> str:
        if self.done == 0:
            return ", compiling and starting"
        share = self.n / self.total
        if self.done == self.runs or share < TELLING_SHARE or elapsed < TELLING_SECONDS:
            return ""
        return f", about {duration(elapsed * (1 - share) / share)} left"


def duration(seconds: float, kind: str = "") -> str:
    """A rough duration, as in "12 minutes". A `kind`, such as "CPU", stands before the unit."""
    if seconds < 90:
        # Never less than two, so that the unit is always a plural.
        amount, unit = f"{max(seconds, 2):.0f}", "seconds"
    elif seconds < 90 * 60:
        amount, unit = f"{seconds / 60:.0f}", "minutes"
    else:
        amount, unit = f"{seconds / 3600:.1f}", "hours"
    return f"{amount} {kind} {unit}" if kind else f"{amount} {unit}"
