"""Lay a study out in a folder of its own, rebuild its reports there, and pack that folder."""

import io
import json
import os
import platform
import shlex
import shutil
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
from mini_eg.harness import records, tuning
from mini_eg.harness.files import write_atomically
from mini_eg.harness.inputs import file_hash
from mini_eg.harness.plan.model import Plan
from mini_eg.harness.records import Record
from mini_eg.harness.store import Store
from mini_eg.study.bundle import contents
from mini_eg.study.bundle.anonymity import Scrubber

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

## To run it again

These are the commands that made the runs. Here they write to `rerun/`, so the stored runs stay as they are.

```sh
{commands}
```
{data}"""
_DATA = """
## Data

`DATA.sha256` has the hash and the place of each data file. {whether} `sha256sum -c DATA.sha256` checks them.
"""


def pack(plan: Plan, folders: list[Path], archive: Path, with_data: bool) -> list[str]:
    """`folders` are the user's conf/ folders. Returns what the author should be told."""
    store = Store(plan.out)
    if (rows := store.read()).empty:
        raise InputError(f"{store.folder} holds no runs to bundle. Run an experiment first.")
    names = set(rows["experiment"].str.removesuffix(tuning.SUFFIX))
    experiments = [each for e in plan.experiments if e.name in names for each in e.all_read()]
    found = contents.of_study(experiments, rows, folders)
    homes = [folder.parent for folder in folders]
    scrubber = Scrubber(homes, [*found.data, *found.tables], {platform.node(), *rows["host"]})
    rows = scrubber.rows(rows)
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch)
        remarks = _stage_texts(found.texts, stage, scrubber)
        for table in found.tables:
            _copy(table, stage / scrubber.place_of(table))
        data = {place: file for path in found.data for place, file in _files(path, scrubber)}
        _stage_data(data, stage, with_data)
        _stage_runs(rows, records.read(store.folder), Store(stage), scrubber)
        report = ["report"] if plan.profile == "standard" else ["report", f"profile={plan.profile}", "out=."]
        _rebuild(stage, report)
        write_atomically(stage / "requirements.txt", _requirements(rows))
        write_atomically(stage / "README.md", _readme(rows, report, bool(data), with_data))
        places = [*found.texts, *map(scrubber.place_of, sorted(found.tables)), "README.md"]
        remarks += _what_is_left(stage, places, rows, scrubber)
        write_atomically(archive, _zipped(stage))
    left_out = f" {len(data)} data files are left out; --data adds them." if data and not with_data else ""
    return [*remarks, f"Wrote {archive}, with {len(rows)} runs of {', '.join(sorted(names))}.{left_out}"]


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


def _stage_texts(texts: dict[str, Path], stage: Path, scrubber: Scrubber) -> list[str]:
    """Returns a remark on each file that had to be changed."""
    remarks = []
    for place, path in sorted(texts.items()):
        _copy(path, stage / place)
        if path.suffix not in (".py", ".yaml"):
            continue
        text, encoding = _decoded(path)
        if (scrubbed := scrubber.text(text)) != text:
            write_atomically(stage / place, scrubbed.encode(encoding, "surrogateescape"))
            remarks.append(
                f"Note: {place} names a host, an absolute path or one outside the study, "
                "which the bundle's copy does not."
            )
    return remarks


def _decoded(path: Path) -> tuple[str, str]:
    """Its text, and the encoding that gives its bytes back."""
    content = path.read_bytes()
    encoding = "utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8"
    return content.decode(encoding, "surrogateescape"), encoding


def _what_is_left(stage: Path, places: list[str], rows: pd.DataFrame, scrubber: Scrubber) -> Iterator[str]:
    """No rule finds every path, so the author is told of any name that has slipped through."""
    texts = {place: _decoded(stage / place)[0] for place in places}
    texts["results/runs"] = "\n".join(rows[["message", "command", "config", "info"]].to_numpy().ravel())
    for place, text in texts.items():
        if found := scrubber.giveaways(text):
            yield f"Warning: {place} may give you away in a blind review, since it holds {', '.join(found)}."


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


def _readme(rows: pd.DataFrame, report: list[str], has_data: bool, with_data: bool) -> str:
    whether = (
        "They are in this folder, and"
        if with_data
        else "They are not included. Once you have put them there,"
    )
    commands = dict.fromkeys(map(_rerun, rows.sort_values("finished")["command"]))
    return _README.format(
        version=mini_eg.__version__,
        python=_latest_versions(rows)["python"],
        report=" ".join(["mini-eg", *report]),
        commands="\n".join(commands),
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


def _zipped(stage: Path) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(filter(Path.is_file, stage.rglob("*"))):
            place = path.relative_to(stage)
            is_a_cache = "__pycache__" in place.parts or place.as_posix().startswith("results/.")
            if not is_a_cache:
                archive.write(path, place)
    return buffer.getvalue()
