"""Lay a study out in a folder of its own, rebuild its reports there, and pack that folder."""

import io
import json
import os
import platform
import shlex
import shutil
import stat
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

import pandas as pd

import mini_eg
from mini_eg.errors import InputError
from mini_eg.harness import records, stages
from mini_eg.harness.files import write_atomically
from mini_eg.harness.inputs import file_hash
from mini_eg.harness.ownership import Folder
from mini_eg.harness.plan.model import Plan
from mini_eg.harness.records import Record
from mini_eg.harness.store import COMPARE, Store
from mini_eg.harness.user_code import source_hash
from mini_eg.report.output import LEDGER
from mini_eg.report.tables import listed
from mini_eg.study.bundle import authors, comments, contents, giveaways
from mini_eg.study.bundle.anonymity import Scrubber

# Whose the archive is, in the ledger of its folder.
_WRITER = "mini-eg bundle"
_MOST_LISTED = 30
_README = """\
# A study made with mini_eg {version}

`conf/` has the experiments, and the Python files beside it are their code. The runs are in `results/runs/`,
the tables in `results/`, and the figures in `figures/`. `results/report.html` shows them all.

Install mini_eg {version} from its source, and the libraries with `pip install -r requirements.txt`. Those are
the versions that made the runs, with Python {python}. Then work in this folder.

## To rebuild the tables and figures

This solves nothing, and needs no data.

```sh
{report}
```
{rerun}{data}{left_out}"""
_RERUN = """
## To run it again

These are the commands that made the runs. Here they write to `rerun/`, so the stored runs stay as they are.

```sh
{commands}
```
"""
_LEFT_OUT = """
## Not included

{sentences}
"""
_DATA = """
## Data

`DATA.sha256` has the hash and the place of each data file. {whether} `sha256sum -c DATA.sha256` checks them.
"""


def pack(plan: Plan, folders: list[Path], archive: Path, with_data: bool, keeps_names: bool) -> list[str]:
    """`folders` are the user's conf/ folders. Returns what the author should be told."""
    Folder(archive.parent).check(_WRITER, [archive.name])
    store = Store(plan.out)
    if (rows := store.read()).empty:
        raise InputError(f"{store.folder} holds no runs to bundle. Run an experiment first.")
    names = stages.experiments_in(rows)
    experiments = [each for e in plan.experiments if e.name in names for each in e.all_read()]
    shown = records.read(store.folder)
    gaps = [_gap(shown[name]) for name in sorted(names) if records.NOT_KEPT in shown.get(name, {})]
    found = contents.of_study(experiments, rows[rows["command"] != COMPARE], folders)
    homes = [folder.parent for folder in folders]
    identity = _names(rows, found, homes)
    scrubber = Scrubber(homes, [*found.data, *found.tables], None if keeps_names else identity)
    rows = scrubber.rows(rows)
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch)
        for table in found.tables:
            _copy(table, stage / scrubber.place_of(table))
        data = {place: file for path in found.data for place, file in _files(path, scrubber)}
        _stage_data(data, stage, with_data)
        # After the data, whose folders may hold the same files with their comments.
        remarks = _stage_texts(found.texts, stage, scrubber, keeps_names)
        _stage_runs(rows, shown, Store(stage), scrubber)
        report = ["report"] if plan.profile == "standard" else ["report", f"profile={plan.profile}", "out=."]
        _rebuild(stage, report)
        write_atomically(stage / "requirements.txt", _requirements(rows))
        write_atomically(stage / "README.md", _readme(rows, report, bool(data), with_data, gaps))
        files = _staged(stage)
    remarks += _check_for_names(files, identity, keeps_names)
    Folder(archive.parent).write_one(_WRITER, archive.name, _zipped(files))
    remarks += [f"Note: {gap}" for gap in gaps]
    left_out = f" {len(data)} data files are left out; --data adds them." if data and not with_data else ""
    return [*remarks, f"Wrote {archive}, with {len(rows)} runs of {', '.join(sorted(names))}.{left_out}"]


def _gap(record: Record) -> str:
    """What the bundle lacks of a study that `compare` has stored."""
    return (
        f"The study {record['name']} was made with mini_eg.compare, from objects in memory. The bundle has "
        f"its runs, but could not include its {listed(record[records.NOT_KEPT])}. "
        "So it cannot be run again from the bundle."
    )


def _names(rows: pd.DataFrame, found: contents.Contents, homes: list[Path]) -> giveaways.Names:
    """A path that is rewritten still tells which name to look for elsewhere."""
    sources = [giveaways.decoded(path.read_bytes())[0] for path in found.texts.values()]
    stored = [text for name in ("command", "config", "message", "info") for text in rows[name].unique()]
    places = map(str, [*homes, *found.data, *found.tables])
    people = {name for home in homes for name in authors.of_folder(home)}
    return giveaways.Names({platform.node(), *rows["host"]}, [*sources, *stored, *places], people)


def _check_for_names(files: dict[str, bytes], names: giveaways.Names, keeps_names: bool) -> list[str]:
    found = [line for place, content in files.items() for line in giveaways.in_file(place, content, names)]
    if not found:
        return []
    # The reports only repeat what the author's own files say.
    found.sort(key=lambda line: line.startswith(("results/", "figures/")))
    more = [f"and {len(found) - _MOST_LISTED} more"] if len(found) > _MOST_LISTED else []
    warning = "\n  ".join(["These lines may give you away in a blind review:", *found[:_MOST_LISTED], *more])
    if keeps_names:
        return [f"Warning: {warning}"]
    raise InputError(
        f"No bundle is written. {warning}\nTake the names out, and write each path relative to the study's "
        "folder. If they may stay, add --keep-names."
    )


