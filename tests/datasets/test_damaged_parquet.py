"""A parquet file that shows its own damage is refused."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from mini_eg import datasets
from mini_eg.errors import DataError

VALUES = np.random.default_rng(0).normal(size=100)
TABLE = pa.table({"x": VALUES, "label": np.arange(100) % 2})


def test_a_page_whose_checksum_fails(tmp_path):
    pq.write_table(TABLE, path := tmp_path / "a.parquet", write_page_checksum=True, compression=None)
    assert datasets.load(path)[0][50, 0] == VALUES[50]
    content = bytearray(path.read_bytes())
    content[content.find(VALUES[50].tobytes()) + 6] ^= 0x40
    path.write_bytes(content)
    with pytest.raises(DataError, match="damaged"):
        datasets.load(path)


@pytest.mark.parametrize("metadata", [b"{not json", b"\xff", b"[1]", b'{"index_columns": 3}'])
def test_bad_pandas_metadata(tmp_path, metadata):
    pq.write_table(TABLE.replace_schema_metadata({"pandas": metadata}), path := tmp_path / "a.parquet")
    with pytest.raises(DataError, match="pandas metadata"):
        datasets.load(path)
