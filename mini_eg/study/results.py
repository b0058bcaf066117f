"""The runs of a study, as tidy tables and as figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import matplotlib
import pandas as pd

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.frames import tidy
from mini_eg.frames.runs import Runs
from mini_eg.harness.ownership import NotWritten
from mini_eg.harness.plan import looks
from mini_eg.harness.plan.labels import as_tex
from mini_eg.harness.plan.model import View
from mini_eg.report import general, output, tables
from mini_eg.report.columns import Column
from mini_eg.report.draft import Draft, files_of, with_origin
from mini_eg.report.drawing import style
from mini_eg.report.painting import paint_all
from mini_eg.report.verdict_tables import CLAIMS, PUBLISHED, VerdictReport
from mini_eg.report.wins import wins_of
from mini_eg.study import keeping
from mini_eg.verdicts.profiles import WINS

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Study:
    """What `mini_eg.run` and `mini_eg.compare` return.

    `failures` has a line for each run of `mini_eg.run` that failed, and `warnings` one for each part of a
    published table that could not be used.

    The DataFrames `runs`, `traces`, `tuning`, `published`, `claims` and `wins` hold the results of its
    `experiments`. `plot` and `profile` draw them, `save` writes the usual tables and figures, and printing a
    study gives its table.

    Example:
        >>> from mini_eg import compare, problems
        >>> study = compare({"game": problems.matrix_game(5, 5)}, ["fbf"], trials=1, max_nfev=100)
        >>> study.runs["nf"].tolist()
        [100.0]
        >>> figure = study.plot("residual", against="nfev")
    """

    def __init__(self, experiments: Sequence[Runs], failures: Sequence[str] = ()) -> None:
        self._experiments = {runs.name: runs for runs in experiments}
        self._samples = [sample for runs in experiments for sample in runs.samples]
        self._verdicts = {runs.name: VerdictReport(runs) for runs in experiments}
        self.failures = list(failures)
        self.warnings = [line for each in self._verdicts.values() for line in each.warnings()]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run: the store's columns, one for each option, and each metric's last value."""
        return tidy.runs(self._samples)

    @cached_property
    def tuning(self) -> pd.DataFrame:
        """The same for the runs that chose the tuned settings."""
        return tidy.runs([sample for runs in self._experiments.values() for sample in runs.tuning])

    @cached_property
    def published(self) -> pd.DataFrame:
        """A row for each published number, with our mean, the ratio ours/paper, its interval and verdict."""
        return _joined((each.frames.published for each in self._verdicts.values()), PUBLISHED)

    @cached_property
    def claims(self) -> pd.DataFrame:
        """A row for each claim, in the order given: its verdict and why, and its weakest part's effect."""
        return _joined((each.weakest_parts for each in self._verdicts.values()), CLAIMS)

    @cached_property
    def wins(self) -> pd.DataFrame:
        """A row for each method: the runs that it solved, and its share of wins in itr, nf and tcpu."""
        experiments = self._experiments.values()
        frames = [wins_of(runs).assign(experiment=runs.name) for runs in experiments if runs.samples]
        return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=[*WINS, "experiment"])

    @cached_property
    def traces(self) -> pd.DataFrame:
        """A row for each traced point."""
        return tidy.traces(self._samples)

    def plot(
        self,
        metric: str = "residual",
        against: str = "nfev",
        rivals: str | Sequence[str] | None = None,
        experiment: str | None = None,
        *,
        xscale: str | None = None,
        yscale: str | None = None,
        cases: str | Sequence[str] | None = None,
    ) -> "Figure":
        """The median over the trials, with their quartiles.

        Args:
            metric: "residual" or a metric. Against an option, it may also be "nf", "itr" or "tcpu".
            against: "nfev", "nit" or "cpu_time" for the course of the runs. An option such as "n" gives their
                last values. In `compare`, a problem that is called "n=100" has that option.
            rivals: The methods to draw beside yours, or "all".
            experiment: The one to draw, if the study holds several.
            xscale, yscale: "linear" or "log". By default each suits its values.
            cases: The labels of the cases to draw, or "all". By default the first 16, or against an option
                a summary of all, if there are more.
        """
        runs = _with_rivals(self._one(experiment), rivals)
        asked = {"metric": metric, "against": against, "xscale": xscale, "yscale": yscale, "cases": cases}
        return _figure(runs, looks.view_of(asked, runs.metrics, _option_names(runs)))

    def profile(
        self, cost: str = "nf", rivals: str | Sequence[str] | None = None, experiment: str | None = None
    ) -> "Figure":
        """The Dolan-Moré profile of "itr", "nf" or "tcpu". `rivals` and `experiment` are as in `plot`."""
        runs = _with_rivals(self._one(experiment), rivals)
        return _figure(runs, looks.view_of({"profile": cost}, (), ()))

    def save(
        self,
        name: str,
        out: str | Path = ".",
        experiment: str | None = None,
        *,
        caption: str | None = None,
        columns: Sequence[str] | None = None,
        plots: Sequence[Mapping[str, str]] | None = None,
        layout: str | None = None,
        tex: Mapping[str, str] | None = None,
        rivals: str | Sequence[str] | None = None,
    ) -> list[Path]:
        """Write the general report: tables to `out/results/NAME.*`, and figures to `out/figures/NAME_*`.

        `name` is that NAME, and `experiment` is the one to save, if the study holds several.
        `caption`, `columns`, `plots` and `layout` are as in an experiment's file. `tex` gives a label's
        mathematics. `rivals` is as in `plot`.

        What an earlier `save` wrote under this name is replaced or removed. A file that is not ours, or that
        you have edited, is left as it is: the others are written, and `InputError` names it.
        """
        given = {"caption": caption, "columns": columns, "plots": plots, "layout": layout}
        runs = _with_looks(self._one(experiment), given)
        runs = _with_rivals(_with_tex(runs, tex or {}), rivals)
        draft, verdicts = Draft(), self._verdicts[runs.name]
        blocks = draft.add(lambda: general.report(runs), name, runs)
        blocks += draft.add(lambda: [*verdicts.on_claims(), *verdicts.on_numbers()], name)
        draft.add_pictures(paint_all(draft.figures.values()))
        if name == runs.name:
            keeping.keep_looks(Path(out), runs)
        if left := output.folder(Path(out)).write(name, draft.files):
            raise NotWritten(left.values())
        return [Path(out, file) for file in files_of(blocks)]

    def __str__(self) -> str:
        found = []
        for name, runs in self._experiments.items():
            if runs.samples:
                found.append(with_origin(general.main_table(runs), runs))
            found += self._verdicts[name].tables()
        return "\n".join(map(tables.to_markdown, found))

    def _repr_markdown_(self) -> str:
        return str(self)

    def _one(self, experiment: str | None) -> Runs:
        if experiment is None and len(self._experiments) != 1:
            raise InputError(f"Say which experiment, with experiment=: {', '.join(self._experiments)}.")
        name = experiment or next(iter(self._experiments))
        return self._experiments[checks.one_of("experiment", name, self._experiments)]


