"""A stranger's paper, judged from its table and its claims alone."""

import json
import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from command_line import ROOT, mine, project, run, stored
from mini_eg.experiments import papers

import mini_eg
from mini_eg.errors import DataError, InputError
from mini_eg.harness.cell import INFEASIBILITY, SOLVED_AT_START
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.harness.plan.model import Paper
from mini_eg.report.drawing import forest
from mini_eg.verdicts import assessment, published
from mini_eg.verdicts.assessment import Assessment

SIZES = 4, 400
TOL = 1e-8


@dataclass(frozen=True)
class Damped(mini_eg.Method):
    """On F(x) = x − root, each step multiplies the residual by 1 − rate. So its counts are known."""

    rate: float = 0.5

    def steps(self, oracle, x):
        while True:
            value = oracle(x)
            yield x, oracle.residual(x, value)
            x = x - self.rate * value


METHODS = {"Quick": Damped(0.5), "Slow": Damped(0.2)}


def root_of(n, seed):
    return np.random.default_rng(seed).standard_normal(n)


def shift(n):
    def build(seed):
        root = root_of(n, seed)
        return mini_eg.Equation(lambda x: x - root, mini_eg.sets.Box(np.full(n, -9.0), np.full(n, 9.0)))

    return build


def true_table():
    """From the formula, on seeds that we do not run."""

    def count(n, rate, seed):
        return np.ceil(np.log(TOL / np.linalg.norm(root_of(n, seed))) / np.log(1 - rate))

    rows = [
        {"n": n, "method": label, "itr": np.mean([count(n, method.rate, seed) for seed in range(900, 910)])}
        for n in SIZES
        for label, method in METHODS.items()
    ]
    return pd.DataFrame(rows)


def study(methods=METHODS, trials=8, **keys):
    return mini_eg.compare({f"n={n}": shift(n) for n in SIZES}, methods, trials=trials, tol=TOL, **keys)


def claim(**keys):
    return {"says": "Quick wins.", "leader": "Quick", "rivals": ["Slow"], "measure": "itr"} | keys


@pytest.mark.parametrize("seed", [0, 50])
def test_a_true_table_is_equivalent_and_a_doubled_count_differs(seed):
    table = true_table()
    found = study(published=table, seed=seed).published
    assert found["verdict"].tolist() == ["equivalent"] * 4
    assert found["paper"].tolist() == table["itr"].tolist()
    assert found["ratio"].tolist() == pytest.approx(found["ours"] / found["paper"])
    table.loc[2, "itr"] *= 2
    doubled = study(published=table, seed=seed).published
    assert doubled["verdict"].tolist() == ["equivalent", "equivalent", "differs", "equivalent"]
    assert doubled["ours"].equals(found["ours"])


def test_claims_get_the_verdicts_that_the_formula_gives():
    lead = np.log(0.5) / np.log(0.8)
    claims = {
        "holds": claim(factor=2.5, cases={"n": [400]}),
        "does not hold": claim(leader="Slow", rivals=["Quick"], measure="nf"),
        "holds in part": claim(parts=[{"factor": 2}, {"factor": 4}]),
        "cannot be refuted": claim(guessed="We guessed the rates."),
    }
    found = study(claims=[*claims.values()]).claims
    assert found["verdict"].tolist() == [*claims]
    assert found["effect"].tolist() == pytest.approx([lead, 1 / lead, lead, lead], rel=0.04)
    assert ((found["low"] <= found["effect"]) & (found["effect"] <= found["high"])).all()


def test_a_guessed_setting_confirms_no_more_than_it_refutes():
    claims = [claim(guessed="The rates."), claim(guessed="The rates.", factor=10)]
    assert study(claims=claims).claims["verdict"].tolist() == ["cannot be refuted"] * 2


@pytest.mark.parametrize(("their_lead", "verdict"), [(6, "work cannot tell"), (2, "does not hold")])
def test_work_refutes_a_claim_about_time_only_if_the_papers_times_do(their_lead, verdict):
    table = true_table().assign(tcpu=["1.0", f"{their_lead:.1f}"] * 2)
    assert study(published=table, claims=[claim(measure="work", factor=5)]).claims["verdict"][0] == verdict


