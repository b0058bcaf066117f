"""A claim that no config can express, and that a function tests."""

from collections.abc import Iterator, Mapping, Sequence

from mini_eg.errors import InputError
from mini_eg.frames.sample import Sample
from mini_eg.harness import targets
from mini_eg.verdicts.claims.keys import Keys
from mini_eg.verdicts.claims.kind import Grid, Kind
from mini_eg.verdicts.claims.parts import Part
from mini_eg.verdicts.evidence import Evidence


class OwnTest(Kind):
    """`function` is a dotted path. It takes the `Evidence`, and yields parts."""

    KEYS = ("test",)

    @staticmethod
    def matches(keys: Keys) -> bool:
        return "test" in keys

    def __init__(self, keys: Keys, experiment: str) -> None:
        self.function = str(keys["test"])

    def check(self, grids: Mapping[str, Grid]) -> None:
        if not callable(targets.resolve(self.function)):
            raise InputError(f"The test {self.function} must be a function.")

    def parts(self, evidence: Evidence) -> Iterator[tuple[Part, Sequence[Sample]]]:
        # A function does not say which runs it read. We take the experiment's own, or else those it uses.
        used = [sample for other in evidence.used.values() for sample in other.runs.samples]
        for part in targets.resolve(self.function)(evidence):
            yield part, evidence.runs.samples or used
