"""The ratio of two methods' counts, where the paper's instance is unknown."""

import pytest
from altered_runs import capped, evidence_of, misprinted, with_fresh_runs
from mini_eg.experiments.both_papers import ratio_tables


def test_a_count_off_for_one_method_alone_is_a_mismatch():
    found = ratio_tables.all_proportions(evidence_of(misprinted(1.5, "anderson")))
    assert [ratio.is_mismatch for ratio in found if ratio.labels == ("Anderson(1)", "EG")] == [True] * 3


@pytest.mark.parametrize("status", ["max_iter", "time_limit"])
@pytest.mark.parametrize("method", ["eg_anderson", "korpelevich"])
def test_fresh_runs_that_were_cut_short_make_no_mismatch(method, status):
    experiments = with_fresh_runs(lambda s: s.method == method and capped(s, s["itr"].min() // 2, status))
    found = ratio_tables.all_proportions(evidence_of(experiments))
    assert [each.is_mismatch for each in found if each.labels == ("EG-Anderson(1)", "EG")] == [False] * 3
