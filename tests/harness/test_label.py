import pytest

from mini_eg.harness.label import Label


@pytest.mark.parametrize(
    ("text", "rest"),
    [
        ("P n=5", "P"),
        ("P, n=5", "P"),
        ("P (n=5)", "P"),
        ("P (n=5, m=2)", "P (m=2)"),
        ("P (m=2, n=5)", "P (m=2)"),
        ("Anderson(1) n=5 (hard)", "Anderson(1) (hard)"),
        ("P  (hard)", "P  (hard)"),
    ],
)
def test_an_authors_label_loses_only_the_word_for_an_option(text, rest):
    assert Label.written(text).without(["n"]) == rest


def test_a_value_may_hold_spaces():
    label = Label.written("P") + Label.of({"rule": "a b=c", "n": 5})
    assert (label.text, label.without(["rule"])) == ("P rule=a b=c n=5", "P n=5")
    assert label.options == {"rule": "a b=c", "n": 5}
