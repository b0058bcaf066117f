"""Each experiment's part of the page is kept, so that running one does not redraw all the others."""

import html
import json
import re
from pathlib import Path
from typing import Any

from mini_eg.harness.files import safe_name, write_atomically

Section = dict[str, Any]


def keep(section: Section, out: Path) -> None:
    write_atomically(
        out / "results" / ".sections" / f"{safe_name(section['name'])}.json", json.dumps(section)
    )


def keep_whole(section: Section, out: Path) -> None:
    """A built-in experiment with all its cells, to show where the latest run left some out."""
    write_atomically(_whole(section["name"], out), json.dumps(section))


def kept_whole(name: str, out: Path) -> Section | None:
    return json.loads(path.read_bytes()) if (path := _whole(name, out)).exists() else None


def _whole(name: str, out: Path) -> Path:
    return out / "results" / ".sections" / "whole" / f"{safe_name(name)}.json"


def kept(out: Path) -> dict[str, Section]:
    sections = [json.loads(path.read_bytes()) for path in out.glob("results/.sections/[!.]*.json")]
    return {
        s["name"]: s for s in sorted(sections, key=lambda section: (section["position"], section["name"]))
    }


def _page(out: Path) -> str:
    path = out / "results" / "report.html"
    return path.read_text("utf-8", errors="replace") if path.exists() else ""


def on_the_page(out: Path) -> set[str]:
    return set(map(html.unescape, re.findall(r'<section id="([^"]*)"', _page(out))))


def holds_full_size_results(out: Path) -> bool:
    return bool(page := _page(out)) and '<meta name="profile" content="smoke">' not in page
