"""Which stored runs may stand in one table.

They must have one version of each piece of code and of each input. Those of one case must also have the same
task, the same limits and the same seeds.
"""

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from mini_eg.harness import current, inputs
from mini_eg.harness.cell import TASK, Cell, settings_of

Place = tuple[str, str, str]
Row = dict[str, Any]

_OTHER_CODE = "its runs come from other code or other inputs than the rest"


@dataclass(eq=False)
class RunVersion:
    """What stored runs share if they differ only in their seeds and time limits. `row` is one of them.

    `cell` is the planned cell with its settings, and `in_place` the one that has its row of the table.
    """

    row: Row
    config: dict[str, Any]
    cell: Cell | None
    in_place: Cell | None

    @cached_property
    def place(self) -> Place:
        return self.cell.place if self.cell else (self.row["case"], self.row["method"], self.row["variant"])

    @cached_property
    def case(self) -> tuple[str, bool]:
        """A data set's stand-in has the label of the real one."""
        return self.place[0], self.row["stand_in"]

    def code(self) -> dict[Hashable, Any]:
        """A row up to 0.4.0 has a hash for the driver, for its problem and for its method, or none."""
        hashes = self.config.get("code", {})
        ours = hashes.get("mini_eg") or hashes.get("driver") or json.loads(self.row["versions"])["mini_eg"]
        found: dict[Hashable, Any] = {"mini_eg": ours}
        for part in ("problem", "method"):
            found[part, json.dumps(self.config[part])] = hashes.get(part), hashes.get(f"{part} files")
        for kind, name, value in inputs.entries(self.config.get("reads", {})):
            if kind not in inputs.VOLATILE and not inputs.is_of_a_batch_task(kind, name):
                found[kind, name] = value
        return found


class CompatibleRuns:
    """The runs that were admitted so far. An earlier one decides which later ones may join."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._planned = {(cell.case, _has_stand_in(cell)): cell for cell in reversed(cells)}
        self._code: dict[Hashable, Any] = {}
        self._protocols: dict[Hashable, Mapping[str, Any]] = {}
        self._time_limits: dict[Hashable, float | None] = {}
        self._settings: dict[Hashable, str] = {}
        self._admitted: set[RunVersion] = set()

    def keep_to_the_plan(self) -> None:
        """Each planned case then has the task and the limits of its config."""
        for case, cell in self._planned.items():
            self._protocols[case], self._time_limits[case] = _protocol_of(cell), cell.time_limit

    def try_to_admit(self, version: RunVersion, row: Row) -> str:
        """Returns the reason if the run cannot join."""
        limit = self._time_limits.get(version.case, row["time_limit"])
        limit = version.cell.time_limit if version.cell and row["is_planned"] else limit
        if not current.fits(limit, row["time_limit"], row["status"], row["info"]):
            return "its runs had another time limit than the rest"
        if version not in self._admitted and (reason := self._try_to_admit(version)):
            return reason
        self._time_limits.setdefault(version.case, limit)
        return ""

    def _try_to_admit(self, version: RunVersion) -> str:
        code, protocol, slot = version.code(), self._protocol(version), (version.place, version.case)
        if any(self._code.get(name, value) != value for name, value in code.items()):
            return _OTHER_CODE
        theirs = self._protocols.get(version.case, protocol)
        if differing := [name for name in protocol if protocol[name] != theirs[name]]:
            return f"its runs had another {' and '.join(differing)} than the rest"
        if self._settings.setdefault(slot, settings := settings_of(version.row["key"])) != settings:
            return "its runs had other options than its later ones"
        self._code |= code
        self._protocols[version.case] = protocol
        self._admitted.add(version)
        return ""

    def _protocol(self, version: RunVersion) -> Mapping[str, Any]:
        """The cells of a planned case stand together by their author's choice, even with different caps."""
        if version.cell:
            return _protocol_of(self._planned[version.case])
        protocol, planned = _protocol_in(version.config), version.in_place
        is_thinned = planned is not None and planned.is_cut_short and planned.max_iter == protocol["max_iter"]
        return protocol | {"max_iter": planned.full_max_iter} if planned and is_thinned else protocol


def _has_stand_in(cell: Cell) -> bool:
    return bool(cell.dataset and cell.dataset.stand_in)


def _protocol_of(cell: Cell) -> dict[str, Any]:
    return _protocol_in(json.loads(json.dumps(cell.config))) | {
        "max_iter": max(cell.max_iter, cell.full_max_iter)
    }


def _protocol_in(config: Mapping[str, Any]) -> dict[str, Any]:
    return {name: config.get(name) for name in (*TASK, "max_iter", "max_nfev", "from_arrays")}


@dataclass
class Seeds:
    """Those of one method's stored runs on a case. One that `thin` caps needs only its first `most`."""

    stored: set[int]
    planned: Sequence[int] | None
    is_reference: bool
    most: int | None = None

    def covers(self, wanted: set[int]) -> bool:
        return self.stored.issuperset(sorted(wanted)[: self.most])


def shared_seeds(methods: Sequence[Seeds], planned: set[int]) -> tuple[set[int], list[bool]]:
    """The seeds to show of one case, and whether each method is shown. The latest method comes first.

    They are the planned seeds if a planned method has them here, and otherwise those that the methods share.
    Any further seed is shown too, if every method that is shown has it.
    """
    here = [method for method in methods if not method.is_reference] or methods
    if any(method.planned is not None and method.stored.issuperset(method.planned) for method in here):
        wanted = planned
    else:
        whole = [method.stored for method in here if method.most is None] or [here[0].stored]
        wanted = set.intersection(*whole) or whole[0]
    is_shown = [method.covers(wanted) for method in methods]
    whole = [m.stored for m, shown in zip(methods, is_shown, strict=True) if shown and m.most is None]
    return wanted.union(set.intersection(*whole) if whole else ()), is_shown