@pytest.mark.parametrize("column", ["nf", "tcpu"])
def test_the_plot_speaks_of_the_papers_times_only_if_it_has_some(column):
    table = true_table().assign(**{column: [30, 90] * 2})
    (runs,) = study(trials=3, published=table, claims=[claim(measure="work")])._experiments.values()
    (plot,) = forest.plot(Assessment(runs).claims, "The claims", "claims")
    assert ("in time" in plot.caption) == (column == "tcpu")


def test_a_method_that_breaks_off_early_has_not_won():
    methods = {"Quick": Damped(1e12), "Slow": Damped(0.2)}
    assert study(methods, claims=[claim()]).claims["verdict"][0] == "does not hold"


def test_a_lead_in_the_residual():
    claims = [claim(measure="residual"), claim(measure="residual", leader="Slow", rivals=["Quick"])]
    assert study(max_iter=10, claims=claims).claims["verdict"].tolist() == ["holds", "does not hold"]
    assert study(claims=claims).claims["verdict"].tolist() == ["not comparable"] * 2


@pytest.mark.parametrize(
    ("of_quick", "of_slow", "higher_is_better", "verdict"),
    [
        (1, np.inf, False, "holds"),
        (np.inf, 1, False, "does not hold"),
        (np.inf, np.inf, False, "not comparable"),
        (np.inf, 1, True, "not comparable"),
    ],
)
def test_an_infinite_metric_makes_no_tie(of_quick, of_slow, higher_is_better, verdict):
    def value(problem, x):
        # Ten steps leave a thousandth of the residual to Quick, and a tenth to Slow.
        return of_quick if problem.residual(x) < 0.01 * problem.residual(0 * x) else of_slow

    metrics = {"value": mini_eg.Metric(value, higher_is_better=higher_is_better)}
    found = study(trials=3, max_iter=10, metrics=metrics, claims=[claim(measure="value")]).claims
    assert found["verdict"][0] == verdict


def test_two_methods_that_both_diverge_are_not_tied():
    methods = {"Quick": Damped(1e200), "Slow": Damped(1e300)}
    found = study(methods, trials=3, claims=[claim(measure="residual"), claim()]).claims
    assert found["verdict"].tolist() == ["too close to call"] * 2


def test_trials_that_are_all_alike_count_as_one_run():
    methods = {"Quick": Damped(0.5), "Slow": Damped(0.47)}
    found = mini_eg.compare(shift(4)(seed=0), methods, claims=[claim()]).claims
    assert found["verdict"][0] == "a near tie"
    assert "count as one run" in found["measured"][0]


def test_fitted_counts_are_tallied_apart_and_last():
    text = " ".join(str(study(published=true_table().assign(inferred=["the rate", "", "", ""]))).split())
    assert re.search("3 in all: 3 equivalent. The 1 that settings were fitted to", text)


def test_a_capped_row_keeps_its_remark_and_may_be_a_misprint_too():
    table = pd.DataFrame(
        {"method": ["a", "b", "c"], "itr": [">9", "9", "9"], "remark": ["misprint", "Capped at 9", ""]}
    )
    rows = published.read(Paper(published=table), (), ()).rows
    assert [(row.remark, row.is_capped, row.is_misprint) for row in rows] == [
        ("misprint", True, True),
        ("Capped at 9", True, False),
        ("", False, False),
    ]


