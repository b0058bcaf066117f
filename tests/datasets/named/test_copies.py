import bz2

import pytest
from sample_data import (
    PACKED,
    TINY_SET,
)

from mini_eg.datasets import locate
from mini_eg.errors import DataError


def test_works_without_a_writable_home(server, write, tmp_path, monkeypatch):
    monkeypatch.delenv("MINI_EG_CACHE_DIR")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(write("a file, so no folder can be made below it")))
    assert locate("tiny").is_relative_to(tmp_path / "temp")
    assert locate("tiny").read_bytes() == PACKED
    assert len(server.requests) == 1


@pytest.mark.parametrize(("name", "content"), [("tiny.bz2", PACKED), ("tiny", TINY_SET)])
def test_a_supplied_copy_needs_no_download(server, write, name, content):
    path = write(content, name)
    assert locate("tiny") == path
    assert server.requests == []


def test_a_wrong_supplied_copy_is_an_error_not_an_absence(server, write):
    write(bz2.compress(TINY_SET + TINY_SET), "tiny.bz2")
    with pytest.raises(DataError, match=r"tiny\.bz2.*SHA-256") as caught:
        locate("tiny")
    assert caught.type is DataError
