"""Whether stored runs come from today's code, and if not, what has changed."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import mini_eg
from mini_eg.errors import InputError
from mini_eg.harness import targets
from mini_eg.harness.cell import NOT_SETTINGS, Cell, Part, Version


def is_current(key: str, config: Mapping[str, Any]) -> bool | None:
    """Of a stored row. None if its code or its input files cannot be found from here."""
    try:
        problem, method = (
            Part(config[kind]["name"], target, config[kind]["options"])
            for kind, target in zip(("problem", "method"), config["targets"], strict=True)
        )
        for target in (problem.target, method.target, *(m for m in config.get("metrics", ()) if "." in m)):
            targets.resolve(target)
        today = Version.of(problem, method, config.get("metrics", ()), config["dataset"] is not None)
    except (InputError, KeyError):
        return None
    if today.digest == key.partition("-")[2]:
        return True
    then = config.get("code", {})
    has_lost_files = any(
        len(today.parts[k]) < len(then.get(k, ())) for k in ("problem files", "method files")
    )
    return None if has_lost_files else False


def why_recomputed(cell: Cell, row: Mapping[str, Any]) -> str:
    """What sets the cell apart from a stored row that stands in its place."""
    if row["key"] == cell.key:
        return {"time_limit": "the time limit is longer", "skipped": "a library was missing"}.get(
            row["status"], "the last attempt ended in an error"
        )
    config = json.loads(row["config"])
    reasons = [*_changed_settings(config, json.loads(json.dumps(cell.config)))]
    if row["key"].partition("-")[2] != cell.code:
        reasons += _changed_code(cell, config.get("code"), json.loads(row["versions"]).get("mini_eg"))
    return " and ".join(reasons)


def _changed_settings(then: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    for name in {**then, **now}:
        old, new = then.get(name), now.get(name)
        if name in NOT_SETTINGS or old == new:
            continue
        if name == "dataset":
            yield "the data set has changed"
        elif isinstance(old, dict) and isinstance(new, dict):
            yield from _changed_settings(old, new)
        else:
            yield f"{name} was {'not set' if old is None else old} and is {'not set' if new is None else new}"


def _changed_code(cell: Cell, then: Mapping[str, Any] | None, release: str | None) -> list[str]:
    if release != mini_eg.__version__:
        return [f"mini_eg was {release} and is {mini_eg.__version__}"]
    words = {
        "driver": "mini_eg's own code",
        "reader": "mini_eg's own code",
        "problem": f"the code of the problem {cell.problem.name}",
        "method": f"the code of the method {cell.method.name}",
        "metrics": "the code of a metric",
        "problem files": f"a file that the problem {cell.problem.name} reads",
        "method files": f"a file that the method {cell.method.name} reads",
    }
    changed = [words[k] for k, now in cell.version.parts.items() if then and then.get(k) != now]
    return [f"{what} has changed" for what in dict.fromkeys(changed or ["the code"])]
