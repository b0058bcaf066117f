"""What a command is to do. Later stages ask this, and never the config."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from mini_eg.harness.cell import Cell, Job

SMOKE = "smoke"
GENERAL_REPORT = "mini_eg.report.general.report"
# Where on the page an experiment stands, unless its config says.
OWN_PART, OWN_POSITION = "Your experiments", 1000
# Among the `rivals`, this word stands for every method.
ALL = "all"
# The parts of the page that reproduce a paper.
PAPERS = ("Mini-Extragradient", "EG-Anderson(1)")
# What a published mean is taken to be over, unless the config says.
PUBLISHED_TRIALS = 10
# What a trace can be drawn against.
AXES = ("nit", "nfev", "cpu_time")
# The costs that can have a performance profile of their own.
PROFILED = ("itr", "nf", "tcpu")
# A table has a row for each case and method, or a row for each case and columns for each method.
LONG, WIDE = "long", "wide"


class View(NamedTuple):
    """One figure: a metric along the runs, against one of the `AXES`, or its last values against an option.

    A scale that is None is chosen to suit the values. `cases` has the labels of those to draw, if not all.
    With `profile`, it is the performance profile of that cost.
    """

    metric: str
    against: str
    xscale: str | None = None
    yscale: str | None = None
    cases: tuple[str, ...] = ()
    profile: str = ""


# Among the `plots`, this view stands for the performance profiles.
PROFILE = View("profile", "")


@dataclass(frozen=True)
class Looks:
    """What an author has asked of the general report. With None as `plots`, it draws the usual figures.

    `metric_labels` has names for the reader, and `tex` has the mathematics that stands for a label.
    """

    caption: str = ""
    columns: tuple[str, ...] = ()
    plots: tuple[View, ...] | None = None
    metric_labels: Mapping[str, str] = field(default_factory=dict)
    tex: Mapping[str, str] = field(default_factory=dict)
    layout: str = LONG

    @property
    def has_wins(self) -> bool:
        """Whether the report has the table of wins."""
        return self.layout == WIDE or any(view == PROFILE or view.profile for view in self.plots or ())


@dataclass(frozen=True, eq=False)
class Paper:
    """What a paper prints and says of an experiment, as given. `mini_eg.verdicts` reads and judges it.

    `published` is a path or a DataFrame, and `reader_options` say how to read it: `cells`, `rename` and those
    of a data file. Where the paper's starts share one unknown instance, `fresh_instances` names the
    experiment that shows how instances differ. With `has_fixed_settings`, runs that an override has changed
    are not judged, and with `is_scaled_down` no claim is.
    """

    published: Any = None
    reader_options: Mapping[str, Any] = field(default_factory=dict)
    trials: int = PUBLISHED_TRIALS
    claims: Any = ()
    fresh_instances: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    has_fixed_settings: bool = False
    is_scaled_down: bool = False

    @property
    def is_empty(self) -> bool:
        return self.published is None and not self.claims


@dataclass(frozen=True, eq=False)
class Experiment:
    """`report` is the dotted path of its report function, which also reads the runs of those in `uses`.

    `labels` are the methods' names for display, and `expected` the statuses that are no failure. One that is
    `runless` shows only what a paper states. The figures draw the `rivals` beside the user's methods and
    those in `focus`. `cells_as_written` gives the cells that its file has without any override.
    """

    name: str
    title: str
    part: str = OWN_PART
    position: float = OWN_POSITION
    report: str = GENERAL_REPORT
    labels: Mapping[str, str] = field(default_factory=dict)
    expected: tuple[str, ...] = ()
    uses: tuple["Experiment", ...] = ()
    cells: tuple[Cell, ...] = ()
    runless: bool = False
    is_built_in: bool = False
    rivals: tuple[str, ...] = ()
    focus: tuple[str, ...] = ()
    looks: Looks = field(default_factory=Looks)
    paper: Paper = field(default_factory=Paper)
    cells_as_written: Callable[[], Sequence[Cell]] = tuple
    # A stored list of the runs to show, which overrides `cells`.
    record: Mapping[str, Any] | None = None

    @property
    def is_from_a_paper(self) -> bool:
        return self.is_built_in and self.part in PAPERS

    def all_read(self) -> list["Experiment"]:
        """This experiment, those that it uses, and those that they use in turn."""
        found = [self, *(each for other in self.uses for each in other.all_read())]
        return [*{experiment.name: experiment for experiment in found}.values()]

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

    With `narrows_grid`, an override chose among the methods or the settings. With `judges_papers`, the page
    gets both papers' verdicts and all their tables, and not just the experiments that were named.
    """

    typed: str
    experiments: tuple[Experiment, ...]
    executor: Executor
    scorecard: str = ""
    profile: str = "standard"
    out: Path = Path()
    dry_run: bool = False
    force: bool = False
    borrows_reference: bool = False
    names_experiments: bool = True
    names_profile: bool = False
    narrows_grid: bool = False
    judges_papers: bool = False

    def jobs(self) -> Iterator[Job]:
        return (job for experiment in self.experiments for job in experiment.jobs())

    def cells(self) -> Iterator[Cell]:
        return (cell for experiment in self.experiments for cell in experiment.cells)

    def with_cells(self, replacements: Mapping[Cell, Cell | None]) -> "Plan":
        return replace(self, experiments=tuple(e.with_cells(replacements) for e in self.experiments))
