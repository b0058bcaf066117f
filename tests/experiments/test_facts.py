"""The figures that the findings quote."""

import pytest
from altered_runs import evidence_of, reference_runs, reference_scorecard
from mini_eg.experiments.both_papers.facts import Facts

from mini_eg.verdicts.claims.wording import published_figure


@pytest.fixture(scope="module")
def facts():
    return Facts(evidence_of(reference_runs()), reference_scorecard().frames)


def test_the_papers_speedup_is_quoted_and_its_work_stands_beside_ours(facts):
    synthetic = facts.part("over_13_times", "work", "eg", "on sensing").ratios
    assert published_figure(synthetic) == "13.51×"
    assert f"{49661.60 / 4024.36:.1f}×" in synthetic.their_work


def test_a_finding_on_a_claim_that_is_gone_is_an_error(facts):
    with pytest.raises(LookupError, match="must have the id 'over_14_times'"):
        facts.claim("over_14_times")
    with pytest.raises(LookupError, match="0 parts"):
        facts.part("over_13_times", "work", "peg")
