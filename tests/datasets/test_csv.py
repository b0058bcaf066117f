import gzip

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

from mini_eg.datasets import READER_OPTIONS, load
from mini_eg.errors import DataError, InputError

HEADER = "âge,size,label\n"
BODY = "0.5,1200.25,1\n-1.5,2,0\n3,4.75,1\n"
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def relabelled(text, negative, positive):
    return text.replace(",0\n", f",{negative}\n").replace(",1\n", f",{positive}\n")


SAME_AS_CLEAN = {
    "plain": CLEAN,
    "no header": BODY,
    "gzip": gzip.compress(CLEAN.encode(), mtime=0),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " ,\t"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "text labels": relabelled(CLEAN, "no", "yes"),
    "text labels, no header": relabelled(BODY, "n", "y"),
    "boolean labels": relabelled(BODY, "FALSE", "TRUE"),
    "label first": "1,0.5,1200.25\n0,-1.5,2\n1,3,4.75\n",
    "label inside": "x,Target,y\n0.5,1,1200.25\n-1.5,0,2\n3,1,4.75\n",
    "other label name": "a,b,outcome\n" + BODY,
    "numbered features": "0,1,target\n" + BODY,
    "decimal commas": EUROPEAN,
    "quoted decimal commas": '"0,5","1200,25",1\n"-1,5",2,0\n3,"4,75",1\n',
    "thousands": CLEAN.replace("1200.25", '"1,200.25"'),
    "european thousands": EUROPEAN.replace("1200", "1.200"),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "byte-order mark": BODY.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-32": CLEAN.encode("utf-32"),
    "code page": relabelled(CLEAN, "bénin", "malin").encode("cp1252"),
    "title": "Trial results\n\n" + CLEAN,
    "title with commas": "Trial 7, site 2, May, 2024\n" + CLEAN,
    "padded title": "Trial results;;\n;;\n" + EUROPEAN,
    "title, no header": "Trial results\n" + BODY,
    "declared delimiter": "sep=;\n" + EUROPEAN,
    "comments": '# a 5" disk, "open\n' + CLEAN + "# end\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "blank first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "row names": ",a,b,y\n0,0.5,1200.25,1\n1,-1.5,2,0\n2,3,4.75,1\n",
    "row numbers": "#,a,b,y\n1,0.5,1200.25,1\n2,-1.5,2,0\n3,3,4.75,1\n",
    "two spellings of an accent": relabelled(CLEAN, "a", "é").replace("é", "e\u0301", 1),
    "line break in a name": '"a\nb",c,label\n' + BODY,
}


def assert_clean(X, y):
    assert_array_equal(X, [[0.5, 1200.25], [-1.5, 2], [3, 4.75]])
    assert_array_equal(y, [1, -1, 1])


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_saved_forms_equal_the_clean_file(write, form):
    assert_clean(*load(write(SAME_AS_CLEAN[form], "data.csv")))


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


@pytest.mark.parametrize(("decimal", "first"), [("comma", 1.234), (",", 1.234), ("point", 1234)])
def test_a_comma_before_three_digits_is_not_guessed(write, decimal, first):
    path = write("a;y\n1,234;0\n5,678;1\n")
    with pytest.raises(DataError, match=r"line 2: '1,234'.*option decimal"):
        load(path)
    assert load(path, decimal=decimal)[0][0, 0] == first


@pytest.mark.parametrize(
    "content",
    [
        "0,0.5,1\n1,1.5,1\n1,2.5,0\n",
        "a,survived,b,smoker\n0.5,0,1,1\n1.5,1,2,0\n2.5,1,3,0\n",
        "0,0.5,1\n1,1.5,2\n1,2.5,3\n" * 2,
        "class,a,target\n0,0.5,1\n1,1.5,0\n",
    ],
)
def test_rival_label_columns_are_not_guessed(write, content):
    with pytest.raises(DataError, match=r"could be in.*label_column"):
        load(write(content))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1,nan,1", "'size'.*NaN"),
        ("1,1e999,1", "infinite"),
        ("1,,1", "missing"),
        ("#N/A,2,1", "missing"),
        ("1,2,", "label.*missing"),
        ("1,abc,1", "'abc' is not a number"),
        ("1,1_0,1", "'1_0' is not a number"),
        ('1,"2,5",1', "decimal mark"),
        ("1,1", "has 2 values"),
        ("1,2,3,1", "has 4 values"),
    ],
)
def test_a_bad_row_is_named(write, row, cause):
    with pytest.raises(DataError, match=f"line 6.*{cause}"):
        load(write(f"{CLEAN}\n{row}\n"))


@pytest.mark.parametrize("first", ["0.5,1", "0.5", "nan,NA,1", "oops,2,1", "oops,1", "NA,NA,NA"])
def test_a_damaged_first_sample_is_not_taken_for_a_title_or_header(write, first):
    with pytest.raises(DataError, match="line 1"):
        load(write(f"{first}\n{BODY}"), label_column=-1)


@pytest.mark.parametrize(
    "content", [CLEAN + "7,8,2\n", BODY + "7,8,2\n", relabelled(CLEAN, "a", "b") + "7,8,c"]
)
def test_three_classes_are_refused(write, content):
    with pytest.raises(DataError, match="3 classes"):
        load(write(content))


def test_regression_keeps_the_labels_and_needs_to_know_their_column(write):
    path = write("1,2,0.25\n3,4,-7\n")
    with pytest.raises(DataError, match="label_column"):
        load(path, task="regression")
    assert_array_equal(load(path, task="regression", label_column=-1)[1], [0.25, -7])


def test_reads_the_commented_header_of_savetxt(tmp_path):
    np.savetxt(tmp_path / "data.txt", [[0.25, 1], [-7, 3]], header="y x")
    assert_array_equal(load(tmp_path / "data.txt", task="regression")[1], [0.25, -7])


def test_times_of_day_are_not_taken_for_libsvm_entries(write):
    content = "".join(f"2024-05-01 12:3{i},{line}\n" for i, line in enumerate(BODY.splitlines()))
    assert_clean(*load(write(content), ignore_columns=0))


def test_mostly_zero_tables_become_sparse(write):
    X, _ = load(write("a,b,c,y\n0,0,2,1\n0,1,0,0\n"))
    assert isinstance(X, sparse.csr_array)
    assert_array_equal(X.toarray(), [[0, 0, 2], [0, 1, 0]])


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
