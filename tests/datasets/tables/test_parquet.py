import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    X,
    Y,
)

from mini_eg.datasets import load, load_samples
from mini_eg.errors import DataError

VALUES = np.random.default_rng(0).normal(size=100)
TABLE = pa.table({"x": VALUES, "label": np.arange(100) % 2})


@pytest.mark.parametrize("classes", [("no", "yes"), (False, True), (1, 2)])
def test_parquet(tmp_path, write, classes):
    table = pd.DataFrame({"a": X[:, 0], "b": X[:, 1], "target": [classes[y > 0] for y in Y.tolist()]})
    table["note"] = [[1]] * 60
    table.index = [f"r{k}" for k in range(60)]
    table.iloc[3, 0] = None
    table.to_parquet(path := tmp_path / "data", row_group_size=25)
    with pytest.raises(DataError, match=r"(?s)row 4, column 'a'.*missing.*column 'note'"):
        load(path)
    samples = load_samples(path, ignore_columns="note", drop_incomplete=True)
    assert_array_equal(samples.X, np.delete(X, 3, axis=0))
    assert_array_equal(samples.y, np.delete(Y, 3))
    assert samples.classes == tuple(str(name).lower() for name in classes)
    with pytest.raises(DataError, match="parquet file is truncated"):
        load(write(path.read_bytes()[:-20], "cut"))


def test_a_page_whose_checksum_fails(tmp_path):
    pq.write_table(TABLE, path := tmp_path / "a.parquet", write_page_checksum=True, compression=None)
    assert load(path)[0][50, 0] == VALUES[50]
    content = bytearray(path.read_bytes())
    content[content.find(VALUES[50].tobytes()) + 6] ^= 0x40
    path.write_bytes(content)
    with pytest.raises(DataError, match="damaged"):
        load(path)


@pytest.mark.parametrize("metadata", [b"{not json", b"\xff", b"[1]", b'{"index_columns": 3}'])
def test_bad_pandas_metadata(tmp_path, metadata):
    pq.write_table(TABLE.replace_schema_metadata({"pandas": metadata}), path := tmp_path / "a.parquet")
    with pytest.raises(DataError, match="pandas metadata"):
        load(path)
