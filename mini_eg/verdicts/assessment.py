"""All the verdicts on one experiment, as two frames."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any, NamedTuple

import pandas as pd

from mini_eg.verdicts import numbers
from mini_eg.verdicts.claims import judging
from mini_eg.verdicts.evidence import Evidence


class Assessment(NamedTuple):
    """`published` has a row for each `numbers.Number`, and `claims` one for each `judging.JudgedPart`."""

    published: pd.DataFrame
    claims: pd.DataFrame


def assess(*experiments: Evidence) -> Assessment:
    return Assessment(
        _frame(numbers.Number, (row for each in experiments for row in numbers.judge_all(each))),
        _frame(judging.JudgedPart, (row for each in experiments for row in judging.judge_all(each))),
    )


def _frame(kind: Any, rows: Iterable[Any]) -> pd.DataFrame:
    frame = pd.DataFrame([vars(row) for row in rows], columns=[field.name for field in fields(kind)])
    # An empty frame must still take a flag's column as a mask.
    return frame.astype(
        {field.name: field.type for field in fields(kind) if field.type in (bool, int, float)}
    )
