import bz2
import gzip
import lzma
import pickle

import pytest

from mini_eg.datasets import limits, load, load_lcp
from mini_eg.errors import DataError

TEXT = b"1 1:0.5\n-1 1:2\n" * 200
NOT_DATA = {
    "empty": (b"", "empty"),
    "blank": (b"\xef\xbb\xbf \r\n", "empty"),
    "empty archive": (gzip.compress(b""), "empty"),
    "html": (b"\n<!DOCTYPE html>\n<html><body>404</body></html>", "HTML"),
    "pickle": (pickle.dumps([[1.0, 2.0]]), "binary"),
    "git lfs": (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
    "cut gzip": (gzip.compress(TEXT)[:-9], "truncated"),
    "cut bzip2": (bz2.compress(TEXT)[:-9], "truncated"),
    "cut xz": (lzma.compress(TEXT)[:-9], "truncated"),
    "cut zip": (b"PK\x03\x04" + bytes(40), "truncated"),
}


@pytest.mark.parametrize("reader", [load, load_lcp])
@pytest.mark.parametrize("kind", NOT_DATA)
def test_what_is_not_data_is_refused_by_name(write, reader, kind):
    content, cause = NOT_DATA[kind]
    with pytest.raises(DataError, match=f"sample.bz2: .*{cause}"):
        reader(write(content, "sample.bz2"))


@pytest.mark.parametrize("reader", [load, load_lcp])
def test_a_missing_file_and_a_folder_are_refused(tmp_path, reader):
    with pytest.raises(DataError, match=r"gone\.csv: the file does not exist"):
        reader(tmp_path / "gone.csv")
    with pytest.raises(DataError, match="this is a folder"):
        reader(tmp_path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_unpacked_size_is_limited(write, monkeypatch, pack):
    monkeypatch.setattr(limits, "ANY_RATIO_BYTES", 100)
    path = write(pack(TEXT))
    assert load(path)[0].shape == (400, 1)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", len(TEXT) - 1)
    with pytest.raises(DataError, match="larger than the limit"):
        load(path)


def test_an_extreme_compression_ratio_is_refused(write, monkeypatch):
    monkeypatch.setattr(limits, "ANY_RATIO_BYTES", 100)
    with pytest.raises(DataError, match="times its size"):
        load(write(bz2.compress(b"\n" * 100_000)))
