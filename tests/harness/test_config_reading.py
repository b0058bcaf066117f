"""Reading a config: its limits, its text, and the caller's own Hydra."""

import logging
import os
from pathlib import Path

import hydra
import pytest
import sklearn  # noqa: F401  (importing it sets two variables for OpenMP)
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

import mini_eg
from mini_eg.errors import InputError
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.build import plans
from mini_eg.harness.plan.own_hydra import own_hydra

GRID = "methods: [fbf]\ncases: [cournot]\n"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    (path := Path("conf", name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def experiment(text, *overrides):
    write("experiment/e.yaml", text)
    (plan,) = plans("run", ["experiment=e", *overrides])
    return plan.experiments[0]


def tower(first, line):
    return f"a0: {first}\n" + "".join(f"a{i}: {line(i)}\n" for i in range(1, 10))


HUGE = {
    "aliases": tower("&a0 [x]", lambda i: f"&a{i} [{f'*a{i - 1},' * 9}]"),
    "merges": tower("&a0 {x: 1}", lambda i: f"&a{i} {{<<: [{f'*a{i - 1},' * 9}]}}"),
    "lists of lookups": tower("[x]", lambda i: str([f"${{..a{i - 1}}}"] * 9)),
    "joined lookups": tower("''", lambda i: repr(f"${{.a{i - 1}}}" * 9)),
    "selections": tower("''", lambda i: repr(f"${{oc.select:experiments.huge.a{i - 1}}}" * 9)),
    "long text": tower("x" * 9999, lambda i: repr(f"${{.a{i - 1}}}" * 2)),
    "values": f"a: [{'1,' * 30_000}]",
    "bytes": "#" * 2_000_000,
    "brackets": "a: " + "[" * 50 + "]" * 50,
    "itself": "a: &a [*a]",
}


@pytest.mark.parametrize("kind", HUGE)
def test_a_huge_config_is_refused_and_stops_nothing_else(kind):
    write("experiment/huge.yaml", GRID + HUGE[kind])
    assert experiment(GRID).cells
    with pytest.raises(InputError, match=r"huge\.yaml: it is (too large|nested too deeply)"):
        plans("run", ["experiment=huge"])


def test_a_defaults_list_does_not_lead_around_the_limits():
    write("experiment/parts/huge.yaml", HUGE["aliases"])
    with pytest.raises(InputError, match="too large"):
        experiment("defaults: [parts/huge@_here_, _self_]\n" + GRID)


@pytest.mark.parametrize(
    "words",
    [
        ["beta=" + "[" * 5000],
        ["experiments.e" + ".a" * 5000 + "=1"],
        [f"beta=[{'1,' * 30_000}1]"],
        ["-m", "seed=range(1000000000000)"],
        ["-m", "seed=range(40)", "trials=range(1,40)"],
        ["a0=x", *(f"a{i}={f'${{.a{i - 1}}}' * 9}" for i in range(1, 10))],
    ],
    ids=range(6),
)
def test_a_huge_override_is_refused(words):
    with pytest.raises(InputError, match="may have"):
        experiment(GRID, *words)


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


def test_values_keep_omegaconfs_types_and_a_repeated_key_is_named():
    text = "a: 1e-8\nb: '1e-8'\nc: 2026-01-01\nd: [1:30, no, ~]\ne: &e {f: é}\ng: {<<: *e, h: }\n"
    write("values.yaml", text)
    assert catalog.read(Path("conf/values.yaml")) == OmegaConf.to_container(OmegaConf.create(text))
    with pytest.raises(InputError, match="duplicate key tol"):
        experiment(GRID + "tol: 1\ntol: 2")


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


def test_no_private_key_is_suggested():
    with pytest.raises(InputError) as raised:
        experiment(GRID + "owner: me")
    assert "_own_" not in str(raised.value)


@pytest.mark.parametrize("words", [["trials=1"], ["-m", "trials=1,2"], ["--cfg", "job"], ["--help"]])
def test_run_leaves_the_callers_hydra_logging_and_environment_alone(tmp_path, words):
    def state():
        return [
            *(GlobalHydra.instance().hydra, HydraConfig.get(), hydra.version.getbase(), dict(os.environ)),
            *(ConfigStore.instance(), sorted(ConfigStore.instance().repo), OmegaConf.create(["${own:}"])[0]),
            *(log.disabled, logging.root.level, [*logging.root.handlers]),
        ]

    log = logging.getLogger("caller")
    # The caller's own, which the other tests must not see.
    with own_hydra(tmp_path):
        hydra.version.setbase("1.2")
        ConfigStore.instance().store("config", {"trials": "the caller's"})
        OmegaConf.register_new_resolver("own", lambda: "mine", replace=True)
        HydraConfig.instance().set_config(hydra.compose("config", return_hydra_config=True))
        before = state()
        mini_eg.run("experiment=anderson_table5", "profile=smoke", "--dry-run", *words)
        assert state() == before
        assert hydra.compose("config").trials == "the caller's"
