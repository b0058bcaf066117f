"""The parquet store loses no finished run."""

import errno
import fcntl
import os
import resource
import shutil
from datetime import UTC, datetime

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from command_line import ROOT, mine, project, run, start, stored

from mini_eg.errors import InputError
from mini_eg.harness.store import SCHEMA, Store

SLOW = "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {pause: 0.2}}\n"


def test_a_full_disk(tmp_path):
    mine(project(tmp_path))
    size = max(path.stat().st_size for path in tmp_path.glob("results/runs/*.parquet"))

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (size + 3000, size + 3000))

    assert "intact" in mine(tmp_path, "trials=40", code=1, preexec_fn=limit_file_size).stderr
    assert 4 < len(stored(tmp_path)) < 80
    mine(tmp_path, "trials=40")
    assert len(stored(tmp_path)) == 80


def test_two_runners_on_one_folder(tmp_path):
    project(tmp_path, SLOW)
    runners = [start(tmp_path, "trials=8", "workers=1") for _ in range(2)]
    outputs = [runner.communicate(timeout=200)[0] for runner in runners]
    assert [runner.returncode for runner in runners] == [0, 0], outputs
    assert stored(tmp_path)["seed"].tolist() == list(range(8))


def test_a_damaged_file_is_named_set_aside_and_recomputed(tmp_path):
    mine(project(tmp_path))
    (file,) = tmp_path.glob("results/runs/*.parquet")
    file.write_bytes(file.read_bytes()[:-100])
    done = mine(tmp_path)
    assert f"{file.name} is damaged" in done.stderr
    assert "4 computed" in done.stdout
    assert len(list(tmp_path.glob("results/damaged/*"))) == 1


def row(seed, status="converged", minute=0):
    finished = datetime(2026, 1, 1, 0, minute, tzinfo=UTC)
    return {"experiment": "../e", "key": "k", "seed": seed, "status": status, "finished": finished}


def test_each_row_is_readable_at_once_and_files_stay_few(tmp_path):
    store = Store(tmp_path)
    for seed in range(205):
        store.append(row(seed))
        if seed in (0, 204):
            assert len(pd.read_parquet(store.folder)) == seed + 1
    assert [path.parent for path in tmp_path.rglob("*.parquet")] == [store.folder] * 2


def test_a_retry_replaces_its_error_but_never_a_result(tmp_path):
    store = Store(tmp_path)
    for new in (
        row(0, "error"),
        row(0, minute=1),
        row(1),
        row(1, "error", 2),
        row(2, "error"),
        row(2, "time_limit", 3),
    ):
        store.append(new)
    store.read(tidy=True)
    assert pd.read_parquet(store.folder)["status"].tolist() == ["converged", "converged", "time_limit"]


def test_no_flipped_bit_in_the_data_passes_quietly(tmp_path):
    Store(tmp_path).append(row(123456789) | {"tcpu": 0.123456789})
    (path,) = tmp_path.rglob("*.parquet")
    content = path.read_bytes()
    column = pq.ParquetFile(path).metadata.row_group(0).column(SCHEMA.names.index("tcpu"))
    for offset in range(column.total_compressed_size):
        damaged = bytearray(content)
        damaged[column.dictionary_page_offset + offset] ^= 4
        path.write_bytes(damaged)
        assert Store(tmp_path).read()["tcpu"].tolist() in ([], [0.123456789])


def test_a_later_format_is_refused_and_left_alone(tmp_path):
    store = Store(tmp_path)
    store.folder.mkdir(parents=True)
    pq.write_table(pa.table({"new": [1]}, metadata={"mini_eg_format": "2"}), store.folder / "later.parquet")
    with pytest.raises(InputError, match="format version 2"):
        store.read()
    assert (store.folder / "later.parquet").exists()


def test_format_1_opens_whole_and_reports(tmp_path):
    (tmp_path / "results/runs").mkdir(parents=True)
    path = shutil.copy(ROOT / "tests/stores/format_1.parquet", tmp_path / "results/runs")
    written = pd.read_parquet(path).drop(columns="series")
    assert Store(tmp_path).read()[written.columns].equals(written)
    run(tmp_path, "report", "experiment=mini_eg_figure2")
    assert (tmp_path / "figures/mini_eg_figure2.pdf").exists()


def test_stores_merge_by_copying_and_mixed_hardware_is_flagged(tmp_path):
    project(tmp_path, report=None)
    mine(tmp_path, "out=a")
    mine(tmp_path, "out=b", "seed=1", "trials=3")
    for path in tmp_path.glob("b/results/runs/*.parquet"):
        table = pq.read_table(path)
        other = table.set_column(SCHEMA.names.index("machine"), "machine", pa.array(["Abacus"] * len(table)))
        pq.write_table(other, tmp_path / "a/results/runs" / path.name)
    run(tmp_path, "report", "out=a")
    assert pd.read_csv(tmp_path / "a/results/mine.csv")["Trials"].tolist() == [4, 4]
    assert "mixes times from different hardware" in (tmp_path / "a/results/mine.md").read_text()


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS])
def test_a_file_system_with_no_locks(tmp_path, monkeypatch, capsys, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(fcntl, "flock", refuse)
    with (store := Store(tmp_path)).locked():
        store.append(row(0))
    assert len(store.read()) == 1
    assert "cannot be locked" in capsys.readouterr().err
