"""The folder through which tables, figures and pages reach results/ and figures/."""

from pathlib import Path

from mini_eg.harness.ownership import Folder
from mini_eg.report.earlier_files import LEDGER, PAGE, PAPERS, versions_in

__all__ = ["LEDGER", "PAGE", "PAPERS", "folder"]


def folder(out: Path) -> Folder:
    """Where earlier releases have written, which kept no ledger, their files are entered in one first."""
    found = Folder(out, LEDGER, ("results", "figures"))
    if not (out / "results" / LEDGER).exists():
        for version in [v for v in versions_in(out) if not found.ledger_of(v.file).exists()]:
            found.add(version)
    return found
