"""The errors that bad input raises. Each message names the cause."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """An argument, option or configuration that cannot be used."""


class IncompatibleMethod(InputError):
    """The problem lacks something that the method needs."""


class DataError(InputError):
    """A data file that is damaged, ambiguous or too large."""


class DatasetUnavailable(DataError):
    """A named data set that is neither on disk nor downloadable."""


class InexactProjection(InputError, ArithmeticError):
    """A set so ill-conditioned that its projection cannot be computed."""


class UnknownName(InputError):
    """A name that is none of the valid ones."""

    def __init__(self, message: str, name: object = None) -> None:
        super().__init__(message)
        self.name = name


def unknown_name(kind: str, name: object, valid: Iterable[str]) -> InputError:
    """The one-line error for a typo: the nearest valid name, or all of them when none is near."""
    names = sorted(set(valid))
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Valid names: {', '.join(names) or 'none'}."
    return UnknownName(f"Unknown {kind} {name!r}. {hint}", name)
