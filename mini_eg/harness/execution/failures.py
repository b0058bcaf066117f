"""Whatever goes wrong in a run becomes the fields of its row."""

import json
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from mini_eg.errors import IncompatibleMethod, InputError
from mini_eg.harness.cell import MISSING_LIBRARY


def as_fields(error: BaseException) -> dict[str, Any]:
    """`exception` is the error itself, pickled, for `compare` to raise. It is not stored."""
    if isinstance(error, IncompatibleMethod):
        info = MISSING_LIBRARY if isinstance(error, ImportError) else {}
        return {"status": "skipped", "message": str(error), "info": info}
    return {"status": "error", "message": describe_error(error), "exception": _pickled(error)}


def sendable(fields: dict[str, Any]) -> dict[str, Any]:
    """A method's own counts become plain values here, where the classes that they may have are known."""
    info = {str(name): _plain(value) for name, value in fields["info"].items()}
    return fields | {"info": info, "series": {n: np.asarray(v, float) for n, v in fields["series"].items()}}


def _plain(value: Any) -> Any:
    """What JSON cannot hold is kept as its text, rather than costing the run."""
    try:
        return json.loads(json.dumps(value, default=lambda item: np.asarray(item).tolist()))
    except (TypeError, ValueError):
        return repr(value)


def describe_error(error: BaseException) -> str:
    words = [str(error)]
    if not isinstance(error, InputError):
        frame = traceback.extract_tb(error.__traceback__)[-1]
        words = [f"{type(error).__name__}: {error} ({Path(frame.filename).name}, line {frame.lineno})"]
    return " ".join([*words, *getattr(error, "__notes__", ())])


def _pickled(error: BaseException) -> bytes:
    plain = RuntimeError(describe_error(error))
    note = f"In the run's process:\n{''.join(traceback.format_exception(error))}"
    for each in (error, plain):
        each.add_note(note)
    with suppress(Exception):
        cloudpickle.loads(pickled := cloudpickle.dumps(error))
        return pickled
    return cloudpickle.dumps(plain)
