"""The verdicts on the papers, from the reference runs and from altered copies of them."""

import dataclasses
import re

import numpy as np
import pytest
from command_line import ROOT
from mini_eg.experiments import papers, plain
from mini_eg.experiments.verdicts import (
    anderson_claims,
    findings,
    method_ratios,
    mini_eg_claims,
    readme,
    scorecard,
)
from mini_eg.experiments.verdicts.cells import Cells, placed
from mini_eg.experiments.verdicts.evidence import Evidence

from mini_eg import problems
from mini_eg.harness import reference
from mini_eg.report import sampling
from mini_eg.report.items import Claim, Table
from mini_eg.report.runs import of_method

CLAIMS = [*mini_eg_claims.CLAIMS, *anderson_claims.CLAIMS]
LEADERS = "greedy_mini_eg", "watchdog_max", "eg_anderson"


@pytest.fixture(scope="module")
def experiments():
    return sampling.evidence(reference.rows().iloc[:0], fill=True)


def verdicts(experiments):
    judged = (claim for stated in CLAIMS for claim, _ in stated.judged(Evidence(experiments)))
    return {(claim.statement, claim.part): claim.verdict for claim in judged}


@pytest.fixture
def misprint(monkeypatch):
    """Multiplies the published counts of these methods, or of all."""

    def apply(factor, *methods):
        altered = {
            key: dataclasses.replace(entry, itr=factor * entry.itr) if key[2] in (methods or key) else entry
            for key, entry in papers._entries().items()
        }
        monkeypatch.setattr(papers, "_entries", lambda: altered)

    return apply


@pytest.fixture
def scale(experiments):
    """Multiplies some columns of one method's runs, until the test ends."""
    originals = []

    def apply(method, factor, *columns):
        for sample in (s for runs in experiments.values() for s in runs.samples if s.method == method):
            for name in columns:
                originals.append((sample._columns, name, sample._columns[name]))
                sample._columns[name] = sample._columns[name].astype(float)
                sample._columns[name][sample._rows] *= factor

    yield apply
    for columns, name, values in reversed(originals):
        columns[name] = values


def test_every_published_cell_and_claim_is_judged(experiments):
    assert len(Cells(experiments).of()) == 179
    assert len({words for words, _ in verdicts(experiments)}) == 20
    assert "not comparable" not in verdicts(experiments).values()


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_doubled_or_halved_count_is_caught(experiments, misprint, factor):
    before = Cells(experiments)
    misprint(factor)
    after = Cells(experiments)
    pairs = zip(before.of(), after.of(), strict=True)
    assert {new.verdict for old, new in pairs if old.verdict == "equivalent"} == {"differs"}
    # Table 7's instances differ several-fold, which is why a likely percentile is weak evidence.
    for table in ("mini_eg_table1", "mini_eg_table2", *(f"anderson_table{i}" for i in range(2, 7))):
        likely, total = placed(after.of(table))
        assert likely <= 0.4 * total, table


def test_a_count_off_for_one_method_alone_is_a_mismatch(experiments, misprint):
    misprint(1.5, "anderson")
    ratios = [r for r in method_ratios.compared(experiments) if r.labels == ("Anderson(1)", "EG")]
    assert [ratio.is_mismatch for ratio in ratios] == [True] * 3


def test_the_authors_starts_give_egs_means_exactly(experiments):
    counts = [c for c in Cells(experiments).of("anderson_table5", "anderson_table6") if c.method == "EG"]
    assert [c.measured for c in counts] == pytest.approx([c.published for c in counts], abs=1e-9)
    assert [c.detail for c in counts].count("exact") == 12


def test_only_the_comparison_leaves_out_andersons_first_step(experiments):
    runs = experiments["anderson_table5"]
    sample = of_method(runs.samples, "anderson")
    assert papers.compare(runs, sample).measured == pytest.approx(sample.mean("itr") - 1)


def test_a_capped_count_is_judged_on_its_residual(experiments):
    capped = [c for c in Cells(experiments).of("mini_eg_table2") if c.verdict == "both capped"]
    assert [c.detail.startswith("final residual") for c in capped] == [True] * 18


