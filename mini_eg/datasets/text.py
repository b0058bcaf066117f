"""Turning a file into text: the one place that knows about encodings and line ends."""

import math
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from charset_normalizer import from_bytes

from mini_eg.datasets.files import read_unpacked
from mini_eg.errors import DataError

_CODE_PAGE = "cp1252"
# UTF-16 and UTF-32 need a byte-order mark. Without one, short UTF-8 tables would be taken for them.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", _CODE_PAGE]
_NOT_TEXT = (
    "this is a binary file in no supported format, or text in an unknown encoding. If it is text, save it "
    "as UTF-8, or set the option encoding to a name such as utf-16-le or cp1251."
)
_NOT_DATA = {
    r"\s*<(!doctype|!--|\?xml|(html|head|body|meta|title|script|div|h1|p)[\s>])": (
        "this is an HTML or XML page, not data. It may be the error page of a failed download."
    ),
    r"version https://git-lfs": "this is a Git LFS pointer, not data. Fetch the file with `git lfs pull`.",
    r"\s*(\{\s*\"|\[\s*[\[{])": "this is JSON, which is not a supported format.",
    r"(#.*\n)*# name: .*\n# type: |Octave-1-": (
        "this is Octave's own format. In Octave, save it again with the flag -v7."
    ),
    r"(?s).{257}ustar": "this is a tar archive. Unpack it and give the data file inside.",
    r"(?s).*[\x00-\x08]": _NOT_TEXT,
}


class FileText(NamedTuple):
    """`is_code_page_assumed` says that the file is not Unicode, and that no encoding was given for it."""

    text: str
    is_code_page_assumed: bool = False


def read_text(path: Path, encoding: str | None = None) -> FileText:
    """The text of a plain or packed file, with line feeds as its line ends."""
    text, is_code_page_assumed = _decoded(read_unpacked(path), encoding)
    # A carriage return alone ends a line, and one before a line feed is dropped.
    if "\r" in text:
        text = re.sub("\r(?!\n)", "\n", text).replace("\r", "")
    # Byte-order marks also turn up inside files that were joined, and DOS tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    # An accent has two spellings in Unicode, which would make two classes of one label.
    text = unicodedata.normalize("NFC", text).replace("\u2212", "-")
    _require_data(text)
    return FileText(text, is_code_page_assumed)


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, each with the number that an editor shows."""
    number, position = 1, 0
    for line in re.finditer(r"[^\n]+", text):
        number += line.start() - position
        position = line.end()
        if not line[0].isspace():
            yield number, line[0]


def quoted(value: str) -> str:
    """A piece of a file, short and printable, for a message."""
    return repr(value if len(value) <= 40 else value[:40] + "...")


def _decoded(content: bytes, encoding: str | None) -> FileText:
    if encoding:
        try:
            return FileText(content.decode(encoding))
        except UnicodeDecodeError as error:
            line = content[: error.start].decode(encoding, "replace").count("\n") + 1
            raise DataError(
                f"line {line} is not valid {encoding}: the file is damaged, or has another encoding."
            ) from error
    # The library scores how much a sample looks like prose, and so prefers "Î²" to "β" in a table. With a
    # sample of one character and no threshold, what decides is which encodings can decode the whole file.
    match = from_bytes(
        content,
        cp_isolation=_ENCODINGS,
        steps=1,
        chunk_size=1,
        threshold=math.inf,
        preemptive_behaviour=False,
    ).best()
    if match is None:
        raise DataError(_NOT_TEXT)
    return FileText(str(match), match.encoding == _CODE_PAGE)


def _require_data(text: str) -> None:
    if not text or text.isspace():
        raise DataError("the file is empty.")
    for pattern, message in _NOT_DATA.items():
        if re.match(pattern, text[:4096], re.IGNORECASE):
            raise DataError(message)
