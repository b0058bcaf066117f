"""From an author's experiment to its cells."""

import sys

import pytest
from toy_studies import (
    authored,
)

from mini_eg.errors import InputError
from mini_eg.harness.plan.build import plans


@pytest.fixture
def planned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))

    def plan(experiment, *overrides):
        authored(tmp_path, experiment)
        return list(plans("run", ["experiment=mine", *overrides])[0].cells())

    yield plan
    for name in ("own", "toys", "shift"):
        sys.modules.pop(name, None)


def test_a_tuned_case_and_an_untuned_one_keep_a_row_each(planned):
    cases = "cases: [line, {problem: line, label: untuned, tune: false}]"
    cells = planned(f"methods: [descent]\n{cases}\ntune: {{descent: {{step: [0.5, 1]}}}}")
    assert [cell.case for cell in cells] == ["line", "untuned"] and cells[0].key != cells[1].key


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("metrics: [gaps]", "gaps"),
        ("metrics: [own.missing]", "own.missing"),
        ("rank_by: gap", "rank_by"),
        ("tune: {fbf: {stepp: [1]}}", "stepp"),
        ("tune: {fbf: {step: []}}", "no value"),
        ("tune: {fbf: {step: [1, -1]}}", "step"),
        ("tune: {fbf: [1, 2]}", "mapping"),
        ("tune: {fbf: {step: [1, 2]}}\nseed: 3000000001", "kept for tuning"),
        ("max_nfev: -1", "max_nfev"),
        ("rivals: [nobody]", "nobody"),
    ],
)
def test_a_bad_setting_is_named_before_anything_runs(planned, text, words):
    with pytest.raises(InputError, match=words):
        planned(f"methods: [fbf]\ncases: [cournot]\n{text}\n")
