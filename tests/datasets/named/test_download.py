from unittest.mock import Mock

import pytest
from numpy.testing import assert_array_equal
from sample_data import (
    PACKED,
)

from mini_eg.datasets import load, locate
from mini_eg.errors import DatasetUnavailable


def test_downloads_once(server, tmp_path):
    assert_array_equal(load("tiny")[0], [[0.5, 1], [2, 3]])
    assert [locate("tiny")] == list((tmp_path / "cache").iterdir())
    assert server.requests == ["/sets/tiny.bz2"]


@pytest.mark.parametrize(
    ("reply", "cause", "attempts"),
    [
        ((404, b"", 0), "answered 404", 3),
        ((503, b"", 0), "answered 503", 3),
        ((200, b"<html>", 6), "wrong hash", 1),
        ((200, PACKED[:20], len(PACKED)), "request failed", 3),
        ((302, b"", 0), "wrong hash", 1),
    ],
)
def test_a_failed_download_never_enters_the_cache(server, tmp_path, reply, cause, attempts):
    server.reply = reply
    with pytest.raises(DatasetUnavailable, match=f"{cause}.*MINI_EG_DATA_DIR"):
        load("tiny")
    assert list(tmp_path.glob("cache/*")) == []
    assert server.requests == ["/sets/tiny.bz2"] * attempts


@pytest.mark.parametrize("failure", [(503, b"", 0), (429, b"", 0), (200, PACKED[:20], len(PACKED)), None])
def test_a_passing_failure_is_retried(server, failure):
    server.first_replies = [failure, failure]
    assert locate("tiny").read_bytes() == PACKED
    assert len(server.requests) == 3


def test_a_damaged_cache_entry_is_replaced(server):
    locate("tiny").write_bytes(PACKED[:20])
    assert locate("tiny").read_bytes() == PACKED


def test_offline_forbids_a_remote_download(server, monkeypatch):
    downloader = Mock()
    monkeypatch.setattr("pooch.HTTPDownloader", downloader)
    monkeypatch.delenv("MINI_EG_DATA_URL")
    with pytest.raises(DatasetUnavailable, match="MINI_EG_OFFLINE"):
        locate("tiny")
    downloader.assert_not_called()
