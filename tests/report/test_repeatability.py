"""A folder's counts and verdicts beside the reference's."""

import re

import pandas as pd

from mini_eg.frames.selection import select
from mini_eg.harness import reference
from mini_eg.report import repeatability
from mini_eg.verdicts.assessment import Assessment, assess
from mini_eg.verdicts.words import Verdict


def test_other_counts_are_put_down_to_the_processor_only_if_the_code_is_the_same():
    rows = reference.rows().query("experiment == 'anderson_table5'").copy()
    rows.loc[rows["method"] == "anderson", "itr"] *= 2

    def said(rows):
        samples = select(rows, (), {}, planned_only=False).samples
        (paragraph,) = repeatability.Counts.of(samples).paragraphs()
        return paragraph

    assert re.match(
        r"Every run of .*korpelevich.* Some runs of anderson differ.*processor.* 2.00 times", said(rows)
    )
    assert "code has changed" in said(rows.assign(key=rows["settings"] + "-other"))


def test_a_verdict_that_moves_is_named():
    def claims(*verdicts):
        parts = {"id": [*"aab"], "says": [*"AAB"], "verdict": verdicts, "is_weakest": [False, True, True]}
        return Assessment(assess().published, pd.DataFrame(parts).assign(experiment="e"))

    before = claims(Verdict.HOLDS, Verdict.HOLDS, Verdict.DOES_NOT_HOLD)
    assert "on none of the 2 claims" in repeatability.moved_verdicts(before, before)
    said = repeatability.moved_verdicts(
        claims(Verdict.UNDECIDED, Verdict.UNDECIDED, Verdict.DOES_NOT_HOLD), before
    )
    assert "on 1 of the 2 claims" in said and "“A” goes from “holds” to “undecided”" in said
