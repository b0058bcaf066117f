"""Each experiment's part of the page is kept, so that running one does not redraw all the others."""

import html
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mini_eg.harness.files import safe_name, write_atomically
from mini_eg.report.earlier_files import page_text
from mini_eg.report.output import Output

Section = dict[str, Any]


def keep(section: Section, out: Path) -> None:
    write_atomically(path_of(section["name"], out), json.dumps(section))


def withdraw(name: str, out: Path) -> dict[str, str]:
    """Remove an experiment's section and files. By file, returns why any was left as it was."""
    left = Output().write(name, out)
    path_of(name, out).unlink(missing_ok=True)
    return left


def folder(out: Path) -> Path:
    return out / "results" / ".sections"


def path_of(name: str, out: Path) -> Path:
    return folder(out) / f"{safe_name(name)}.json"


def read(path: Path) -> Section | None:
    """None if it is missing or damaged, since it can be made again."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None


def files_of(blocks: Iterable[dict[str, Any]]) -> list[str]:
    """Below the output folder. Earlier releases noted only the names of their tables."""

    def tables(block: dict[str, Any]) -> list[str]:
        return [f"results/{block['name']}.{kind}" for kind in ("md", "csv", "tex") if "table" in block]

    return [file for block in blocks for file in block.get("files", tables(block))]


def stamps(files: Iterable[str], out: Path) -> dict[str, list[int]]:
    """What tells whether these files are still as they were written."""
    statuses = {file: (out / file).stat() for file in files if (out / file).exists()}
    return {file: [status.st_mtime_ns, status.st_size] for file, status in statuses.items()}


def is_fresh(record: Section, state: str, out: Path) -> bool:
    """Whether it was made from this state, and all the files that it wrote are untouched."""
    return record.get("made_from") == state and stamps(record["stamps"], out) == record["stamps"]


def keep_whole(section: Section, out: Path) -> None:
    """A built-in experiment with all its cells, to show where the latest run left some out."""
    write_atomically(_whole(section["name"], out), json.dumps(section))


def kept_whole(name: str, out: Path) -> Section | None:
    return read(_whole(name, out))


def _whole(name: str, out: Path) -> Path:
    return folder(out) / "whole" / f"{safe_name(name)}.json"


def kept(out: Path) -> dict[str, Section]:
    sections = filter(None, map(read, out.glob("results/.sections/[!.]*.json")))
    return {
        s["name"]: s for s in sorted(sections, key=lambda section: (section["position"], section["name"]))
    }


def on_the_page(out: Path) -> set[str]:
    return set(map(html.unescape, re.findall(r'<section id="([^"]*)"', page_text(out))))


def may_hold_the_papers(out: Path) -> bool:
    """Whether there is a page, and it does not say that it left them out."""
    return bool(page := page_text(out)) and '<meta name="papers" content="left out">' not in page


def holds_full_size_results(out: Path) -> bool:
    return bool(page := page_text(out)) and '<meta name="profile" content="smoke">' not in page