def test_a_row_that_fits_no_case_or_several_is_named_and_kept(capsys):
    strays = pd.DataFrame({"n": [7, 4, None], "method": ["Quick", "Other", "Quick"], "itr": 30.0})
    found = study(published=pd.concat([true_table(), strays], ignore_index=True)).published
    assert found["verdict"].tolist() == ["equivalent"] * 4 + ["not comparable"] * 3
    warnings = capsys.readouterr().err
    for words in ("line 6 .* no case", "line 7 .* no such method", "line 8 .* fits 2 cases"):
        assert re.search(words, warnings)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("n,method,itr\n400,Quick,31.5\n", "utf-8"),
        ("N;Method;Itr\r\n400;QUICK;31,5\r\n;;\r\n", "utf-8-sig"),
        ("method\tn\tIter.\tnf\nquick\t4e2\t31.5\t–\n", "utf-16"),
        ('Table 3,,\nn, method, itr\n\n400.0, "Quick", 31.5\n', "utf-8"),
        (",n,method,itr,remark\n0,400,Quick,31.5\n", "utf-8"),
        ("n    method  nf  itr   remark\n400  Quick   -   31.5\n", "utf-8"),
    ],
)
def test_a_table_is_read_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "table.csv").write_bytes(text.encode(encoding))
    found = study(published=tmp_path / "table.csv", trials=3).published
    assert found[["case", "measure", "paper", "verdict"]].to_numpy().tolist() == [
        ["n=400", "itr", 31.5, "equivalent"]
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n,itr\n4,30\n", "column `method`"),
        ("n,method\n4,Quick\n", "no column of results"),
        ("n,method,itr\n", "no row"),
        ("n,method,itr,Itr\n4,Quick,30,31\n", "two columns"),
        ("n,method,itr\n4,Quick,30 ± 2\n", "line 2, column itr"),
        ("n,method,itr\n4,Quick,-30\n", "cannot be"),
        ("n,method,itr\n4,Quick,true\n", "not a number"),
        ("method,n,nf,remark\nQuick,4,1,311\n", "line 2: '1,311' may be one number"),
        ("method,n,nf,inferred\nQuick,4,31,5\n", "line 2: '31,5' may be one number"),
        ("method,n,itr,nf\nQuick,4,1,311,\n", "line 2: '1,311' may be one number"),
        ("method,n,itr,nf\nSlow,4,90\nQuick,4,1,311\n", "line 3: '1,311' may be one number"),
        ("method,n,itr,nf\nQuick,4,1,011\n", "line 2: '1,011' may be one number"),
        ("method,n,nf,\nQuick,4,1,311\n", "line 2 has '311' in a column with no name"),
        ("method  n  itr  nf\nQuick   4       1311\nSlow    4  1    2\n", "line 2 has 3 values.*dash"),
        ("method,dim,itr\nQuick,1000000,30\n", "column 'dim'.*Rename.*ignore_columns"),
        (",method,itr\n1000,Quick,30\n", "line 2 has '1000' in a column with no name"),
        ("n,method,itr\n4,Quick,30\n4.0,Quick,31\n", "lines 2 and 3 are for the same"),
        pytest.param("method,itr\n" + "Quick,30\n" * 20_000, "limit of 20,000 lines", id="long"),
        pytest.param("method,itr" + ",x" * 100 + "\nQuick,30\n", "limit of 100 columns", id="wide"),
        pytest.param("method,itr\n" + "x" * 4_000_000, "limit of 4,000,000 bytes", id="large"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(tmp_path, text, cause):
    (tmp_path / "table.csv").write_text(text, "utf-8")
    with pytest.raises(DataError, match=cause):
        study(published=tmp_path / "table.csv")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"leader": "Quik"}, "not among the experiment's methods"),
        ({"rivals": ["Quick"]}, "both the leader and a rival"),
        ({"rivals": []}, "needs `rivals`"),
        ({"says": ""}, "needs `says`"),
        ({"measure": "tcpu"}, "No verdict rests on a clock"),
        ({"measure": "gap"}, "measure"),
        ({"factor": -2}, "factor"),
        ({"cases": {"n": [5]}}, "no case with n=5"),
        ({"cases": {"size": [4]}}, "size"),
        ({"rival": "Slow"}, "rival"),
    ],
)
def test_a_bad_claim_is_refused_before_anything_runs(keys, cause):
    class Unrun(Damped):
        def steps(self, oracle, x):
            pytest.fail("It ran.")

    with pytest.raises(InputError, match=f"Claim 2 .*{cause}"):
        study({"Quick": Unrun(), "Slow": Unrun(0.2)}, claims=[claim(), claim(**keys)])


EXPERIMENT = """\
methods: [toy, eg]
labels: {toy: Half steps}
cases:
  - {problem: shift, n: [3, 30]}
standard: {trials: 4}
published: table.csv
claims:
  - {says: "=<b>Toy</b> wins 100% & more_so.", leader: toy, rivals: [eg], measure: nf}
"""


