import struct

import numpy as np
import pytest
from sample_data import (
    M,
    Q,
    assert_problem,
    storages,
)
from scipy import io

from mini_eg.datasets import load_lcp
from mini_eg.errors import DataError


@storages
@pytest.mark.parametrize("settings", [{}, {"do_compression": True}, {"format": "4"}])
def test_matlab(tmp_path, storage, settings):
    io.savemat(tmp_path / "lcp.mat", {"M": storage(M), "q": storage(Q[:, None]), "note": "x"}, **settings)
    assert_problem(load_lcp(tmp_path / "lcp.mat"), storage)


@pytest.mark.parametrize("first", [True, False])
def test_a_matlab_string_object_is_passed_over(tmp_path, write, first):
    def element(kind, payload):
        return struct.pack("II", kind, len(payload)) + payload + bytes(-len(payload) % 8)

    # An object has the class 17, and three names in place of a shape. Its content is a uint32 matrix.
    content = element(6, struct.pack("II", 13, 0)) + element(5, struct.pack("ii", 1, 1)) + element(1, b"")
    names = b"".join(element(1, name) for name in (b"note", b"MCOS", b"string"))
    note = element(
        14, element(6, struct.pack("II", 17, 0)) + names + element(14, content + element(6, bytes(4)))
    )
    io.savemat(tmp_path / "lcp.mat", {"M": M, "q": Q})
    saved = (tmp_path / "lcp.mat").read_bytes()
    assert_problem(load_lcp(write(saved[:128] + note + saved[128:] if first else saved + note)), np.array)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"A": M, "q": Q}, "no array named M"),
        ({"M": M, "q": Q[:2]}, "q must have 3 entries"),
        ({"M": {"field": 1}, "q": Q}, "class is struct"),
        ({"M": M * np.nan, "q": Q}, "is NaN"),
    ],
)
def test_bad_matlab_variables_are_named(tmp_path, variables, cause):
    io.savemat(tmp_path / "lcp.mat", variables)
    with pytest.raises(DataError, match=cause):
        load_lcp(tmp_path / "lcp.mat")


def test_truncated_and_oversized_matlab_files_are_refused(tmp_path, write):
    io.savemat(tmp_path / "lcp.mat", {"M": M, "q": Q})
    content = (tmp_path / "lcp.mat").read_bytes()
    with pytest.raises(DataError, match="is truncated"):
        load_lcp(write(content[:-10]))
    with pytest.raises(DataError, match="4 GiB"):
        load_lcp(write(content.replace(struct.pack("ii", 3, 3), struct.pack("ii", 10**6, 10**6))))
