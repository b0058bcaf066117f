"""Gathering a file's faults, so that one refusal can list them all."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from mini_eg.errors import DataError

DROP_HINT = "Fill it in, or set the option drop_incomplete to leave such rows out."
MOST_LISTED = 10


class Faults:
    """The faults found in a file so far.

    `cures` holds the reader options that get past some of them. `notes` are printed after the list.
    """

    def __init__(self) -> None:
        self.messages: list[str] = []
        self.counts: Counter[str] = Counter()
        self.cures: dict[str, str | bool] = {}
        self.notes: list[str] = []

    def add(self, message: str, kind: str = "") -> None:
        """Record a fault. Of each `kind`, a plural such as "bad lines", only the first few are listed."""
        self.counts[kind] += 1
        if not kind or self.counts[kind] <= MOST_LISTED:
            self.messages.append(message)

    @contextmanager
    def caught(self) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            self.add(str(error))

    def refuse(self) -> None:
        """Raise a `Refusal` that lists the faults, if there are any."""
        if not self.messages:
            return
        unlisted = {kind: count - MOST_LISTED for kind, count in self.counts.items() if kind}
        lines = self.messages + [f"{count:,} more {kind}." for kind, count in unlisted.items() if count > 0]
        if len(lines) > 1:
            lines = [f"the file has {self.counts.total():,} faults.", *(f"- {line}" for line in lines)]
        error = Refusal("\n".join([*lines, *self.notes]))
        error.cures = self.cures
        raise error


class Refusal(DataError):
    """The error for a file with faults. `cures` holds the reader options that get past some of them."""

    cures: dict[str, str | bool]
