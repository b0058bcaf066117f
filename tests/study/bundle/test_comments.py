"""Code and configs without their comments."""

import pytest

from mini_eg.errors import InputError
from mini_eg.harness.user_code import source_hash
from mini_eg.study.bundle import comments


@pytest.mark.parametrize(
    "code",
    [
        b"x = '# kept'  # trick due to Maria Rossi\r\n",
        b'"""Rossi\n\nRossi"""\nclass A:\n    r"Rossi"\nasync def f(): "Rossi"; return 1\n',
        'def f(é="é"): ("Rossi"  # Rossi\n  "Rossi")\n'.encode(),
        "# coding: latin-1, Rossi\nx = [  # Rossi\n    'é',\n]".encode("latin-1"),
        "x = 1  # Rossi".encode("utf-8-sig"),
    ],
)
def test_code_without_its_comments_is_the_same_code_on_the_same_lines(code):
    left = comments.dropped("m.py", code)
    assert b"Rossi" not in left
    assert (source_hash(left), left.count(b"\n")) == (source_hash(code), code.count(b"\n"))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_config_loses_its_comments_and_no_value(encoding):
    text = "# Rossi\na: 'é # 1' # Rossi\nb: [x#2, # Rossi\n  y]\nc: | # Rossi\n  # 3\n# Rossi\nd: 4 # Rossi"
    left = "\na: 'é # 1'\nb: [x#2,\n  y]\nc: |\n  # 3\n\nd: 4"
    assert comments.dropped("c.yaml", text.encode(encoding)).decode() == left


@pytest.mark.parametrize("place", ["m.py", "c.yaml"])
def test_a_file_whose_comments_cannot_be_told_is_refused(place):
    with pytest.raises(InputError, match=place):
        comments.dropped(place, b"a: ('b  # Rossi\nc: 'd")
