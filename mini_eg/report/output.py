"""The one way by which tables, figures and pages reach results/ and figures/."""

from concurrent.futures import Future
from itertools import count
from pathlib import Path

from mini_eg.harness.ownership import Folder
from mini_eg.report.earlier_files import LEDGER, PAGE, PAPERS, versions_in
from mini_eg.report.painting import Painted

__all__ = ["LEDGER", "PAGE", "PAPERS", "Output", "folder"]


def folder(out: Path) -> Folder:
    """Where earlier releases have written, which kept no ledger, their files are entered in one first."""
    found = Folder(out, LEDGER, ("results", "figures"))
    if not (out / "results" / LEDGER).exists():
        for version in [v for v in versions_in(out) if not found.ledger_of(v.file).exists()]:
            found.add(version)
    return found


class Output:
    """The files of one owner, such as an experiment. They are collected, and then written together."""

    def __init__(self) -> None:
        self.files: dict[str, bytes] = {}
        self._figures: dict[str, Painted | Future[Painted]] = {}
        self._stems: set[str] = set()

    def free_stem(self, place: str, stem: str) -> str:
        """A second table or figure of one name is numbered. Some file systems ignore case."""
        names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        free = next(name for name in names if f"{place}/{name}".casefold() not in self._stems)
        self._stems.add(f"{place}/{free}".casefold())
        return free

    def add(self, file: str, text: str) -> None:
        self.files[file] = text.encode()

    def add_figure(self, stem: str, figure: Painted | Future[Painted]) -> None:
        self._figures[stem] = figure

    def write(self, owner: str, out: Path, keeps_others: bool = False) -> dict[str, str]:
        """It removes the owner's other files. By file, returns why any was left as it was."""
        for stem, figure in self._figures.items():
            painted = figure.result() if isinstance(figure, Future) else figure
            self.files |= {f"figures/{stem}.pdf": painted.pdf, f"figures/{stem}.png": painted.png}
        return folder(out).write(owner, self.files, keeps_others)