def test_from_the_command_line(tmp_path):
    project(tmp_path, EXPERIMENT.replace("rivals: [eg]", "rivals: [fbf]"), report=None)
    # Halving a residual of about 5 takes 29 steps to reach 1e-8.
    (tmp_path / "table.csv").write_text("n,method,itr\n30,half steps,29\n30,eg,1000\n")
    assert "fbf" in mine(tmp_path, code=2).stderr
    assert stored(tmp_path).empty

    project(tmp_path, EXPERIMENT, report=None)
    assert "holds: =<b>Toy</b> wins" in mine(tmp_path).stdout
    results = tmp_path / "results"
    assert pd.read_csv(results / "mine_published.csv")["verdict"].tolist() == ["equivalent", "differs"]
    assert pd.read_csv(results / "mine_claims.csv")["says"][0].startswith("'=<b>")
    assert r"100\% \& more\_so" in (results / "mine_claims.tex").read_text("utf-8")
    page = (results / "report.html").read_text("utf-8")
    assert "&lt;b&gt;Toy" in page
    assert "<b>Toy" not in page
    assert (tmp_path / "figures/mine_claims.pdf").stat().st_size > 1000

    (tmp_path / "table.csv").write_text("n,method,itr\n30,toy,58\n")
    assert "0 computed" in mine(tmp_path).stdout
    assert pd.read_csv(results / "mine_published.csv")["verdict"].tolist() == ["differs"]


def test_a_metric_that_the_stored_runs_lack_is_not_comparable(tmp_path):
    bare = EXPERIMENT.partition("published:")[0]
    mine(project(tmp_path, bare, report=None))
    with_metric = "metrics: [distance]\n" + EXPERIMENT.replace("measure: nf", "measure: distance")
    (tmp_path / "table.csv").write_text("n,method,distance\n30,toy,1e-8\n")
    run(project(tmp_path, with_metric, report=None), "report")
    for name in ("mine_published.csv", "mine_claims.csv"):
        assert pd.read_csv(tmp_path / "results" / name)["verdict"].tolist() == ["not comparable"]


def test_the_rules_name_no_paper_problem_or_method():
    cells = [cell for experiment in standard_experiments().values() for cell in experiment.cells]
    names = {part.name for cell in cells for part in (cell.method, cell.problem)} | {"Anderson", "Mini-EG"}
    names.remove("fits")  # which is also a verb
    code = " ".join(path.read_text("utf-8") for path in ROOT.glob("mini_eg/verdicts/*.py"))
    assert [name for name in names if re.search(rf"\b{name}\b", code, re.IGNORECASE)] == []


def test_the_weakest_part_is_quoted_even_if_another_has_its_name():
    methods = METHODS | {"Middling": Damped(0.4)}
    parts = [{"leader": leader, "label": "same"} for leader in ("Quick", "Middling")]
    (judged,) = Assessment(*study(methods, claims=[claim(parts=parts)])._experiments.values()).claims
    namesakes = replace(judged, parts=tuple(replace(part, name="same") for part in judged.parts))
    assert namesakes.weakest_index == 1
    assert f"same: {namesakes.weakest.effect:.1f}" in assessment._in_short(namesakes)


@pytest.mark.parametrize("at_most", [1.3, 3.3])
def test_the_weakest_part_may_be_that_with_the_largest_lead(at_most):
    # Quick leads Middling by 1.6, and Slow by 3.
    methods = METHODS | {"Middling": Damped(0.35)}
    found = study(methods, trials=3, claims=[claim(rivals=["Middling", "Slow"], at_most=at_most)]).claims
    assert found["part"][0] == "Iterations, Slow / Quick"


def test_the_released_helper_reads_a_row_that_has_a_metric():
    metrics = {"size": mini_eg.Metric(lambda x: float(x @ x))}
    table = true_table().assign(size=2.0)
    (runs,) = study(published=table, metrics=metrics, trials=3)._experiments.values()
    assert papers.published(runs, runs.samples[0]).itr == table["itr"][0]


def test_a_ratio_is_named_the_way_up_that_it_is_computed():
    metrics = {"fit": mini_eg.Metric(lambda problem, x: 1 / problem.residual(x), higher_is_better=True)}
    judged = study(max_iter=10, metrics=metrics, claims=[claim(measure="fit")]).claims
    assert judged["effect"][0] > 1 and "Quick / Slow" in judged["part"][0]


