import pytest

from mini_eg.datasets.text import read_text
from mini_eg.errors import DataError

# charset_normalizer's default settings take several of these for another encoding.
TABLES = [
    "a;b;y\n1;2;β\n3.5;4;α\n",
    "βx;α;y\n1;2;0\n3.5;4;1\n",
    "a,b,y\n1,2,да\n3,4,нет\n",
    "±;µ;y\n1;2;0\n",
    "§ 3\nÄÖÜ;ß;y\n1;2;€\n",
    "📈,是\n1,2\n",
    "# coding: cp1252\né,b\n",
    "a,b\n" + "1,2\n" * 100_000 + "é,3\n",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("table", TABLES, ids=range(len(TABLES)))
def test_text_comes_back_as_it_was_saved(write, table, encoding):
    content = table.encode(encoding, "replace")
    assert read_text(write(content)).text == content.decode(encoding)


def test_a_given_encoding_is_used_even_if_the_bytes_are_valid_utf8(write):
    assert read_text(write("é,1\n"), "cp1252").text == "Ã©,1\n"


def test_a_byte_that_cp1252_lacks_asks_for_the_encoding(write):
    path = write("Kühlung,y\n".encode("cp850"))
    with pytest.raises(DataError, match="option encoding"):
        read_text(path)
    assert read_text(path, "cp850").text == "Kühlung,y\n"
