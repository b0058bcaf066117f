"""Lines that say who wrote a file."""

import pytest

from mini_eg.study.bundle.giveaways import Names, in_file


@pytest.mark.parametrize(
    "line",
    [
        "# Ask jane.doe@uni-foo.info.",
        "x = a@b  # jd@lab.technology",
        'TO = f"{a@b} j@doe.xyz"',
        "# jane [at] foo [dot] edu",
        "# Maintainer: Jane Doe",
        "# Written by jane",
        "# This solver was implemented by J. Doe",
        '__maintainer__ = "Jane Doe"',
        '"""@author Jane"""',
        "# See https://github.com/janedoe/secret-method",
        "# See janedoe.github.io",
        "# See https://foo.edu/~jdoe",
        "broken = ('jane@foo.info'",
    ],
)
def test_a_byline_is_found_whoever_it_names(line):
    (found,) = in_file("m.py", f"y = grad@step.dx\n{line}\n".encode(), Names([]))
    assert found.startswith("m.py:2: ")


def test_products_and_citations_are_no_bylines():
    code = """
y = grad@step.dx + mat@state.info  # As A@res.sol, modified by Anderson acceleration.
contact: float = 1.0
# By Young Inequality, as proposed by Galina Korpelevich. See https://github.com/scipy/scipy.
"""
    assert [*in_file("m.py", code.encode(), Names([]))] == []