def test_growth_over_trials_that_are_all_alike_counts_as_one_run():
    fixed = {f"n={n}": shift(n)(seed=0) for n in SIZES}
    judged = mini_eg.compare(fixed, METHODS, claims=[claim(grows_with="n")]).claims
    assert "count as one run" in judged["measured"][0]


def verdicts_on(row, trials=4, **keys):
    found = study(
        published=pd.DataFrame([{"n": 400, "method": "Slow"} | row]), trials=trials, **keys
    ).published
    return found.set_index("measure")


@pytest.mark.parametrize("cap", [{"max_iter": 10}, {"max_nfev": 10}])
@pytest.mark.parametrize("counts", [{"itr": 96}, {"nf": 97}, {"itr": 96, "nf": 97}, {"itr": ">50"}])
def test_a_cap_of_ours_makes_no_true_residual_differ(cap, counts):
    assert set(verdicts_on(counts | {"residual": 9e-9}, **cap)["verdict"]) == {"not comparable"}


@pytest.mark.parametrize(("cap", "verdict"), [(50, "equivalent"), (70, "not comparable")])
def test_a_capped_residual_is_judged_only_at_the_papers_cap(cap, verdict):
    # The start is about 20 from the root, and each step leaves 0.8 of that.
    assert (
        verdicts_on({"itr": ">50", "residual": 20 * 0.8**50}, max_iter=cap)["verdict"]["residual"] == verdict
    )


def test_a_noisy_mean_that_hits_the_published_one_is_not_exact():
    def far(seed):
        return mini_eg.Equation(lambda x: x - 30.0**seed, dimension=1)

    ours = mini_eg.compare({"far": far}, METHODS, trials=10, tol=0.1).runs.groupby("method")["itr"].mean()
    table = ours.round(1).reset_index()
    found = mini_eg.compare({"far": far}, METHODS, trials=10, tol=0.1, published=table).published
    assert found[["verdict", "why"]].to_numpy().tolist() == [["inconclusive", ""]] * 2


def test_a_rival_that_breaks_off_still_has_its_cost_of_an_iteration():
    methods = {"Quick": Damped(0.5), "Slow": Damped(1e12)}
    assert (
        study(methods, claims=[claim(measure="work_per_iteration", factor=5)]).claims["verdict"][0]
        == "does not hold"
    )


def test_what_would_be_ignored_or_misread_is_refused():
    with pytest.raises(DataError, match="a count cannot be"):
        verdicts_on({"itr": 146, "uncounted": -50})
    with pytest.raises(InputError, match="does not read leader"):
        study(claims=[claim(test="builtins.print")])


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [("0.001", "inconclusive"), ("1e-3", "inconclusive"), ("0.0010", "differs"), ("1.0e-3", "differs")],
)
def test_a_printed_number_stands_for_all_that_rounds_to_it(printed, verdict):
    metrics = {"error": mini_eg.Metric(lambda x: 0.0014)}
    assert verdicts_on({"error": printed}, metrics=metrics)["verdict"]["error"] == verdict


@pytest.mark.parametrize(
    ("cell", "half_unit"),
    [
        *[("1.50", 0.005), ("1.2E3", 50), ("1200", 0.5), ("0,25", 0.005), ("1,200.5", 0.05), (">1e4", 5000)],
        *[(30.0, 0.5), (0.001, 0.0005), (np.float32(0.001), 0.0005), (2.5e-9, 5e-11), (30, 0.5)],
    ],
)
def test_the_last_digit_is_that_of_the_text_or_the_last_that_a_float_needs(cell, half_unit):
    (row,) = published.read(Paper(published=pd.DataFrame({"method": ["a"], "nf": [cell]})), (), ()).rows
    assert row.half_units["nf"] == pytest.approx(half_unit)


@pytest.mark.parametrize(
    ("times", "verdict"), [(["0.01", "0.01"], "holds"), (["0.010", "0.010"], "contradicted by the paper")]
)
def test_rounded_times_contradict_a_claim_only_if_all_that_they_stand_for_do(times, verdict):
    table = true_table().assign(tcpu=times * 2)
    assert (
        study(published=table, trials=3, claims=[claim(measure="work", factor=2)]).claims["verdict"][0]
        == verdict
    )


