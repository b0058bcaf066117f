"""What a store holds, and the removal of the runs that are out of date."""

import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from mini_eg.harness import current, inputs
from mini_eg.harness.cell import settings_of
from mini_eg.harness.plan.model import Plan
from mini_eg.harness.store import COMPARE, Store
from mini_eg.report import output
from mini_eg.report.manifest import Manifest
from mini_eg.study.reports import Reports

CURRENT, OUTDATED, UNCHECKED = "Current", "Out of date", "Cannot check"


def _state(key: str, config: str) -> str:
    """An environment variable is a setting, which another shell may well give again."""
    if not current.has_our_code(key, json.loads(config)):
        return OUTDATED
    changes = current.changed_inputs(config)
    if any(not change.is_lost and change.kind != inputs.VARIABLES for change in changes):
        return OUTDATED
    return UNCHECKED if changes else CURRENT


@dataclass(frozen=True)
class Inventory:
    """A run is out of date if the code or a file behind it has changed. Other settings do not make it so."""

    out: Path

    @cached_property
    def rows(self) -> pd.DataFrame:
        rows = Store(self.out).read()
        configs = rows.drop_duplicates("key")[["key", "config"]].itertuples(index=False)
        by_key = {key: _state(key, text) for key, text in configs}
        states = rows["key"].map(by_key)
        states = states.mask((states == CURRENT) & (rows["command"] == COMPARE), UNCHECKED)
        return rows.assign(state=states, settings=[settings_of(key) for key in rows["key"]])

    @property
    def outdated(self) -> pd.DataFrame:
        return self.rows[self.rows["state"] == OUTDATED]

    def by_experiment(self) -> pd.DataFrame:
        groups = self.rows.groupby("experiment")
        counts = pd.crosstab(self.rows["experiment"], self.rows["state"])
        shown = [CURRENT, OUTDATED, *([UNCHECKED] if UNCHECKED in counts else [])]
        return pd.DataFrame(
            {
                "Runs": groups.size(),
                **counts.reindex(columns=shown, fill_value=0),
                "Methods": groups["method"].nunique(),
                "CPU (s)": groups["tcpu"].sum().round(1),
                "Latest (UTC)": groups["finished"].max().dt.strftime("%Y-%m-%d %H:%M"),
            }
        ).rename_axis("Experiment")

    @cached_property
    def outdated_sections(self) -> list[str]:
        """The names of the reports that show a run which is out of date and has not been computed again."""
        lost = set(self.outdated["settings"]) - set(self.rows.loc[self.rows["state"] != OUTDATED, "settings"])
        return [section.name for section in Manifest(self.out).experiments if lost & {*section.settings}]

    @property
    def outdated_files(self) -> list[Path]:
        """Their tables and figures. One that was edited since it was written is the user's, and stays."""
        ours = output.folder(self.out)
        return [self.out / file for name in self.outdated_sections for file in ours.files_of(name)]

    def prune(self, plan: Plan) -> None:
        """The plan says how to judge the papers again, if the page has them."""
        with (store := Store(self.out)).locked():
            withdrawn = self.outdated_sections
            store.remove(set(self.outdated["key"]))
            if withdrawn:
                reports = Reports(
                    replace(plan, profile=Manifest(self.out).profile or plan.profile), store, afresh=False
                )
                for name in withdrawn:
                    reports.manifest.withdraw(name)
                reports.write([])
                reports.write_the_page()
