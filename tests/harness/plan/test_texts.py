"""Text in a config is read as it was typed."""

from pathlib import Path

import pytest
from planning import GRID, experiment, write

from mini_eg.errors import InputError

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.mark.parametrize("text", ["No", "1.10", "010", r"${\alpha}$-EG", "${}^2$", "${L}_0$ and ${x}$"])
def test_text_is_read_as_it_was_typed(text):
    write("method/mine.yaml", f"defaults: [fbf, _self_]\nlabel: {text}\n")
    write("experiment/base.yaml", f"part: {text}\n")
    found = experiment(
        f"defaults: [base, _self_]\ntitle: {text}\nstandard:\n  caption: {text}\nmethods: [mine, forb]\n"
        f"labels:\n  forb: {text}\ncases:\n- problem: cournot\n  label: {text}\n"
        f"claims:\n- says: {text}\n  leader: mine\n  rivals: [forb]\n  measure: itr\n"
    )
    read = [found.title, found.part, found.looks.caption, found.labels["mine"], found.labels["forb"]]
    assert [*read, found.cells[0].case, found.paper.claims[0]["says"]] == [text] * 7
    assert experiment(GRID, f"experiments.e.title={text}").title == text


def test_lookups_work_beside_mathematics():
    found = experiment(
        GRID + "max_iter: 7\ntitle: ${x}^2$ at $k=${.max_iter}$ ${profile.name} ${oc.env:NO_SUCH,a}\n"
        "caption: ${hydra:runtime.cwd}\nlabels: {fbf: {label: a, tex: '${\\alpha}$-EG'}}"
    )
    assert found.title == "${x}^2$ at $k=7$ standard a"
    assert (found.looks.caption, found.looks.tex) == (str(Path.cwd()), {"a": r"${\alpha}$-EG"})
    with pytest.raises(InputError, match="profil"):
        experiment(GRID + "title: ${profil.name}")


def test_empty_text_is_as_if_it_were_not_there():
    write("method/mine.yaml", "defaults: [fbf, _self_]\nlabel:\ntex:\n")
    found = experiment("methods: [mine]\ncases: [cournot]\ntitle:\npart:\ncaption:\nlabels: {eg: }")
    assert (found.title, found.part, found.looks.caption) == ("e", "Your experiments", "")
    assert (found.labels["mine"], found.labels["eg"]) == ("mine", "EG")
