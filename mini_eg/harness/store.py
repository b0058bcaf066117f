"""The parquet store: a folder of small files, each a complete table of finished runs.

A runner adds a row by replacing its latest file with a longer one, so the folder is whole at every moment
and needs no compaction. File names are random, so stores merge by copying.
"""

import json
import math
import sys
import threading
import uuid
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from filelock import Timeout

from mini_eg.errors import InputError
from mini_eg.harness.cell import MISSING_LIBRARY, cell_key
from mini_eg.harness.files import TEMPORARY, file_lock, safe_name, write_atomically
from mini_eg.metrics import PATH_SERIES, TRACED

FORMAT_VERSION = 1
ROWS_PER_FILE = 200
BYTES_PER_FILE = 1_000_000

_TEXT = pa.string()
SCHEMA = pa.schema(
    [
        ("format_version", pa.int32()),
        *((name, _TEXT) for name in ("experiment", "case", "problem", "dataset")),
        ("stand_in", pa.bool_()),
        ("method", _TEXT),
        ("variant", _TEXT),
        ("seed", pa.int64()),
        ("status", _TEXT),
        ("message", _TEXT),
        ("tcpu", pa.float64()),
        ("itr", pa.int64()),
        *((name, pa.float64()) for name in ("nf", "residual", "setup_time", "time_limit")),
        ("info", _TEXT),
        ("series", pa.list_(pa.struct([("name", _TEXT), ("values", pa.list_(pa.float64()))]))),
        *((name, _TEXT) for name in ("config", "key", "profile", "command", "machine", "host", "versions")),
        ("finished", pa.timestamp("us", tz="UTC")),
    ],
    metadata={"mini_eg_format": str(FORMAT_VERSION)},
)
# Names that a metric cannot have, because it is shown beside the things that have them.
RESERVED = (*SCHEMA.names, *TRACED, *PATH_SERIES, "x", "total")
# A later run of the same job replaces a row with one of these.
PROVISIONAL = ("error", "time_limit")
# The `command` of the rows that `compare` has made. Their code is not recorded.
COMPARE = "mini_eg.compare"


def is_retried(rows: pd.DataFrame) -> pd.Series:
    return (rows["status"] == "error") | (rows["info"] == json.dumps(MISSING_LIBRARY))


def is_provisional(rows: pd.DataFrame) -> pd.Series:
    return rows["status"].isin(PROVISIONAL) | is_retried(rows)


def _replaced(rows: pd.DataFrame) -> tuple[Any, Any]:
    """Masks of the rows that another has replaced, and of those among them that are of no further use.

    The latest result of a job counts. An earlier one from another machine stays on disk.
    """
    hidden, useless = np.zeros((2, len(rows)), bool)
    facts = rows[["key", "seed", "status", "time_limit", "host"]].assign(
        cell=[*map(cell_key, rows["key"])], is_retried=is_retried(rows), is_provisional=is_provisional(rows)
    )
    contested = facts.duplicated(["cell", "seed"], keep=False)
    later: dict[tuple[str, int], list[Any]] = {}
    for row in facts.loc[rows.loc[contested, "finished"].sort_values().index[::-1]].itertuples():
        others = later.setdefault((row.cell, row.seed), [])
        if successor := next((other for other in others if _replaces(other, row)), None):
            hidden[row.Index], useless[row.Index] = True, row.is_provisional or successor.host == row.host
            continue
        # An attempt that ends in an error never replaces a result.
        for other in others:
            if other.is_retried and not row.is_provisional and other.key == row.key:
                hidden[other.Index] = useless[other.Index] = True
        others.append(row)
    return hidden, useless


def _replaces(later: Any, earlier: Any) -> bool:
    """Any later row replaces an error, and an error replaces nothing else."""
    if earlier.is_retried or later.is_retried:
        return earlier.is_retried
    if later.key != earlier.key:
        return False
    if earlier.status == "time_limit":
        return math.isnan(later.time_limit) or later.time_limit >= earlier.time_limit
    return later.status != "time_limit"


class MemoryStore:
    """A store in memory, for the runs of `compare`."""

    def __init__(self) -> None:
        self.rows: list[dict[str, Any]] = []

    def append(self, row: dict[str, Any]) -> None:
        self.rows.append(row | {"format_version": FORMAT_VERSION})

    def read(self) -> pd.DataFrame:
        # Arrow's threads would stay, and the caller could no longer be forked.
        return pa.Table.from_pylist(self.rows, SCHEMA).to_pandas(use_threads=False)


