"""Runs that serve an experiment without being in its table are stored under its name and an ending."""

import pandas as pd

TUNING, NUDGED = ":tuning", ":nudged"
ENDINGS = (TUNING, NUDGED)


def names_of(experiment: str) -> list[str]:
    """All those under which its runs are stored."""
    return [experiment, *(experiment + ending for ending in ENDINGS)]


def experiments_in(rows: pd.DataFrame) -> set[str]:
    return {name.removesuffix(TUNING).removesuffix(NUDGED) for name in rows["experiment"].unique()}
