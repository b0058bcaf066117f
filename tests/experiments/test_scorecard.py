"""The verdicts on the papers, from the reference runs and from altered copies of them."""

import itertools
import re

import numpy as np
import pytest
from altered_runs import (
    LEADERS,
    counts_in,
    evidence_of,
    misprinted_scorecard,
    reference_runs,
    reference_scorecard,
    scaled,
    scorecard_of,
    scorecard_with_costs,
)
from mini_eg.experiments.both_papers import findings

from mini_eg.verdicts import pooling
from mini_eg.verdicts.words import GUESSED, REFUTED


def rulings(card):
    return {(r.id, r.part): (r.part_verdict, r.part_why) for r in card.frames.claims.itertuples()}


def test_every_published_cell_and_claim_is_judged():
    card = reference_scorecard()
    assert len(counts_in(card).query("trials > 0")) == len(counts_in(card)) == 179
    assert not any(evidence.matching.misfits for evidence in evidence_of(reference_runs()).values())
    assert card.frames.claims["says"].nunique() == 23
    assert {ruling for ruling in rulings(card).values() if ruling[0] == "not tested"} <= {GUESSED}


def test_each_claim_of_the_papers_has_an_id_of_its_own():
    ids = [claim["id"] for runs in reference_runs().values() for claim in runs.paper.claims]
    assert len(ids) == len(set(ids)) == 23
    assert sorted(reference_scorecard().frames.claims.query("is_weakest")["id"]) == sorted(ids)


def test_no_part_repeats_anothers_effect():
    effects = [row for row in reference_scorecard().frames.claims.itertuples() if row.low < row.high]
    for first, second in itertools.combinations(effects, 2):
        # Other rivals are other runs, though PEG's work is by nature about EG's number of iterations.
        if first.part.partition(", ")[2] != second.part.partition(", ")[2]:
            continue
        ends = [first.effect, first.low, first.high], [second.effect, second.low, second.high]
        assert ends[0] != pytest.approx(ends[1], rel=1e-3), (first.part, second.part)


@pytest.mark.parametrize("factor", [0.5, 2])
def test_a_doubled_or_halved_count_is_caught(factor):
    after = misprinted_scorecard(factor)
    pairs = zip(counts_in(reference_scorecard())["verdict"], counts_in(after)["verdict"], strict=True)
    assert {new for old, new in pairs if old == "equivalent"} == {"differs"}
    # Table 7's instances differ several-fold, which is why a likely percentile is weak evidence.
    for table in ("mini_eg_table1", "mini_eg_table2", *(f"anderson_table{i}" for i in range(2, 7))):
        likely, total = pooling.likely_values(counts_in(after, table))
        assert likely <= 0.4 * total, table


def test_the_authors_starts_give_egs_means_exactly():
    counts = counts_in(reference_scorecard(), "anderson_table5", "anderson_table6").query("label == 'EG'")
    assert counts["ours"].tolist() == pytest.approx(counts["paper"].tolist(), abs=1e-9)
    assert counts["exact"].sum() == (counts["why"] == "exact").sum() == 12


def test_a_capped_count_is_judged_on_its_residual():
    counts = counts_in(reference_scorecard(), "mini_eg_table2")
    reasons = counts.loc[counts["verdict"] == "both capped", "why"]
    assert [why.startswith("final residual") for why in reasons] == [True] * 18


@pytest.mark.parametrize("factor", [0.01, 100])
def test_no_verdict_depends_on_a_methods_times(factor):
    assert rulings(scorecard_of(scaled(LEADERS, factor, "tcpu", "setup_time"))) == rulings(
        reference_scorecard()
    )


def test_no_lead_is_confirmed_if_the_papers_methods_need_far_more():
    found = [(p, r) for (_, p), r in rulings(scorecard_with_costs(10_000)).items() if "growth" not in p]
    assert {r for part, r in found if re.match("(Iterations|NF), EG /", part)} == {REFUTED, GUESSED}
    in_work = {verdict for part, (verdict, _) in found if part.startswith("Work, EG /")}
    assert in_work and not in_work & {"holds", "holds in part"}


def test_missing_runs_and_times_cost_only_what_rests_on_them():
    nothing = reference_runs(fill=False)
    absent = {name: nothing[name] for name in ("mini_eg_table1", "anderson_table3")}
    card = scorecard_of(scaled(["watchdog_max"], np.nan, "tcpu") | absent)
    claims = card.frames.claims
    assert 0 < card.opening.count("- **") < 6
    assert findings.MOVED not in " ".join((card.opening + card.further).split())
    assert not re.findall(r"\bnan\b", " ".join([card.opening, card.further, *claims["measured"]]))
    lacking = claims.query("experiment == 'mini_eg_table1'")
    assert set(lacking["verdict"]) == {"not tested"} and lacking["why"].str.contains("not run").all()
    assert "not tested" not in set(claims.query("experiment == 'mini_eg_table2'")["part_verdict"])
    assert not any(row.times for row in claims.itertuples() if "Watchdog-Max" in row.part)
    unjudged = scorecard_of(nothing).frames
    assert set(unjudged.claims["verdict"]) == {"not tested"} and GUESSED.why not in set(
        unjudged.claims["why"]
    )
    assert set(unjudged.published["verdict"]) == {"not comparable"}
