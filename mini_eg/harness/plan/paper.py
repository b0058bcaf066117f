"""The keys of an experiment that say what a paper prints and claims."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness.plan.model import PUBLISHED_TRIALS, Paper


def paper_of(entry: Mapping[str, Any], home: Path) -> Paper:
    """`home` is the folder that a relative path starts from."""
    published, reader_options = entry.get("published"), {}
    if isinstance(published, Mapping):
        reader_options = _reader_options(published)
        published = published.get("source", "")
    if isinstance(published, str | Path) and published:
        published = home / Path(published).expanduser()
    elif published is not None and not hasattr(published, "to_csv"):
        raise InputError(f"published must be the path of a CSV file, not {entry['published']!r}.")
    trials = entry.get("published_trials")
    return Paper(
        published=published,
        reader_options=reader_options,
        trials=PUBLISHED_TRIALS if trials is None else checks.count("published_trials", trials),
        claims=() if entry.get("claims") is None else entry["claims"],
        fresh_instances=str(entry.get("fresh_instances") or ""),
    )


def _reader_options(published: Mapping[str, Any]) -> dict[str, Any]:
    options = {key: value for key, value in published.items() if key != "source" and value is not None}
    if "cells" in options:
        options["cells"] = _cells(options["cells"])
    if "rename" in options:
        options["rename"] = _rename(options["rename"])
    return options


def _cells(cells: Any) -> list[str]:
    names = cells.split("/") if isinstance(cells, str) else cells
    if not (isinstance(names, list | tuple) and names and all(isinstance(name, str) for name in names)):
        raise InputError(f"cells must list what a cell holds, as in [itr, nf, tcpu], not {cells!r}.")
    return [name.strip() for name in names]


def _rename(rename: Any) -> dict[str, Any]:
    if not isinstance(rename, Mapping) or any(isinstance(new, Mapping) for new in rename.values()):
        raise InputError(f"rename must map the paper's names to ours, as in {{FVAL: nf}}, not {rename!r}.")
    return {str(old): new for old, new in rename.items()}