@pytest.mark.parametrize(
    ("factor", "their_trials", "verdict", "why"),
    [
        (2, 10, "not comparable", "all alike.*published_trials"),
        (1.1, 10, "not comparable", "all alike.*published_trials"),
        (1, 10, "equivalent", "exact"),
        (1.1, 1, "equivalent", "count as one run"),
        (2, 1, "differs", "count as one run"),
    ],
)
def test_identical_trials_are_one_run_beside_a_published_number(factor, their_trials, verdict, why):
    steps = np.ceil(np.log(TOL / np.linalg.norm(root_of(4, 0))) / np.log(0.5))
    table = pd.DataFrame({"method": ["Quick"], "itr": [factor * steps]})
    found = mini_eg.compare(
        shift(4)(seed=0), METHODS, trials=10, tol=TOL, published=table, published_trials=their_trials
    )
    row = found.published.iloc[0]
    assert row["verdict"] == verdict and re.search(why, row["why"])
    assert np.isnan(row["percentile"])


def judged_after(change, **keys):
    """The claim's row, once `change` has altered the stored columns of each sample."""
    (runs,) = study(**keys)._experiments.values()
    for sample in runs.samples:
        change(sample)
        vars(sample).pop("unconverged", None)
    return Assessment(runs).claims_frame().iloc[0]


def add_fact(sample, fact, value, trials=slice(None)):
    infos = sample._columns["info"]
    for row in sample._rows[trials]:
        infos[row] = json.dumps(json.loads(infos[row]) | {fact: value})


@pytest.mark.parametrize(
    ("cases", "trials", "verdict"),
    [
        (["n=4", "n=400"], slice(None), "not comparable"),
        (["n=4"], slice(None), "holds on average"),
        (["n=4"], slice(2), "holds"),
    ],
)
def test_a_start_that_is_a_solution_settles_no_lead(cases, trials, verdict):
    def change(sample):
        if sample.case in cases:
            add_fact(sample, SOLVED_AT_START, True, trials)
            sample._columns["nf"][sample._rows[trials]] = 2 if sample.label == "Quick" else 1

    found = judged_after(change, claims=[claim(measure="nf", factor=2.5)])
    assert found["verdict"] == verdict
    assert ("already a solution" in found["measured"]) == (verdict != "holds")


@pytest.mark.parametrize(
    ("outside", "leader", "rival", "verdict"),
    [
        ("Quick", "Quick", "Slow", "too close to call"),
        ("Quick", "Slow", "Quick", "too close to call"),
        ("Slow", "Quick", "Slow", "holds"),
        ("Slow", "Slow", "Quick", "does not hold"),
    ],
)
def test_a_value_from_outside_the_set_wins_nothing(outside, leader, rival, verdict):
    def change(sample):
        if sample.label == outside:
            add_fact(sample, INFEASIBILITY, 0.3)

    claims = [claim(measure="residual", leader=leader, rivals=[rival])]
    assert judged_after(change, trials=3, max_iter=10, claims=claims)["verdict"] == verdict


@pytest.mark.parametrize("status", ["max_nfev", "time_limit", "stalled"])
def test_one_unfinished_run_in_twenty_confirms_no_lead(status):
    def change(sample):
        if sample.label == "Quick":
            sample._columns["status"][sample._rows[0]] = status

    found = judged_after(change, trials=20, claims=[claim()])
    assert found["verdict"] == "too close to call" and "did not finish" in found["measured"]


def test_a_method_that_never_finishes_does_not_beat_one_that_diverges():
    found = study(
        {"Quick": Damped(1e-9), "Slow": Damped(1e12)}, trials=3, max_iter=20, claims=[claim()]
    ).claims
    assert found["verdict"][0] == "too close to call"


def test_a_column_is_left_out_only_on_request():
    table = true_table().assign(std=0.5)
    found = study(published={"source": table, "ignore_columns": ["Std"]}, trials=3).published
    assert found["verdict"].tolist() == ["equivalent"] * 4


