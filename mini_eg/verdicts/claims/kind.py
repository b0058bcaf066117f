"""What a kind of claim must do. To add one, write a subclass, and list it in `stated.KINDS`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple

from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import Cell
from mini_eg.verdicts.claims.keys import Keys
from mini_eg.verdicts.claims.parts import Part
from mini_eg.verdicts.evidence import Evidence


class Grid(NamedTuple):
    """What an experiment is to run. `labels` are those of its methods."""

    cells: Sequence[Cell]
    labels: Mapping[str, str]


class Kind(ABC):
    """One test that a claim states. It reads the `KEYS`, and `RULE` says how it is judged."""

    KEYS: ClassVar[tuple[str, ...]]
    RULE: ClassVar[str] = ""

    @staticmethod
    @abstractmethod
    def matches(keys: Keys) -> bool:
        """Whether a claim with these keys is of this kind."""

    @abstractmethod
    def __init__(self, keys: Keys, experiment: str) -> None:
        """Raise `InputError` for a bad value."""

    @abstractmethod
    def check(self, grids: Mapping[str, Grid]) -> None:
        """Before anything runs, raise `InputError` if these experiments cannot test it."""

    @abstractmethod
    def parts(self, evidence: Evidence) -> Iterator[tuple[Part, Sequence[Sample]]]:
        """Each part, with the samples that it rests on. Raise `Missing` if they are not there."""