def _stage_runs(rows: pd.DataFrame, shown: dict[str, Record], staged: Store, scrubber: Scrubber) -> None:
    """A final record makes the referee's report show the runs that the author's last showed."""
    staged.append_all(rows)
    for record in shown.values():
        records.write(staged.folder, scrubber.value(record) | {"is_final": True})


def _stage_data(data: dict[str, Path], stage: Path, with_content: bool) -> None:
    if data:
        hashes = (f"{file_hash(file)}  {place}\n" for place, file in sorted(data.items()))
        write_atomically(stage / "DATA.sha256", "".join(hashes))
    if with_content:
        for place, file in data.items():
            _copy(file, stage / place)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _stage_texts(texts: dict[str, Path], stage: Path, scrubber: Scrubber, keeps_names: bool) -> list[str]:
    """Returns a remark on each file that had to be changed."""
    remarks = [] if keeps_names else ["Note: the bundle's code and configs have no comments or docstrings."]
    for place, path in sorted(texts.items()):
        _copy(path, stage / place)
        if path.suffix not in (".py", ".yaml"):
            continue
        content = path.read_bytes()
        if not keeps_names:
            written, content = content, comments.dropped(place, content)
            write_atomically(stage / place, content)
            if path.suffix == ".py" and source_hash(content) != source_hash(written):
                remarks.append(
                    f"Note: {place} uses __doc__ or has a string as a comment, so the emptied copy counts as "
                    "other code. A referee's `report` shows its stored runs, and `run` computes them again."
                )
        text, encoding = giveaways.decoded(content)
        if (scrubbed := scrubber.source(text)) != text:
            write_atomically(stage / place, scrubbed.encode(encoding, "surrogateescape"))
            remarks.append(
                f"Note: {place} names a host, an absolute path or one outside the study, "
                "which the bundle's copy does not."
            )
    return remarks


def _files(path: Path, scrubber: Scrubber) -> Iterator[tuple[str, Path]]:
    """Each with its place in the bundle. The path may be a folder, or may be lost."""
    top = scrubber.place_of(path)
    if path.is_file():
        yield top, path
    for file in filter(Path.is_file, path.rglob("*") if path.is_dir() else ()):
        yield f"{top}/{file.relative_to(path).as_posix()}", file


def _rebuild(stage: Path, arguments: list[str]) -> None:
    """As a referee will, so that the bundle's tables are those that its runs give."""
    command = [sys.executable, "-m", "mini_eg", *arguments]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(command, cwd=stage, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise InputError(
            f"The reports cannot be rebuilt from the bundle alone, so none is written.\n{done.stderr}"
        )


def _latest_versions(rows: pd.DataFrame) -> dict[str, str]:
    return json.loads(rows.sort_values("finished")["versions"].iloc[-1])


def _requirements(rows: pd.DataFrame) -> str:
    """The libraries that the runs record, and those that drew the reports."""
    versions = {name: version(name) for name in ("matplotlib", "pandas", "pyarrow")} | _latest_versions(rows)
    return "".join(
        f"{name}=={v}\n" for name, v in sorted(versions.items()) if name not in ("mini_eg", "python")
    )


def _readme(rows: pd.DataFrame, report: list[str], has_data: bool, with_data: bool, gaps: list[str]) -> str:
    whether = (
        "They are in this folder, and"
        if with_data
        else "They are not included. Once you have put them there,"
    )
    typed = rows.sort_values("finished")["command"]
    commands = dict.fromkeys(_rerun(command) for command in typed if command != COMPARE)
    return _README.format(
        version=mini_eg.__version__,
        python=_latest_versions(rows)["python"],
        report=" ".join(["mini-eg", *report]),
        rerun=_RERUN.format(commands="\n".join(commands)) if commands else "",
        left_out=_LEFT_OUT.format(sentences="\n\n".join(gaps)) if gaps else "",
        data=_DATA.format(whether=whether) if has_data else "",
    )


def _rerun(command: str) -> str:
    """Without the words that say where it ran."""
    kept, words = [], iter(shlex.split(command))
    for word in words:
        if word in ("--config-dir", "-cd"):
            # Its value is the next word.
            next(words, None)
        elif not word.startswith(("--config-dir=", "-cd=", "out=", "executor", "workers=", "force=")):
            kept.append(word)
    return shlex.join([*kept, "out=rerun"])


def _staged(stage: Path) -> dict[str, bytes]:
    """By place, without the caches. The ledgers let a referee's report replace the tables."""
    files = {path.relative_to(stage).as_posix(): path for path in sorted(stage.rglob("*")) if path.is_file()}
    return {
        place: path.read_bytes()
        for place, path in files.items()
        if path.name == LEDGER or not ("__pycache__" in path.parts or place.startswith("results/."))
    }


def _zipped(files: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for place, content in files.items():
            # With no time, which beside those of the runs would tell the time zone.
            entry = zipfile.ZipInfo(place)
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
