"""A bad claim is refused before anything runs."""

import pytest
from any_paper import Damped, claim, study

from mini_eg.errors import InputError
from mini_eg.verdicts.claims import stated


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"leader": "Quik"}, "not among the experiment's methods"),
        ({"rivals": ["Quick"]}, "both the leader and a rival"),
        ({"rivals": []}, "needs `rivals`"),
        ({"says": ""}, "needs `says`"),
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


def test_a_key_that_would_be_ignored_is_refused():
    with pytest.raises(InputError, match="does not read leader"):
        study(claims=[claim(test="builtins.print")])


def test_a_claim_without_an_id_has_its_number():
    assert [each.id for each in stated.read([claim(), claim(id="wins"), claim()], "e")] == ["1", "wins", "3"]


@pytest.mark.parametrize(("first", "second"), [({"id": "wins"}, "wins"), ({}, "1"), ({}, 1)])
def test_a_repeated_id_is_refused(first, second):
    with pytest.raises(InputError, match=f"Claim 2 .*earlier claim has the id '{second}'"):
        study(claims=[claim(**first), claim(id=second)])
