import bz2
import hashlib
import os
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mini_eg.datasets import CATALOG, DatasetInfo, load, locate, stand_in
from mini_eg.errors import DataError, DatasetUnavailable, InputError

TEXT = b"1 1:0.5 2:1\n-1 1:2 2:3\n"
PACKED = bz2.compress(TEXT)
NAMES = ["colon-cancer", "duke", "leu"]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        reply = self.server.first_replies.pop(0) if self.server.first_replies else self.server.reply
        if reply is None:
            return
        status, body, length = reply
        self.send_response(status)
        self.send_header("Content-Length", str(length))
        self.send_header("Location", "/moved")
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server with the set "tiny", and empty folders for the data, the cache and its fallback."""
    info = DatasetInfo("tiny.bz2", 2, 2, hashlib.sha256(TEXT).hexdigest(), "a test")
    monkeypatch.setitem(CATALOG, "tiny", info)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.first_replies, server.reply = [], [], (200, PACKED, len(PACKED))
        monkeypatch.setenv("MINI_EG_DATA_URL", f"http://127.0.0.1:{server.server_port}/sets/")
        monkeypatch.setenv("MINI_EG_DATA_DIR", str(tmp_path))
        monkeypatch.setenv("MINI_EG_CACHE_DIR", str(tmp_path / "cache"))
        monkeypatch.setenv("MINI_EG_OFFLINE", "1")
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        yield server
        server.shutdown()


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


def test_works_without_a_writable_home(server, write, tmp_path, monkeypatch):
    monkeypatch.delenv("MINI_EG_CACHE_DIR")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(write("a file, so no folder can be made below it")))
    assert locate("tiny").is_relative_to(tmp_path / "temp")
    assert locate("tiny").read_bytes() == PACKED
    assert len(server.requests) == 1


@pytest.mark.parametrize(("name", "content"), [("tiny.bz2", PACKED), ("tiny", TEXT)])
def test_a_supplied_copy_needs_no_download(server, write, name, content):
    path = write(content, name)
    assert locate("tiny") == path
    assert server.requests == []


def test_a_wrong_supplied_copy_is_an_error_not_an_absence(server, write):
    write(bz2.compress(TEXT + TEXT), "tiny.bz2")
    with pytest.raises(DataError, match=r"tiny\.bz2.*SHA-256") as caught:
        locate("tiny")
    assert caught.type is DataError


def test_offline_forbids_a_remote_download(server, monkeypatch):
    downloader = Mock()
    monkeypatch.setattr("pooch.HTTPDownloader", downloader)
    monkeypatch.delenv("MINI_EG_DATA_URL")
    with pytest.raises(DatasetUnavailable, match="MINI_EG_OFFLINE"):
        locate("tiny")
    downloader.assert_not_called()


@pytest.mark.parametrize("function", [load, locate, stand_in])
def test_a_typo_gets_the_nearest_name(function):
    with pytest.raises(InputError, match="Did you mean 'colon-cancer'"):
        function("colon_cancer")


@pytest.mark.parametrize("name", NAMES)
def test_stand_ins_are_standardised_and_repeatable(name):
    X, y = stand_in(name)
    assert X.shape == (CATALOG[name].samples, CATALOG[name].features)
    assert set(y) == {-1, 1}
    assert_allclose(X.mean(axis=0), 0, atol=1e-12)
    assert_allclose(X.std(axis=0), 1)
    assert_array_equal(stand_in(name)[0], X)


@pytest.mark.parametrize(("name", "positives"), list(zip(NAMES, [22, 23, 27], strict=True)))
def test_real_sets(name, positives):
    folder = os.environ.get("MINI_EG_DATA_DIR")
    if not folder or not Path(folder, CATALOG[name].file).is_file():
        pytest.skip("MINI_EG_DATA_DIR has no copy")
    X, y = load(name)
    assert isinstance(X, np.ndarray)
    assert X.shape == (CATALOG[name].samples, CATALOG[name].features)
    assert (y == 1).sum() == positives
