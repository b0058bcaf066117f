"""What a command is to do. Later stages ask this, and never the config."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from mini_eg.harness.cell import Cell, Job

SMOKE = "smoke"
# As one of `rivals`, it stands for every method.
ALL = "all"
# The parts of the page that reproduce a paper.
PAPERS = ("Mini-Extragradient", "EG-Anderson(1)")


@dataclass(frozen=True, eq=False)
class Experiment:
    """`report` is the dotted path of its report function, which also reads the runs of those in `uses`.

    `labels` are the methods' names for display, and `expected` the statuses that are no failure. One that is
    `runless` shows only what a paper states. The figures draw the `rivals` beside the user's methods and
    those in `focus`.
    """

    name: str
    title: str
    part: str
    position: float
    report: str
    labels: Mapping[str, str]
    expected: tuple[str, ...]
    uses: tuple["Experiment", ...]
    cells: tuple[Cell, ...]
    runless: bool
    is_built_in: bool
    rivals: tuple[str, ...] = ()
    focus: tuple[str, ...] = ()

    @property
    def is_from_a_paper(self) -> bool:
        return self.is_built_in and self.part in PAPERS

    def jobs(self) -> Iterator[Job]:
        return (Job(cell, seed) for cell in self.cells for seed in cell.seeds)

    def with_cells(self, replacements: Mapping[Cell, Cell | None]) -> "Experiment":
        """A cell that maps to None is dropped."""
        return replace(self, cells=tuple(filter(None, (replacements.get(c, c) for c in self.cells))))


@dataclass(frozen=True)
class Executor:
    name: str
    workers: int
    address: str | None = None
    timeout: float = 30


@dataclass(frozen=True, eq=False)
class Plan:
    """`typed` is the command line, and `scorecard` the dotted path of the function that judges the papers.

    With `narrows_grid`, an override chose among the methods or the settings.
    """

    typed: str
    experiments: tuple[Experiment, ...]
    scorecard: str
    profile: str
    out: Path
    executor: Executor
    dry_run: bool
    force: bool
    borrows_reference: bool
    names_experiments: bool
    names_profile: bool
    narrows_grid: bool

    def jobs(self) -> Iterator[Job]:
        return (job for experiment in self.experiments for job in experiment.jobs())

    def cells(self) -> Iterator[Cell]:
        return (cell for experiment in self.experiments for cell in experiment.cells)

    def with_cells(self, replacements: Mapping[Cell, Cell | None]) -> "Plan":
        return replace(self, experiments=tuple(e.with_cells(replacements) for e in self.experiments))
