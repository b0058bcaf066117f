"""`help()` on a public name tells its arguments, and its examples are true. A shell takes our commands."""

import doctest
import inspect
import re
from contextlib import suppress

import pytest
from command_line import ROOT

import mini_eg
from mini_eg import datasets, methods, peers, problems, sets
from mini_eg.cli import COMMANDS, main
from mini_eg.problems import literature

MODULES = mini_eg, sets, problems, literature, datasets, peers
EXPORTED = [getattr(module, name) for module in MODULES for name in module.__all__]
PUBLIC = [*dict.fromkeys([*filter(callable, EXPORTED), *map(methods.method_class, methods.NAMES)])]
MAIN = [
    *(mini_eg.solve, mini_eg.Equation, mini_eg.VariationalInequality, mini_eg.Inclusion, mini_eg.FiniteSum),
    *(mini_eg.Method, mini_eg.compare, mini_eg.Study, sets.Box, sets.Simplex, sets.Polyhedron),
]


@pytest.mark.parametrize("public", PUBLIC, ids=lambda public: public.__name__)
def test_help_names_every_argument(public):
    text = public.__doc__
    # A dataclass with no docstring gets its signature as one.
    assert text and not re.fullmatch(rf"{public.__name__}\(.*\)", text)
    arguments = () if public is mini_eg.Status else inspect.signature(public).parameters
    assert [name for name in arguments if not re.search(rf"\b{name}\b", text)] == []


@pytest.mark.parametrize("public", MAIN, ids=lambda public: public.__name__)
def test_the_example_is_true(public):
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, public.__name__, None, None)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def unquoted(text):
    """The overrides that zsh takes for patterns of file names, and refuses."""
    bare = re.sub(r"""(?<!\w)('[^'\n]*'|"[^"\n]*")""", "", text)
    return re.findall(r"(?<![\w(])[\w.]+=(?:\[|\w+\(|\S*\*)\S*", bare)


@pytest.mark.parametrize("command", ["--help", *COMMANDS])
def test_the_help_quotes_what_zsh_would_refuse(command, capsys):
    with suppress(SystemExit):
        main([command, "--help"])
    text = capsys.readouterr().out
    assert "sage: mini-eg" in text and unquoted(text) == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.stem)
def test_the_manual_quotes_what_zsh_would_refuse(page):
    text = page.read_text("utf-8")
    blocks = re.findall(r"(?s)```sh\n(.*?)```", text)
    spans = re.findall(r"`([^`\n]+)`", re.sub(r"(?s)```.*?```", "", text))
    # Python's keyword arguments have a call around them, or quotes or spaces inside.
    words = [span for span in spans if not re.search(r"""^[\w.]+\(|\[["']|, """, span)]
    assert unquoted("\n".join([*blocks, *words])) == []
