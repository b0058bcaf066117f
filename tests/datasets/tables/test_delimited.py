import gzip

import pytest
from sample_data import (
    BODY,
    CLEAN,
    EUROPEAN,
    assert_clean,
    relabelled,
)

from mini_eg.datasets import load
from mini_eg.errors import DataError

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


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_saved_forms_equal_the_clean_file(write, form):
    assert_clean(*load(write(SAME_AS_CLEAN[form], "data.csv")))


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
