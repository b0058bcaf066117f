"""Read the claims in a config. Each is checked here, so that a bad one is refused before anything runs."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.verdicts.claims.contest import Contest
from mini_eg.verdicts.claims.keys import Keys, listed, text
from mini_eg.verdicts.claims.kind import Kind
from mini_eg.verdicts.claims.own_test import OwnTest
from mini_eg.verdicts.claims.shares import Share, SolvesMore

# A claim is of the first kind that its keys fit.
KINDS: tuple[type[Kind], ...] = (OwnTest, Share, SolvesMore, Contest)

_CLAIM_KEYS = ("id", "says", "where", "note", "guessed", "parts")
_TEST_KEYS = tuple(dict.fromkeys(key for kind in KINDS for key in kind.KEYS))


@dataclass(frozen=True)
class Stated:
    """A claim as a paper makes it. `guessed` says what of its setting had to be guessed."""

    id: str
    says: str
    tests: tuple[Kind, ...]
    where: str = ""
    note: str = ""
    guessed: str = ""


def read(claims: Any, experiment: str) -> list[Stated]:
    """A claim with no `id` has its number for one."""
    if not isinstance(claims, list | tuple):
        raise InputError(f"The claims of {experiment} must be a list. In YAML, begin each with a dash.")
    found: dict[str, Stated] = {}
    for number, entry in enumerate(claims, 1):
        try:
            claim = _claim(entry, str(number), experiment)
            if found.setdefault(claim.id, claim) is not claim:
                raise InputError(f"An earlier claim has the id {claim.id!r}. Give each its own.")
        except InputError as error:
            raise refusal(number, experiment, error) from None
    return [*found.values()]


def refusal(number: int, experiment: str, error: Exception) -> InputError:
    return InputError(f"Claim {number} of {experiment}: {error}")


def _claim(entry: Any, default_id: str, experiment: str) -> Stated:
    _check_keys(entry, (*_CLAIM_KEYS, *_TEST_KEYS))
    if not isinstance(entry.get("says"), str) or not entry["says"].strip():
        raise InputError("It needs `says`, with the paper's words as text.")
    shared = {key: value for key, value in entry.items() if key in _TEST_KEYS}
    parts = listed(entry.get("parts")) or [{}]
    for part in parts:
        _check_keys(part, _TEST_KEYS)
    tests = tuple(_test(shared | dict(part), experiment) for part in parts)
    remarks = (text(entry, key) for key in ("where", "note", "guessed"))
    return Stated(text(entry, "id") or default_id, entry["says"], tests, *remarks)


def _check_keys(entry: Any, known: Collection[str]) -> None:
    if not isinstance(entry, Mapping):
        raise InputError(f"It must be a mapping with says, leader, rivals and measure, not {entry!r}.")
    for key in entry:
        checks.one_of("key", key, known)


def _test(keys: Keys, experiment: str) -> Kind:
    kind = next(kind for kind in KINDS if kind.matches(keys))
    if unused := [key for key in keys if key not in kind.KEYS]:
        raise InputError(f"This kind of claim does not read {', '.join(unused)}. Leave that out.")
    return kind(keys, experiment)
