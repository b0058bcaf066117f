"""Which runs are those of an experiment as its file has it. Its claims and its table speak of no others."""

from collections.abc import Sequence
from typing import Any

from mini_eg.frames.sample import Sample
from mini_eg.harness import current
from mini_eg.harness.cell import TASK, Cell, settings_hash


class AsWritten:
    """Runs are known by their settings, since an override may also rename a row that it does not change.

    They may have other seeds, and may record more or less along the way.
    """

    def __init__(self, cells: Sequence[Cell], samples: Sequence[Sample]) -> None:
        methods = {cell.method.name for cell in cells}
        by_task: dict[str, list[Cell]] = {}
        for cell in cells:
            by_task.setdefault(_task(cell), []).append(cell)
        self.sample_of: dict[Cell, Sample] = {}
        self.unchanged: set[Sample] = set()
        # Of the methods that the file leaves to the command line.
        self.added = [sample for sample in samples if sample.method not in methods]
        for sample in samples:
            alike = [cell for cell in by_task.get(_task(sample), ()) if _is_measured_alike(sample, cell)]
            own = [cell for cell in alike if _is_its_method(sample, cell)]
            for cell in own:
                if cell not in self.sample_of or cell.place == sample.place:
                    self.sample_of[cell] = sample
            if own or (alike and sample.method not in methods and not sample.variant):
                self.unchanged.add(sample)


def _task(runs: Cell | Sample) -> str:
    return settings_hash([runs.config.get(name) for name in (*TASK, "max_nfev")])


def _is_measured_alike(sample: Sample, cell: Cell) -> bool:
    shared = {name.rpartition(".")[2] for name in cell.metrics} & {*sample.metrics}
    redefined = ({*sample.maximised} ^ {*cell.maximised}) | ({*sample.minus_best} ^ {*cell.minus_best})
    return _has_its_limits(sample, cell) and not shared & redefined


def _has_its_limits(sample: Sample, cell: Cell) -> bool:
    runs = zip(sample["time_limit"], sample["status"], sample["info"], strict=True)
    has_its_cap = sample.config["max_iter"] in (cell.max_iter, cell.full_max_iter)
    return has_its_cap and all(current.fits(cell.time_limit, *run) for run in runs)


def _is_its_method(sample: Sample, cell: Cell) -> bool:
    """A tuned option may have any value, if the same ones were tried and ranked alike."""

    def untuned(runs: Cell | Sample) -> str:
        options: dict[str, Any] = runs.config["method"]["options"]
        return settings_hash([{**options, **runs.grid}, sorted(runs.grid), runs.grid and runs.rank_by])

    is_namesake = (
        sample.method == cell.method.name and sample.config.get("targets", cell.targets) == cell.targets
    )
    return is_namesake and untuned(sample) == untuned(cell)
