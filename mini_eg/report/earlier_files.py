"""Which files of a folder were written by an earlier release, which kept no ledger."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from mini_eg.harness.ownership import FileVersion, digest_of

LEDGER = ".written"
# The owners of the files that are no experiment's.
PAGE, PAPERS = "the page", "the papers' scorecard"


def versions_in(out: Path) -> Iterator[FileVersion]:
    """The files that have stamps of their time and size, and those that merely look like ours."""
    stamped = {file: (owner, stamp) for owner, file, stamp in _stamps(out)}
    now = {file: [status.st_mtime_ns, status.st_size] for file, status in _candidates(out)}
    untouched = {file: owner for file, (owner, stamp) in stamped.items() if now.get(file) == stamp}
    # An edit changes the time of one table. `Study.save` changed those of all that have its name.
    has_a_table = {owner for file, owner in untouched.items() if file.startswith("results/")}
    likely_names = _names_that_look_like_ours(out, has_stamps=bool(stamped))
    for file in now:
        path, (owner, stamp) = out / file, stamped.get(file, (None, None))
        is_sure = False
        if file in untouched:
            # The page's stamps covered a scorecard even where it had written none.
            is_sure = (
                owner != PAGE or path.stem in ("report", "README") or 'id="scorecard"' in _page_text(out)
            )
            may_be_ours = True
        elif stamp is None:
            may_be_ours = likely_names.fullmatch(path.stem) is not None or _is_like_our_figures(path)
        elif untouched:
            may_be_ours = owner not in has_a_table
        else:
            # A copy of the folder has other times.
            may_be_ours = now[file][1] == stamp[1]
        if may_be_ours:
            yield FileVersion(digest_of(path.read_bytes()), file, owner, is_sure)


def _candidates(out: Path) -> Iterator[tuple[str, os.stat_result]]:
    """Our README had a mark, and each of our tables came in Markdown too."""
    for path in filter(Path.is_file, (*out.glob("results/[!.]*"), *out.glob("figures/[!.]*"))):
        lacks_the_mark = path.name == "README.md" and not path.read_bytes().startswith(b"<!-- mini_eg ")
        is_alone = path.suffix in (".csv", ".tex") and not path.with_suffix(".md").exists()
        if not (lacks_the_mark or is_alone):
            yield path.relative_to(out).as_posix(), path.stat()


def _stamps(out: Path) -> Iterator[tuple[str, str, Any]]:
    # The page's stamps include the scorecard's, which are read after them.
    for path in sorted(out.glob("results/.sections/*.json")):
        with suppress(ValueError, KeyError):
            kept = json.loads(path.read_bytes())
            owner = {".page": PAGE, ".papers": PAPERS}.get(path.stem) or kept["name"]
            yield from ((owner, file, stamp) for file, stamp in kept["stamps"].items())


def _names_that_look_like_ours(out: Path, has_stamps: bool) -> re.Pattern[str]:
    """Bundles had no stamps, and nor had what `Study.save` wrote. Each of our tables names its runs."""
    if any(out.glob(f"results/{LEDGER}*")):
        return re.compile("(?!)")
    if not has_stamps and '<meta name="profile"' in _page_text(out):
        return re.compile(".*")
    tables = [p for p in out.glob("results/*.md") if p.is_file() and b"\nRuns: " in p.read_bytes()]
    return re.compile("|".join(["(?!)", *(f"{re.escape(path.stem)}(_.*)?" for path in tables)]))


def _is_like_our_figures(path: Path) -> bool:
    """Their stamps go when results/ is removed. Each was a PNG and a PDF by Matplotlib, without its date."""
    pair = pdf, png = path.with_suffix(".pdf"), path.with_suffix(".png")
    if path not in pair or not (pdf.is_file() and png.is_file()) or any(path.parent.glob(f"{LEDGER}*")):
        return False
    content = pdf.read_bytes()
    return path.parent.name == "figures" and b"(Matplotlib" in content and b"/CreationDate" not in content


def _page_text(out: Path) -> str:
    path = out / "results" / "report.html"
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""
