"""The data sets of a grid: known by their content, and loaded only when a job needs them."""

from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from mini_eg import datasets
from mini_eg.errors import DataError, unknown_name
from mini_eg.harness.inputs import file_hash

STAND_IN = "synthetic stand-in"


@dataclass(frozen=True)
class Dataset:
    """A named set or a file, with the hashes of its `content`.

    If the file cannot be read, `why_lost` says why and there are no hashes. Only a report accepts that.
    """

    name: str
    source: str
    task: str
    options: tuple[tuple[str, Any], ...]
    content: tuple[str, ...]
    stand_in: bool = False
    # Where to open the file that the option of this name gives. The option itself stays as it was written.
    q_path: str | None = None
    why_lost: str = ""

    @classmethod
    def checked(
        cls, name: str, source: str, task: str, options: dict[str, Any], q_path: str | None
    ) -> "Dataset":
        """`source` is a named set, or the path of a file."""
        for option in options:
            if option not in (known := ["q_path"] if task == "lcp" else datasets.READER_OPTIONS):
                raise unknown_name(f"option of the data set {name}", option, known)
        frozen = tuple((key, tuple(v) if isinstance(v, list) else v) for key, v in sorted(options.items()))
        dataset = cls(name, source, task, frozen, (), q_path=q_path or None)
        if source in datasets.CATALOG:
            return replace(dataset, content=(datasets.CATALOG[source].sha256,))
        try:
            return replace(dataset, content=tuple(_file_hash(path) for path in (source, q_path) if path))
        except DataError as error:
            return replace(dataset, why_lost=str(error))

    @property
    def label(self) -> str:
        return f"{self.name} ({STAND_IN})" if self.stand_in else self.name

    def identity(self) -> dict[str, Any]:
        return {"name": self.label, "task": self.task, "options": dict(self.options), "sha256": self.content}


@lru_cache(maxsize=4)
def load(dataset: Dataset) -> tuple[Any, Any]:
    if dataset.stand_in:
        return datasets.stand_in(dataset.source)
    if dataset.task == "lcp":
        return datasets.load_lcp(dataset.source, dataset.q_path)
    return datasets.load(dataset.source, task=dataset.task, **dict(dataset.options))


def _file_hash(path: str) -> str:
    try:
        return file_hash(Path(path).expanduser())
    except OSError as error:
        raise DataError(f"Cannot read the data file {path}: {error.strerror}.") from None
