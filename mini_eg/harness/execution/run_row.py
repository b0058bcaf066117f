"""A job's row in the store."""

import json
import platform
from datetime import UTC, datetime
from pathlib import PurePath
from typing import Any

import numpy as np

from mini_eg.harness import inputs, machine, own_code
from mini_eg.harness.cell import OVERRIDDEN, RANKING, Job, settings_hash
from mini_eg.harness.inputs import Reads

RunRow = dict[str, Any]

# The columns in which two experiments' rows for one run may differ.
IDENTITY = ("experiment", "case", "variant", "config", "key")


def identity(job: Job, reads: Reads) -> RunRow:
    cell = job.cell
    beside = {"targets": cell.targets, "code": {"mini_eg": own_code.digest()}}
    optional = {
        "reads": reads,
        OVERRIDDEN: cell.seeds_as_written is not None and job.seed not in cell.seeds_as_written,
        **{name: getattr(cell, name) for name in RANKING},
    }
    config = json.dumps(cell.config | beside | {name: value for name, value in optional.items() if value})
    key = f"{cell.key}-{_hash_of(reads)}" if reads else cell.key
    return dict(zip(IDENTITY, (cell.experiment, cell.case, cell.variant, config, key), strict=True))


def _hash_of(reads: Reads) -> str:
    """A hash of a run's inputs. It leaves out their folders, so two copies of a study share their keys."""
    return settings_hash(
        sorted((kind, PurePath(name).name, value) for kind, name, value in inputs.entries(reads))
    )


def make_row(
    job: Job,
    status: str,
    message: str,
    info: Any = None,
    series: Any = None,
    reads: Reads | None = None,
    **others: Any,
) -> RunRow:
    cell = job.cell
    return {
        **identity(job, reads or {}),
        "time_limit": cell.time_limit,
        "problem": cell.problem.name,
        "dataset": cell.dataset.label if cell.dataset else "synthetic",
        "stand_in": bool(cell.dataset and cell.dataset.stand_in),
        "method": cell.method.name,
        "seed": job.seed,
        "status": status,
        "message": message.encode(errors="replace").decode(),
        **others,
        "info": json.dumps(info or {}),
        "series": [
            {"name": name, "values": np.asarray(v, float).ravel()} for name, v in (series or {}).items()
        ],
        "machine": machine.hardware(),
        "host": platform.node(),
        "versions": machine.versions(),
        "finished": datetime.now(UTC),
    }
