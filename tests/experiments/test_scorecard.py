"""The verdicts on the papers, from the reference runs and from altered copies of them."""

import dataclasses
import itertools
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from command_line import ROOT
from mini_eg.experiments import findings, papers, ratio_tables, readme, scorecard
from mini_eg.experiments.eg_anderson import findings as eg_anderson_findings
from mini_eg.experiments.facts import Facts, part_of
from mini_eg.experiments.mini_extragradient import plain

from mini_eg import problems
from mini_eg.frames import sampling
from mini_eg.frames.runs import of_method
from mini_eg.harness import reference
from mini_eg.report.items import Claim, Comparison
from mini_eg.report.page.scorecard import likely_values
from mini_eg.verdicts import measures
from mini_eg.verdicts import numbers as counts
from mini_eg.verdicts.claims.parts import Subject
from mini_eg.verdicts.evidence import Evidence
from mini_eg.verdicts.proportions import Proportion

LEADERS = "greedy_mini_eg", "watchdog_max", "eg_anderson"


@pytest.fixture(scope="module")
def experiments():
    return sampling.evidence(reference.rows().iloc[:0], fill=True)


@pytest.fixture(scope="module")
def facts(experiments):
    return facts_of(experiments)


def facts_of(experiments):
    return Facts(scorecard.evidence_of(experiments))


def parts(facts):
    return [row for claims in facts.claims.values() for claim in claims for row in claim.rows()]


def verdicts(facts):
    return {(row.statement, row.part): row.verdict for row in parts(facts)}


def sentences(facts, suffix="findings"):
    return [row[2] for table in findings.tables(facts) if table.suffix == suffix for row in table.blocks[0]]


def answers_to(question, facts):
    """One for each paper."""
    (table,) = (table for table in findings.tables(facts) if table.suffix == "findings")
    return [sentence for _, topic, sentence in table.blocks[0] if topic == question]


def misprinted(experiments, factor, method=None):
    """With the published counts of this method, or of all, multiplied."""

    def altered(runs):
        if runs.paper.published is None:
            return runs
        table = pd.read_csv(runs.paper.published)
        table["itr"] *= np.where(table["method"] == (method or table["method"]), factor, 1)
        return dataclasses.replace(runs, paper=dataclasses.replace(runs.paper, published=table))

    return facts_of({name: altered(runs) for name, runs in experiments.items()})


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


@pytest.fixture
def cap(experiments, monkeypatch):
    """Stops the runs of a sample at this count, until the test ends."""

    def apply(sample, most, status="max_iter"):
        rows = np.arange(len(sample._columns["itr"]))[sample._rows][sample["itr"] > most]
        for name, value, kind in (("itr", most, float), ("status", status, object)):
            monkeypatch.setitem(sample._columns, name, sample._columns[name].astype(kind))
            sample._columns[name][rows] = value
        monkeypatch.setitem(vars(sample), "unconverged", Counter({status: rows.size}))

    return apply


def test_every_published_cell_and_claim_is_judged(facts):
    assert len(facts.cells.of()) == 179
    assert not any(evidence.matching.misfits for evidence in facts.evidence.values())
    assert len({words for words, _ in verdicts(facts)}) == 23
    assert "not comparable" not in verdicts(facts).values()


def test_no_part_repeats_anothers_effect(facts):
    effects = [row for row in parts(facts) if row.low < row.high]
    for first, second in itertools.combinations(effects, 2):
        # Other rivals are other runs, though PEG's work is by nature about EG's number of iterations.
        if first.part.partition(", ")[2] != second.part.partition(", ")[2]:
            continue
        ends = [first.effect, first.low, first.high], [second.effect, second.low, second.high]
        assert ends[0] != pytest.approx(ends[1], rel=1e-3), (first.part, second.part)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_doubled_or_halved_count_is_caught(experiments, facts, factor):
    after = misprinted(experiments, factor)
    pairs = zip(facts.cells.of(), after.cells.of(), strict=True)
    assert {new.verdict for old, new in pairs if old.verdict == "equivalent"} == {"differs"}
    # Table 7's instances differ several-fold, which is why a likely percentile is weak evidence.
    for table in ("mini_eg_table1", "mini_eg_table2", *(f"anderson_table{i}" for i in range(2, 7))):
        likely, total = likely_values(after.cells.of(table))
        assert likely <= 0.4 * total, table
    answers = answers_to("Does it reproduce?", after)
    assert [answer.startswith(("Yes", "Plausibly")) for answer in answers] == [False, False]


def test_a_count_off_for_one_method_alone_is_a_mismatch(experiments):
    found = ratio_tables.all_proportions(misprinted(experiments, 1.5, "anderson").evidence)
    assert [ratio.is_mismatch for ratio in found if ratio.labels == ("Anderson(1)", "EG")] == [True] * 3