class Store:
    def __init__(self, out: Path) -> None:
        self.folder = out / "results" / "runs"
        self._open: dict[str, tuple[Path, pa.Table]] = {}
        # Reports read on one thread while the runner appends on another.
        self._reading = threading.Lock()
        self._cache: dict[Path, tuple[tuple[int, int], pa.Table | None]] = {}

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Lock the store for one runner. The system releases the lock however its holder ends."""
        self.folder.mkdir(parents=True, exist_ok=True)
        if (lock := file_lock(self.folder / ".lock")) is None:
            print(f"{self.folder} cannot be locked. Start no second runner on it.", file=sys.stderr)
            yield
            return
        try:
            lock.acquire(timeout=0)
        except Timeout:
            print(f"Another runner is using {self.folder}; waiting for it to finish.", file=sys.stderr)
            lock.acquire()
        try:
            for leftover in self.folder.glob(TEMPORARY):
                leftover.unlink()
            yield
        finally:
            lock.release()

    def read(self, experiments: Collection[str] | None = None, tidy: bool = False) -> pd.DataFrame:
        """The rows that no other has replaced.

        `experiments` skips the files that hold none of them. `tidy` also deletes the replaced rows from
        disk, and needs the lock.
        """
        tables = self._tables()
        if experiments is not None:
            wanted = pa.array(experiments, pa.string())
            tables = {p: t for p, t in tables.items() if pc.any(pc.is_in(t["experiment"], wanted)).as_py()}
        # Arrow's threads would stay, and a caller of `compare` could no longer be forked.
        frame = pa.concat_tables([SCHEMA.empty_table(), *tables.values()]).to_pandas(use_threads=False)
        hidden, useless = _replaced(frame)
        if tidy:
            self._delete_rows(tables, useless)
        return frame[~hidden].reset_index(drop=True)

    def append(self, *rows: dict[str, Any]) -> None:
        """Add rows, which must all belong to one experiment."""
        experiment = rows[0]["experiment"]
        table = pa.Table.from_pylist([{**row, "format_version": FORMAT_VERSION} for row in rows], SCHEMA)
        path, earlier = self._open.get(experiment, (None, None))
        if path and earlier and len(earlier) < ROWS_PER_FILE and earlier.nbytes < BYTES_PER_FILE:
            table = pa.concat_tables([earlier, table]).combine_chunks()
        else:
            path = self._new_path(experiment)
        # A listing of the folder may miss a file that is being replaced.
        with self._reading:
            _write(path, table)
        self._open[experiment] = path, table

    def append_all(self, rows: pd.DataFrame) -> None:
        """Add the rows that another store's `read` has given."""
        for experiment, own in rows.groupby("experiment"):
            for start in range(0, len(own), ROWS_PER_FILE):
                table = pa.Table.from_pandas(own[start : start + ROWS_PER_FILE], SCHEMA, preserve_index=False)
                _write(self._new_path(experiment), table.replace_schema_metadata(SCHEMA.metadata))

    def _new_path(self, experiment: str) -> Path:
        return self.folder / f"{safe_name(experiment)}-{uuid.uuid4().hex}.parquet"

    def remove(self, keys: Collection[str]) -> None:
        """Delete every row with one of these keys. It needs the lock."""
        tables = self._tables()
        unwanted = [key in keys for table in tables.values() for key in table["key"].to_pylist()]
        self._delete_rows(tables, np.array(unwanted, bool))

    def _tables(self) -> dict[Path, pa.Table]:
        with self._reading:
            files = sorted(self.folder.glob("[!._]*.parquet"))
            return {path: table for path in files if (table := self._table(path)) is not None}

    def _table(self, path: Path) -> pa.Table | None:
        status = path.stat()
        stamp = status.st_mtime_ns, status.st_size
        if path not in self._cache or self._cache[path][0] != stamp:
            self._cache[path] = stamp, self._read_file(path)
        return self._cache[path][1]

    def _read_file(self, path: Path) -> pa.Table | None:
        # An error in getting the bytes is not damage, so it is left to the caller.
        content = path.read_bytes()
        try:
            file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True, pre_buffer=False)
            table = file.read(use_threads=False)
            notes = table.schema.metadata or {}
            version = int(notes.get(b"mini_eg_format", FORMAT_VERSION))
            if not {"mini_eg_format", "format_version"} & {*map(bytes.decode, notes), *table.schema.names}:
                # A user's own table, which is not ours to move.
                return None
            if version <= FORMAT_VERSION:
                table.validate(full=True)
                return table.select(SCHEMA.names).cast(SCHEMA)
        except (pa.ArrowException, OSError, KeyError, ValueError) as error:
            aside = self.folder.with_name("damaged") / f"{path.name}.{uuid.uuid4().hex[:8]}"
            aside.parent.mkdir(exist_ok=True)
            path.replace(aside)
            print(
                f"{path} is damaged ({error}). Moved to {aside}; its runs count as missing.", file=sys.stderr
            )
            return None
        raise InputError(f"{path} has format version {version}, from a later mini_eg. Upgrade to read it.")

    def _delete_rows(self, tables: dict[Path, pa.Table], unwanted: Any) -> None:
        self._open, end = {}, 0
        for path, table in tables.items():
            start, end = end, end + len(table)
            if len(table) and unwanted[start:end].all():
                path.unlink()
            elif unwanted[start:end].any():
                _write(path, table.filter(~unwanted[start:end]))


def _write(path: Path, table: pa.Table) -> None:
    buffer = pa.BufferOutputStream()
    pq.write_table(table, buffer, compression="zstd", write_page_checksum=True)
    write_atomically(path, buffer.getvalue().to_pybytes())
