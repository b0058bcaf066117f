"""Search the files of a finished bundle for what tells of its author, since no rewriting finds everything."""

import bz2
import getpass
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

import mini_eg
from mini_eg.study.bundle import bylines, paths

# The logins of containers and cloud machines, which name nobody.
_NOBODY = {"root", "admin", "ubuntu", "jovyan", "runner", "localhost", "vscode", "guest"}
_USERS_FOLDER = re.compile(r"[\\/](?:homes?|users|scratch)[\\/]+(?=([\w.-]+))", re.IGNORECASE)
# In a file that is no text, anything shorter would turn up by chance.
_SHORTEST_IN_BYTES = 6
_SIGNS_IN_BYTES = re.compile(r"[\\/](?:home|Users|scratch)[\\/][\w.-]+|/Author ?[(<][^)>]+", re.ASCII)
_OFFICE_AUTHOR = re.compile(r"<(?:dc:creator|cp:lastModifiedBy)>[^<]+")
_PICTURE = re.compile(r"base64,[\w+/=]+")
_WORD = re.compile(r"[^\W\d_]+")
# A shorter one, such as "X. Li", is also a piece of a formula.
_SHORTEST_FULL_NAME = 4
# What follows a surname in "A et al.", "A [3]" or "A, B and C (2020)".
_REST_OF_A_CITATION = (
    r"(?:'s)?(?:(?:,|,? and|,? &|-+) ?(?-i:[A-ZÀ-Þ])\w+)*(?: et al\b|,? \(?(?:19|20)\d\d(?![\d-])| \[\d)"
)
_DECOMPRESS = {".gz": gzip.decompress, ".bz2": bz2.decompress, ".xz": lzma.decompress}


class Names:
    """The author's login, full name and hosts, the users' folders and bylines in `texts`, and `people`.

    One that is also an ordinary word, such as max or newton, counts only as a folder or in a full name.
    """

    def __init__(self, hosts: Iterable[str], texts: Collection[str] = (), people: Iterable[str] = ()) -> None:
        hosts = {name for host in hosts for name in (host, host.partition(".")[0]) if not name.isdecimal()}
        folders = {name for text in texts for name in _USERS_FOLDER.findall(text)}
        folders = {name for name in folders if not (_is_ordinary(name) or paths.names_a_file(name))}
        names = {name for name in (*hosts, *_of_the_user(), *folders) if name and name.lower() not in _NOBODY}
        patterns = [
            rf"(?<=[\\/]){re.escape(name)}(?=[\\/])"
            if _is_ordinary(name)
            else rf"(?<![^\W_]){re.escape(name)}(?![^\W_])"
            for name in sorted(names, key=lambda name: (-len(name), name))
        ]
        credited = {name for text in texts for name in bylines.people_in(text)}
        # A byline may credit a thing, as in "modified by Anderson Acceleration".
        credited = {name for name in credited if not all(map(_is_ordinary, _WORD.findall(name)))}
        of_people = [pattern for name in sorted({*people, *credited}) for pattern in _spellings(name)]
        self.pattern = re.compile("|".join([*of_people, *patterns]) or "(?!)", re.IGNORECASE)


def _spellings(person: str) -> Iterator[str]:
    """Patterns for the full name in either order, and for the surname unless it cites a paper."""
    surname, _, given = person.partition(",")
    words = _WORD.findall(f"{given} {surname}")
    if len(words) > 1:
        for order in (words, [words[0], words[-1]], [words[-1], words[0]]):
            if sum(map(len, order)) >= _SHORTEST_FULL_NAME:
                yield r"(?<![^\W_])" + r"[\s_.,'-]*".join(order) + r"(?![^\W_])"
    if words and not _is_ordinary(words[-1]) and words[-1].lower() not in _NOBODY:
        yield rf"(?<![^\W_]){words[-1]}(?![^\W_])(?!{_REST_OF_A_CITATION})"


def _of_the_user() -> Iterator[str]:
    yield Path.home().name
    with suppress(OSError, KeyError, ImportError):
        yield getpass.getuser()
        import pwd

        yield pwd.getpwnam(getpass.getuser()).pw_gecos.partition(",")[0]


def _is_ordinary(name: str) -> bool:
    return len(name) < 3 or name.lower() in _our_words()


@cache
def _our_words() -> set[str]:
    """A surname in the source of this package counts among them, so its comments use none as an example."""
    sources = (path.read_text("utf-8") for path in Path(mini_eg.__file__).parent.rglob("*.py"))
    return {word for source in sources for word in re.findall("[a-z]+", source.lower())}


def in_file(place: str, content: bytes, names: Names) -> Iterator[str]:
    """A line for each giveaway, with its place. An archive is searched inside."""
    if found := names.pattern.search(place):
        yield f"{place}: its name holds {found[0]}"
    try:
        inner = _unpacked(place, content)
    except (
        OSError,
        ValueError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        lzma.LZMAError,
        pa.ArrowException,
    ):
        yield f"{place}: it cannot be opened, and so cannot be searched"
        return
    for name, member in inner.items():
        yield from in_file(name, member, names)
    if not inner:
        text, _ = decoded(content)
        yield from _in_bytes(place, text, names) if "\0" in text else _in_text(place, text, names)


def decoded(content: bytes) -> tuple[str, str]:
    """Its text, and the encoding that gives its bytes back."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        with suppress(UnicodeError):
            return content.decode("utf-16"), "utf-16"
    return content.decode("utf-8", "surrogateescape"), "utf-8"


def _unpacked(place: str, content: bytes) -> dict[str, bytes]:
    if (suffix := Path(place).suffix) in _DECOMPRESS:
        return {f"{place}/{Path(place).stem}": _DECOMPRESS[suffix](content)}
    if content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {f"{place}/{name}": archive.read(name) for name in archive.namelist()}
    if content.startswith(b"PAR1"):
        table = pq.ParquetFile(pa.BufferReader(content)).read()
        texts = {"metadata": [*table.column_names, *(table.schema.metadata or {}).values()]}
        for name, column in zip(table.column_names, table.columns, strict=True):
            if re.search("string|binary", str(column.type)) and name != "series":
                texts[f"column {name}"] = [*dict.fromkeys(map(str, column.to_pylist()))]
        return {f"{place}, {name}": "\n".join(map(str, lines)).encode() for name, lines in texts.items()}
    return {}


def _in_text(place: str, text: str, names: Names) -> Iterator[str]:
    if place.endswith(".py"):
        text = bylines.without_products(text)
    for number, line in enumerate(_PICTURE.sub("", text).split("\n"), 1):
        # Most lines of data hold only numbers.
        if re.search(r"[^\W\d_]{2}|/", line):
            signs = (pattern.search(line) for pattern in (names.pattern, bylines.SIGNS, _OFFICE_AUTHOR))
            # The account of a library or a data set that we name ourselves is not the author's.
            accounts = (m for m in bylines.ACCOUNT.finditer(line) if not _is_ordinary(m[m.lastindex or 0]))
            if found := next(filter(None, [*paths.found_in(line), *signs, *accounts]), None):
                yield f"{place}:{number}: {found[0].strip()[:100]}"


def _in_bytes(place: str, text: str, names: Names) -> Iterator[str]:
    # NumPy pads each character with zeros.
    text = text.replace("\0\0\0", "")
    long_names = (m for m in names.pattern.finditer(text) if len(m[0]) >= _SHORTEST_IN_BYTES)
    if found := _SIGNS_IN_BYTES.search(text) or next(long_names, None):
        yield f"{place}: {found[0][:100]}"
