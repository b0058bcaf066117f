"""Files that no crash leaves half written, names that any text can be turned into, and locks."""

import hashlib
import os
import re
import sys
import uuid
from pathlib import Path

from filelock import BaseFileLock, FileLock

TEMPORARY = ".*.partial"


def write_atomically(path: Path, content: bytes | str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Parquet readers pass over names that start with a dot.
    temporary = path.with_name(TEMPORARY.replace("*", uuid.uuid4().hex))
    try:
        with temporary.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def safe_name(text: str) -> str:
    """A file name with no folder in it. Different texts get different names."""
    plain = re.sub(r"[^A-Za-z0-9_-]+", "_", text).strip("_-")[:80]
    return text if plain == text != "" else f"{plain or 'x'}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"


def file_lock(path: Path) -> BaseFileLock | None:
    """A lock on the path, or None on a file system without locks, where FileLock would wait for ever."""
    try:
        # On NFS, a shared lock needs a file that is open for reading.
        with path.open("a+") as file:
            if sys.platform != "win32":
                import fcntl

                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        pass
    except OSError:
        return None
    return FileLock(path)
