"""What the Python processes that a run starts have read. Each lists that in a file, as it goes."""

import json
import os
import tempfile
import uuid
from pathlib import Path
from typing import Any

from mini_eg.harness.execution.startup import sitecustomize


class ChildReads:
    """The file in which every Python that this process starts from now on lists its reads."""

    def __init__(self) -> None:
        self._listing = Path(tempfile.gettempdir(), f"mini-eg-reads-{uuid.uuid4().hex}")
        folders = [str(Path(sitecustomize.__file__).parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        os.environ["PYTHONPATH"] = os.pathsep.join(folders)
        os.environ[sitecustomize.VARIABLE] = str(self._listing)

    def add(self, *entry: Any) -> None:
        """Add an entry for a fork, which has not run `sitecustomize` as a new Python does."""
        sitecustomize.append(str(self._listing), entry)

    def take(self) -> list[list[Any]]:
        """The entries since the last call. A child that is still writing may leave half a line."""
        try:
            *lines, _ = self._listing.read_text("ascii").split("\n")
        except FileNotFoundError:
            return []
        self._listing.unlink()
        return [json.loads(line) for line in lines]
