"""A whole claim's verdict, from those on its parts."""

import numpy as np
import pytest
from any_paper import METHODS, Damped, assert_rulings, claim, judged, study

from mini_eg.verdicts.words import GUESSED, IN_EVERY_CASE, ONE_PART_FAILS, REFUTED


def test_claims_get_the_verdicts_that_the_formula_gives():
    lead = np.log(0.5) / np.log(0.8)
    claims = {
        IN_EVERY_CASE: claim(factor=2.5, cases={"n": [400]}),
        REFUTED: claim(leader="Slow", rivals=["Quick"], measure="nf"),
        ONE_PART_FAILS: claim(parts=[{"factor": 2}, {"factor": 4}]),
        GUESSED: claim(guessed="We guessed the rates."),
    }
    found = study(claims=[*claims.values()]).claims
    assert_rulings(found, [*claims])
    assert found["effect"].tolist() == pytest.approx([lead, 1 / lead, lead, lead], rel=0.04)
    assert ((found["low"] <= found["effect"]) & (found["effect"] <= found["high"])).all()


def test_a_guessed_setting_confirms_no_more_than_it_refutes():
    claims = [claim(guessed="The rates."), claim(guessed="The rates.", factor=10)]
    assert_rulings(judged(claims=claims).claims, [GUESSED] * 2)


@pytest.mark.parametrize("at_most", [1.3, 3.3])
def test_the_weakest_part_may_be_that_with_the_largest_lead(at_most):
    # Quick leads Middling by 1.6, and Slow by 3.
    methods = METHODS | {"Middling": Damped(0.35)}
    found = judged(methods, trials=3, claims=[claim(rivals=["Middling", "Slow"], at_most=at_most)]).claims
    assert found["part"][0] == "Iterations, Slow / Quick"