@pytest.mark.parametrize("status", ["max_iter", "time_limit"])
@pytest.mark.parametrize("method", ["eg_anderson", "korpelevich"])
def test_fresh_runs_that_were_cut_short_make_no_mismatch(experiments, cap, method, status):
    for sample in experiments["instance_spread"].samples:
        if sample.method == method:
            cap(sample, sample["itr"].min() // 2, status)
    found = ratio_tables.all_proportions(scorecard.evidence_of(experiments))
    assert [each.is_mismatch for each in found if each.labels == ("EG-Anderson(1)", "EG")] == [False] * 3


def test_a_mean_of_capped_runs_makes_no_count_unlikely(experiments, cap, monkeypatch):
    evidence = Evidence(experiments["mini_eg_table2"])
    sample = next(s for s in evidence.rows if not s.unconverged and s.trials >= 10)
    most = float(np.quantile(sample["itr"], 0.4))
    monkeypatch.setitem(evidence.rows[sample].numbers, "itr", most)
    assert counts.compare(evidence, sample).percentile < 97.5
    cap(sample, most)
    assert np.isnan(counts.compare(evidence, sample).percentile)


def test_fresh_runs_that_were_cut_short_narrow_no_interval(experiments, cap):
    for sample in experiments["instance_spread"].samples:
        cap(sample, np.quantile(sample["itr"], 0.1))
    cells = counts.comparisons(scorecard.evidence_of(experiments)["anderson_table2"], "itr")
    assert {cell.verdict for cell in cells.values()} == {"not comparable"}


def test_the_authors_starts_give_egs_means_exactly(facts):
    cells = [c for c in facts.cells.of("anderson_table5", "anderson_table6") if c.method == "EG"]
    assert [c.measured for c in cells] == pytest.approx([c.published for c in cells], abs=1e-9)
    assert [c.detail for c in cells].count("exact") == 12


def test_only_the_comparison_leaves_out_andersons_first_step(experiments):
    runs = experiments["anderson_table5"]
    sample = of_method(runs.samples, "anderson")
    assert counts.compare(Evidence(runs), sample).measured == pytest.approx(sample.mean("itr") - 1)


def test_the_released_helpers_give_what_the_verdicts_use(experiments):
    runs = experiments["anderson_table3"]
    sample, ours = of_method(runs.samples, "anderson"), of_method(runs.samples, "eg_anderson")
    cell = counts.compare(Evidence(runs), sample)
    assert papers.as_published(sample, "itr").mean() == cell.measured
    assert papers.values(ours, "anderson_steps").mean() == ours.mean_info("anderson_steps")
    assert papers.on_other_instances(runs, sample) in runs.used["instance_spread"].samples
    text = papers.ratio_text(papers.ratio_to_paper(runs, sample))
    assert text == f"{cell.ratio:.2f} ({cell.low:.2f}–{cell.high:.2f})"


def test_a_capped_count_is_judged_on_its_residual(facts):
    capped = [c for c in facts.cells.of("mini_eg_table2") if c.verdict == "both capped"]
    assert [c.detail.startswith("final residual") for c in capped] == [True] * 18


def test_the_papers_speedup_is_quoted_and_its_work_stands_beside_ours(facts):
    synthetic = part_of(facts.claim("mini_eg_abstract", "Over 13×"), Subject("work", "eg", "on sensing"))
    assert synthetic.published_figure == "13.51×"
    assert f"{49661.60 / 4024.36:.1f}×" in synthetic.their_work


def test_no_verdict_depends_on_a_methods_times(experiments, facts, scale):
    for factor in (0.01, 10_000):
        for method in LEADERS:
            scale(method, factor, "tcpu", "setup_time")
        assert verdicts(facts_of(experiments)) == verdicts(facts)


def test_no_lead_is_confirmed_if_the_papers_methods_need_far_more(experiments, scale):
    for method in LEADERS:
        scale(method, 10_000, "itr", "nf")
    after = facts_of(experiments)
    found = {part: verdict for (_, part), verdict in verdicts(after).items() if "growth" not in part}
    assert {v for part, v in found.items() if re.match("(Iterations|NF), EG /", part)} == {
        "does not hold",
        "cannot be refuted",
    }
    assert not any(v.startswith("holds") for part, v in found.items() if part.startswith("Work, EG /"))
    answers = answers_to("Does its main claim hold?", after)
    assert [answer.partition(":")[0] for answer in answers] == ["No", "No"]


@pytest.mark.parametrize("factor", [0.01, 1, 1.3, 100])
def test_the_sentences_are_short_and_whole_however_the_runs_fall(experiments, scale, factor):
    for method in LEADERS:
        scale(method, factor, "itr", "nf")
    facts = facts_of(experiments)
    cells = [text for row in parts(facts) for text in (row.measured, row.published, row.times)]
    texts = {table.suffix: [row[2] for row in table.blocks[0]] for table in findings.tables(facts)}
    answers, others = texts["findings"], texts["main_claims"] + texts["further_findings"]
    assert len(answers) == 6
    assert not any(". " in answer for answer in answers)
    assert max(map(len, cells + answers)) <= 300
    assert not re.findall(r"\b(?:nan|inf|None)\b", " ".join(cells + answers + others))


def test_the_findings_have_few_numbers(facts):
    numbers = re.findall(r"\d+(?:\.\d+)?", " ".join(sentences(facts)))
    assert len(numbers) <= 16


def test_a_sentence_turns_round_with_its_runs(experiments, scale):
    def advice():
        on_mini_eg, _ = answers_to("What should I know before I use it?", facts_of(experiments))
        return on_mini_eg

    scale("eg_backtracked", 1000, "nf")
    assert "on neither of" in advice()
    scale("watchdog_max", 1e6, "nf")
    assert "on both of" in advice()


def test_a_small_mismatch_is_not_printed_as_none(facts, monkeypatch):
    small = Proportion("anderson_table3", ("A", "B"), published=1.03, ours=1, places={}, chance=0.001)
    monkeypatch.setattr(eg_anderson_findings, "all_proportions", lambda _: [small])
    assert "A to B is 1.03× ours" in " ".join(sentences(facts, "further_findings"))


def test_a_mismatch_is_no_exception_to_counts_that_do_not_reproduce(experiments):
    _, answer = answers_to("Does it reproduce?", misprinted(experiments, 3, "anderson"))
    assert answer.startswith("Not where we could recover")
    assert answer.endswith(
        "not on its random problems, where some ratios between its methods differ from ours."
    )


def test_the_findings_do_not_depend_on_the_order_of_a_config(experiments, facts):
    def backwards(runs):
        claims = [
            {key: value[::-1] if isinstance(value, list) else value for key, value in claim.items()}
            for claim in runs.paper.claims[::-1]
        ]
        paper = dataclasses.replace(runs.paper, claims=claims)
        return dataclasses.replace(runs, paper=paper, expected_cells=runs.expected_cells[::-1])

    after = facts_of({name: backwards(runs) for name, runs in experiments.items()})
    assert [*findings.tables(after)] == [*findings.tables(facts)]


def test_a_finding_on_a_claim_that_is_gone_is_an_error(facts):
    with pytest.raises(LookupError, match="0 claims of mini_eg_abstract"):
        facts.claim("mini_eg_abstract", "Over 14×")
    with pytest.raises(LookupError, match="0 parts"):
        part_of(facts.claim("mini_eg_abstract", "Over 13×"), Subject("work", "peg"))


def test_missing_runs_and_times_cost_only_what_rests_on_them(experiments, scale):
    scale("watchdog_max", np.nan, "tcpu")
    nothing = sampling.evidence(reference.rows().iloc[:0], fill=False)
    some = {**experiments, **{name: nothing[name] for name in ("mini_eg_table1", "anderson_table3")}}
    answers = sentences(facts_of(some))
    assert 0 < len(answers) < 6
    claims = [item for item in scorecard.judge(some, True) if isinstance(item, Claim)]
    assert "nan" not in " ".join([*answers, *(c.measured for c in claims)]).split()
    assert {c.verdict for c in claims if c.experiment == "mini_eg_table1"} == {"not comparable"}
    assert "not comparable" not in {c.verdict for c in claims if c.experiment == "mini_eg_table2"}
    assert not any(c.times for c in claims if "Watchdog-Max" in c.part)
    unjudged = [item for item in scorecard.judge(nothing, True) if isinstance(item, Claim | Comparison)]
    assert {item.verdict for item in unjudged} == {"not comparable"}


def test_the_guide_leads_to_every_table_and_figure():
    guide = (ROOT / "results/README.md").read_text("utf-8")
    linked = {(ROOT / "results" / link).resolve() for link in re.findall(r"\]\(([^)#]+)", guide)}
    files = {*ROOT.glob("results/*.md"), *ROOT.glob("figures/*.png"), ROOT / "results/report.html"}
    assert linked == {path.resolve() for path in files if path.name != "README.md"}


def test_the_readme_says_what_the_reference_runs_say():
    text = (ROOT / "README.md").read_text("utf-8")
    assert readme.with_findings(text) == text, "Run `python -m mini_eg.experiments.readme`."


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
    assert np.all(measures.values(newton, "work") > 2 * newton.measured("nf"))