def test_no_verdict_depends_on_a_methods_times(experiments, scale):
    before = verdicts(experiments)
    for factor in (0.01, 10_000):
        for method in LEADERS:
            scale(method, factor, "tcpu")
        assert verdicts(experiments) == before


def test_claims_fail_if_the_papers_methods_need_far_more(experiments, scale):
    before = verdicts(experiments)
    for method in LEADERS:
        scale(method, 10_000, "itr", "nf")
    after = verdicts(experiments)
    against_eg = [key for key in before if re.match(r"(Iterations|NF|Work), EG /", key[1])]
    assert len(against_eg) > 20
    assert {after[key] for key in against_eg} == {"does not hold", "cannot be refuted"}


def texts(items):
    claims = [c for c in items if isinstance(c, Claim)]
    cells = [text for c in claims for text in (c.measured, c.published, c.times, f"{c.statement} {c.note}")]
    opening = [t for t in items if isinstance(t, Table) and t.suffix == "findings"]
    return cells, [row[2] for table in opening for row in table.blocks[0]]


@pytest.mark.parametrize("factor", [0.01, 1, 1.3, 100])
def test_the_sentences_are_short_and_whole_however_the_runs_fall(experiments, scale, factor):
    for method in LEADERS:
        scale(method, factor, "itr", "nf")
    claims = [claim for stated in CLAIMS for claim, _ in stated.judged(Evidence(experiments))]
    cells, sentences = texts([*claims, *findings.table(Cells(experiments))])
    assert len(sentences) == 10
    assert max(map(len, cells)) <= 250
    assert not re.findall(r"\b(?:nan|inf|None)\b", " ".join(cells + sentences))


def test_a_sentence_turns_round_with_its_runs(experiments, scale):
    def rests_on():
        return next(s for s in texts([*findings.table(Cells(experiments))])[1] if "Lipschitz" in s)

    scale("eg", 1000, "nf")
    assert "With the true one, EG needs" in rests_on()
    scale("watchdog_max", 1e6, "nf")
    assert "With the true one, Watchdog-Max needs" in rests_on()


def test_missing_runs_and_times_cost_only_what_rests_on_them(experiments, scale):
    scale("watchdog_max", np.nan, "tcpu")
    nothing = sampling.evidence(reference.rows().iloc[:0], fill=False)
    some = {**experiments, **{name: nothing[name] for name in ("mini_eg_table1", "anderson_table3")}}
    cells, sentences = texts(items := [*scorecard.judge(some, True)])
    assert 0 < len(sentences) < 10
    assert "nan" not in " ".join(cells + sentences).split()
    claims = [item for item in items if isinstance(item, Claim)]
    assert {c.verdict for c in claims if c.experiment == "mini_eg_table1"} == {"not comparable"}
    assert "not comparable" not in {c.verdict for c in claims if c.experiment == "mini_eg_table2"}
    assert not any(c.times for c in claims if "Watchdog-Max" in c.part)
    assert {item.verdict for item in scorecard.judge(nothing, True)} == {"not comparable"}


def test_the_readme_says_what_the_reference_runs_say():
    text = (ROOT / "README.md").read_text("utf-8")
    assert readme.with_findings(text) == text, "Run `python -m mini_eg.experiments.verdicts.readme`."


def test_the_plain_problems_are_the_librarys():
    rng = np.random.default_rng(0)
    X, y = rng.standard_normal((9, 5)), np.arange(9) % 2
    for ours, library in (
        (plain.PlainLogistic(X, y), problems.LogisticRegression(X, y)),
        (plain.PlainLogistic(X, y, intercept=True), problems.LogisticRegression(X, y, intercept=True)),
        (plain.plain_sensing(16, 8, 2, seed=3), problems.sensing(16, 8, 2, seed=3)),
    ):
        operator = ours.operator()
        for x in rng.random((2, ours.dimension)):
            assert operator(x) == pytest.approx(library(x))
            assert [operator.component(x, i) for i in range(x.size)] == pytest.approx(library(x))
        assert ours.lipschitz == pytest.approx(library.lipschitz)


def test_a_factorisation_counts_as_work(experiments):
    newton = next(s for s in experiments["anderson_table7"].samples if s.method == "semismooth_newton")
    assert np.all(papers.values(newton, "work") > 2 * newton.measured("nf"))
