import pytest
from sample_data import (
    BODY,
    CLEAN,
    assert_clean,
    relabelled,
)

from mini_eg.datasets import READER_OPTIONS, load
from mini_eg.errors import DataError, InputError


@pytest.mark.parametrize(
    ("content", "cause", "options"),
    [
        ("0,1,2\n" + BODY, "line 1 may be a header", {"header": "true"}),
        ("1990,size,outcome\n" + BODY, "line 1 may be a header", {"header": True}),
        ("a,won,b\n0.5,1,1200.25\n-1.5,0,2\n3,1,4.75\n", "neither", {"label_column": "won"}),
        ("0.5,1,1200.25\n-1.5,0,2\n3,1,4.75\n", "neither", {"label_column": "-2"}),
        (
            "id,a,b,y\nu,0.5,1200.25,1\nv,-1.5,2,0\nw,3,4.75,1\n",
            "line 2, column 'id'",
            {"ignore_columns": "id"},
        ),
        (relabelled(BODY, "да", "нет").encode("cp1251"), "sorts last", {"encoding": "cp1251"}),
        (CLEAN.encode("utf-16-be"), "unknown encoding", {"encoding": "utf-16-be"}),
        (BODY.replace(",", "~"), "line", {"delimiter": "~"}),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(write, content, cause, options):
    path = write(content)
    (option,) = options
    with pytest.raises(DataError, match=f"{cause}.*option.*{option}"):
        load(path)
    assert option in READER_OPTIONS
    assert_clean(*load(path, **options))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"label_colum": 0}, "Did you mean 'label_column'"),
        ({"label_column": "lable"}, "Did you mean 'label'"),
        ({"label_column": 3}, "from 0 to 2"),
        ({"header": "maybe"}, "header must be"),
        ({"decimal": ";"}, "decimal must be"),
        ({"delimiter": "ab"}, "delimiter must be"),
        ({"encoding": "hex"}, "Unknown encoding"),
        ({"encoding": "ascii"}, "line 1 is not valid ascii"),
        ({"task": "regresion"}, "Did you mean 'regression'"),
    ],
)
def test_bad_options_are_named(write, options, cause):
    with pytest.raises(InputError, match=cause):
        load(write(CLEAN), **options)
