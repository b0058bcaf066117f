"""Finding a verified copy of a named set: the user's folder, then the cache, then a download."""

import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from mini_eg.datasets.files import read_unpacked
from mini_eg.datasets.named.catalog import DatasetInfo, look_up
from mini_eg.datasets.named.download import base_url, fetch
from mini_eg.errors import DataError, DatasetUnavailable


def locate(name: str, download: bool = True) -> Path:
    """The path of a copy, whose hash matches, of the set with this `name` in `CATALOG`.

    If there is none, it downloads one, or raises an error if `download` is off.
    """
    info = look_up(name)
    if supplied := _supplied_copy(info):
        return supplied
    caches = _cache_folders()
    for cache in caches:
        if _matches(cache / info.file, info):
            return cache / info.file
    url = f"{base_url()}/{info.file}"
    try:
        if not download:
            raise OSError("this command downloads nothing")
        return fetch(info.file, _first_writable(caches), lambda path: _matches(path, info))
    except OSError as error:
        raise DatasetUnavailable(
            f"Data set {name!r} is not on this machine and was not downloaded: {error}. "
            f"Save {url} in a folder and set MINI_EG_DATA_DIR to that folder."
        ) from error


def _supplied_copy(info: DatasetInfo) -> Path | None:
    folder = os.environ.get("MINI_EG_DATA_DIR")
    if not folder:
        return None
    for suffix in (".bz2", "", ".gz", ".xz", ".txt"):
        path = (Path(folder).expanduser() / info.file).with_suffix(suffix)
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises in a folder that is off limits)
            continue
        if not _matches(path, info):
            raise DataError(
                f"{path} is unreadable, damaged or another data set: its unpacked text must have the "
                f"SHA-256 hash {info.sha256}. Replace it, or remove it from MINI_EG_DATA_DIR."
            )
        return path
    return None


def _matches(path: Path, info: DatasetInfo) -> bool:
    try:
        return hashlib.sha256(read_unpacked(path)).hexdigest() == info.sha256
    except (DataError, OSError):
        return False


def _cache_folders() -> list[Path]:
    """The cache, and a fallback for accounts that cannot write to it."""
    import pooch

    cache = Path(os.environ.get("MINI_EG_CACHE_DIR") or pooch.os_cache("mini_eg")).expanduser()
    account = os.getuid() if hasattr(os, "getuid") else "user"
    return [cache, Path(tempfile.gettempdir(), f"mini_eg-data-{account}")]


def _first_writable(caches: list[Path]) -> Path:
    for cache in caches:
        with suppress(OSError):
            cache.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=cache).close()
            return cache
    raise OSError(f"the cache folder {caches[0]} is not writable (see MINI_EG_CACHE_DIR)")
