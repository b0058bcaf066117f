"""Getting at a file's bytes, whatever it is packed with."""

import bz2
import gzip
import lzma
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from mini_eg.datasets import limits
from mini_eg.errors import DataError

_OPENERS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put the file's name in front of whatever goes wrong while it is read."""
    try:
        yield
    except DataError as error:
        error.args = (f"{path}: {error}",)
        raise
    except OSError as error:
        raise DataError(f"{path}: the file cannot be read ({error.strerror or error}).") from error
    except MemoryError as error:
        raise DataError(f"{path}: the data do not fit in this machine's memory.") from error


def signature(path: Path) -> bytes:
    """The first bytes of a file, which tell its format more reliably than its name does."""
    if path.is_dir():
        raise DataError("this is a folder, not a data file.")
    if not path.exists():
        raise DataError("the file does not exist.")
    if not path.is_file():
        raise DataError("this is a pipe or a device. Save the data in a regular file.")
    with path.open("rb") as file:
        start = file.read(16)
    if not start:
        raise DataError("the file is empty.")
    return start


def read_unpacked(path: Path) -> bytes:
    """The content of a plain, gzip, bzip2 or xz file."""
    start = signature(path)
    size = path.stat().st_size
    limits.check_bytes(size, "the file")
    opener = next((opener for magic, opener in _OPENERS.items() if start.startswith(magic)), None)
    if opener is None:
        return path.read_bytes()
    try:
        with opener(path) as stream:
            return _read_within_limits(stream, size)
    except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
        raise DataError(f"the archive is truncated or damaged ({error}).") from error


def _read_within_limits(stream: IO[bytes], packed_size: int) -> bytes:
    content = stream.read(limits.ANY_RATIO_BYTES)
    size = len(content)
    # Archives do not state their size reliably, so a large one is measured before it is kept.
    while chunk := stream.read(2**20):
        size += len(chunk)
        limits.check_bytes(size, "the archive")
        if size > limits.MAX_COMPRESSION_RATIO * packed_size:
            raise DataError(
                f"the archive unpacks to more than the limit of {limits.MAX_COMPRESSION_RATIO} times its "
                "size. If it does hold your data, unpack it first."
            )
    if size == len(content):
        return content
    stream.seek(0)
    return stream.read(size)
