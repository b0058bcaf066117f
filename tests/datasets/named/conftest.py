import hashlib
import tempfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from sample_data import (
    PACKED,
    TINY_SET,
)

from mini_eg.datasets import CATALOG, DatasetInfo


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
    info = DatasetInfo("tiny.bz2", 2, 2, hashlib.sha256(TINY_SET).hexdigest(), "a test")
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
