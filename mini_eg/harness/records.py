"""Beside the runs, a store keeps what each of a user's experiments last showed of them, and how.

From that record, a report can be made again without the experiment's config or code.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from mini_eg.harness.files import safe_name, write_atomically

Record = dict[str, Any]

# Only the record of a call of `compare` has this key. It lists the parts of the study that the store lacks.
NOT_KEPT = "not_kept"
# It has this key once `Study.save` has written its files, some of which the store cannot give again.
IS_SAVED = "is_saved"


def write(runs_folder: Path, record: Record) -> None:
    # Parquet readers pass over names that start with an underscore.
    write_atomically(runs_folder / f"_{safe_name(record['name'])}.json", json.dumps(record))


def read(runs_folder: Path) -> dict[str, Record]:
    """By experiment. One that is damaged is passed over, since the runs do not depend on it."""
    found = {}
    for path in sorted(runs_folder.glob("_*.json")):
        with suppress(ValueError, KeyError, TypeError):
            record = json.loads(path.read_bytes())
            found[record["name"]] = record
    return found
