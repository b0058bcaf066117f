"""Find the absolute paths in a text, whichever machine they are from."""

import re
from collections.abc import Iterator

_REST = r"""[^\s'"`,;:()\[\]{}<>|]*"""
_ABSOLUTE = re.compile(
    rf"""
    (?: (?<![\w.:/~)\]}}<*+-]) | (?<=file://) | (?<=\w:)(?!//) | (?<=-[IL]) ) /[^\W\d][\w.@+-]*/\w{_REST}
    | (?<![\w\\/]) ~(?:[a-z][\w.-]{{2,}})?/\w{_REST}
    | (?<![\w\\]) (?: [A-Z]:[\\/]+ | [a-z]:[\\/]+(?=[Uu]sers) ) \w{_REST}
    | (?<![^\s'"=]) (?: \\{{2}}[\w.-]+\\ | \\{{4}}[\w.-]+\\{{2}} ) \w{_REST}
    """,
    re.VERBOSE,
)
_OF_THE_SYSTEM = re.compile(r"/(dev|proc|proc/self|bin|usr/bin|usr/local/bin)/[\w.-]+")
# Those with which the domain of a map may start.
_TEX_COMMAND = re.compile(
    r"(math[a-z]+|bb[A-Z]|cal[A-Z]|[A-Z]|Omega|Delta|Gamma|Theta|Lambda|ell)(?![A-Za-z])"
)
# A folder is often named after a person, and may have a dot, as in john.doe.
_FILE_ENDINGS = re.compile(
    r"\.(csv|tsv|txt|dat|log|json|ya?ml|toml|py|npy|npz|mat|mtx|h5|hdf5|parquet|arff|svm|pkl|xlsx?|png|pdf"
    r"|tex|gz|bz2|xz|zip|so)$",
    re.IGNORECASE,
)


def found_in(text: str) -> Iterator[re.Match[str]]:
    """Each ends at a space, so it may be only the start of a path."""
    return (match for match in _ABSOLUTE.finditer(text) if _is_a_path(match[0]))


def parts_of(path: str) -> list[str]:
    return re.split(r"[\\/]+", path.strip("\\/"))


def names_a_file(path: str) -> bool:
    return _FILE_ENDINGS.search(path) is not None


def _is_a_path(text: str) -> bool:
    r"""Whether it is no formula such as `1 /n/2` or `F:\Omega`, and no escape such as `A:\n`."""
    first, second, *rest = [*parts_of(text), ""]
    if text.startswith("/"):
        return not (_OF_THE_SYSTEM.fullmatch(text) or (len(first) < 3 and len(second) < 3))
    if text[1:3] == ":\\" and text[3] != "\\":
        is_an_escape = second[0] in "nrt" and rest == [""]
        return not (is_an_escape or _TEX_COMMAND.match(second))
    return True