def test_a_row_with_a_column_that_the_runs_no_longer_explain_gets_no_verdict():
    (runs,) = study(trials=3)._experiments.values()
    paper = Paper(published=true_table().assign(memory=[5, None, None, None]))
    found = Assessment(replace(runs, paper=paper)).published_frame()
    assert found["verdict"].tolist() == ["not comparable"] + ["equivalent"] * 3


def test_the_lower_half_of_a_merged_cell_is_not_taken_for_another_case():
    table = pd.DataFrame({"n": [4000, None], "method": ["Quick", "Slow"], "itr": [33, 500]})
    found = mini_eg.compare({"n=4": shift(4)}, METHODS, trials=3, published=table).published
    assert found["verdict"].tolist() == ["not comparable"] * 2
    assert "may mean n=4000" in found["why"][1]


def test_runs_that_stopped_short_of_a_count_give_it_no_percentile():
    assert np.isnan(verdicts_on({"itr": 96}, trials=10, max_iter=10)["percentile"]["itr"])


def error(problem, x):
    return problem.residual(x)


def test_errors_that_the_tolerance_has_left_are_a_tie():
    methods = {"Quick": Damped(0.999), "Slow": Damped(0.1)}
    claims = [claim(measure="error"), claim(measure="error", leader="Slow", rivals=["Quick"])]
    found = study(methods, metrics={"error": error}, claims=[*claims, claim(measure="error", at_most=9)])
    assert found.claims["verdict"].tolist() == ["a near tie", "a near tie", "too close to call"]


@pytest.mark.parametrize("measure", ["residual", "error"])
def test_what_convergence_has_left_is_not_set_beside_a_published_value(measure):
    table = pd.DataFrame({"n": 4, "method": [*METHODS], measure: ["1e-12", "1.0e-2"]})
    found = study(metrics={"error": error}, published=table).published
    assert found["verdict"].tolist() == ["not comparable", "differs"]


@pytest.mark.parametrize("measure", ["residual", "error"])
@pytest.mark.parametrize(("failing", "verdict"), [("Quick", "too close to call"), ("Slow", "holds")])
def test_a_leader_that_fails_in_some_runs_has_no_lead_in_accuracy(measure, failing, verdict):
    def change(sample):
        if sample.label == failing:
            sample._columns["status"][sample._rows[0]] = "diverged"

    found = judged_after(change, max_iter=10, metrics={"error": error}, claims=[claim(measure=measure)])
    assert found["verdict"] == verdict
    assert ("broke off" in found["measured"]) == (failing == "Quick")


def test_an_error_of_zero_beats_one_that_is_far_from_it():
    claims = [claim(measure="error"), claim(measure="error", leader="Slow", rivals=["Quick"])]
    methods = {"Quick": Damped(1.0), "Slow": Damped(0.2)}
    found = study(methods, max_iter=10, metrics={"error": error}, claims=claims).claims
    assert found["verdict"].tolist() == ["holds", "does not hold"]


def test_a_bound_refutes_only_a_range_that_it_has_passed():
    # Quick takes about 30 steps, so the lead is at least 2.
    claims = [claim(at_most=1.2), claim(at_most=9), claim(factor=2.8, at_most=9)]
    found = study(max_iter=60, claims=claims).claims
    assert found["verdict"].tolist() == ["does not hold", "too close to call", "too close to call"]


def test_a_method_that_never_evaluates_has_no_lead_in_evaluations():
    def lcp(seed):
        return mini_eg.problems.p_matrix_lcp(4, seed=seed)

    claims = [claim(measure="nf"), claim(measure="nf", leader="Slow", rivals=["Quick"])]
    found = mini_eg.compare({"p": lcp}, {"Quick": "lemke", "Slow": "fbf"}, trials=3, claims=claims).claims
    assert found["verdict"].tolist() == ["not comparable"] * 2


@pytest.mark.parametrize(
    ("count", "verdict", "words"),
    [("newton_steps", "holds", "leaves out the Newton"), ("library_solves", "not comparable", "no NF")],
)
def test_a_claim_on_evaluations_says_what_they_leave_out(count, verdict, words):
    def change(sample):
        if sample.label == "Quick":
            add_fact(sample, count, 1)
            vars(sample).pop("_infos", None)

    found = judged_after(change, claims=[claim(measure="nf")])
    assert found["verdict"] == verdict and words in found["measured"]