def _figure(runs: Runs, view: View) -> "Figure":
    with matplotlib.rc_context(style.RC):
        if (plot := next(general.figure(runs, view), None)) is None:
            raise InputError(general.why_no_figure(runs, view))
        style.set_mathematics(plot.figure, runs.looks.tex)
        # Ticks are made when they are first needed, with the settings of that moment.
        plot.figure.draw_without_rendering()
    return plot.figure


def _with_rivals(runs: Runs, rivals: str | Sequence[str] | None) -> Runs:
    if rivals is None:
        return runs
    known = ["all", *(sample.method for sample in runs.samples)]
    names = [rivals] if isinstance(rivals, str) else rivals
    return replace(runs, rivals=[checks.one_of("rival", name, known) for name in names])


def _with_looks(runs: Runs, given: dict[str, Any]) -> Runs:
    """What is given as None stays as the experiment has it."""
    asked = looks.looks_of(given, runs.metrics, _option_names(runs))
    changes = {key: getattr(asked, key) for key, value in given.items() if value is not None}
    return replace(runs, looks=replace(runs.looks, **changes))


def _with_tex(runs: Runs, given: Mapping[str, str]) -> Runs:
    labels = {name for s in runs.samples for name in (s.method_label, s.case, *s.metrics)}
    labels.update(runs.looks.metric_labels.values())
    tex = dict(runs.looks.tex)
    for label, text in given.items():
        checks.one_of("label in tex", label, labels)
        tex[label] = as_tex(label, text)
    return replace(runs, looks=replace(runs.looks, tex=tex))


def _option_names(runs: Runs) -> set[str]:
    return {name for sample in runs.samples for name in looks.options_of(sample.case_label, sample.config)}


def _joined(frames: Iterable[pd.DataFrame], columns: Sequence[Column[Any]]) -> pd.DataFrame:
    names = [*(column.heading for column in columns), "experiment"]
    filled = [frame[names].astype({"verdict": str}) for frame in frames if len(frame)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame(columns=names)
