"""The verdict on one part of a claim, from its rows."""

import numpy as np
import pytest
import scipy.stats
from simulated import noisy, seeded

from mini_eg.verdicts.claims import parts, rules
from mini_eg.verdicts.claims.parts import Lead, Ratios
from mini_eg.verdicts.statistics import estimates
from mini_eg.verdicts.statistics.estimates import Estimate
from mini_eg.verdicts.words import (
    CONTRADICTED,
    FALSE_IN_SOME_CASES,
    IN_EVERY_CASE,
    NEAR_TIE,
    NEEDS_A_CLOCK,
    ON_AVERAGE,
    PARTLY_CONTRADICTED,
    REFUTED,
    TOO_CLOSE,
)


def rows(*ratios, deviation=0.02, published=np.nan, half_unit=0.0, **options):
    options["published"] = Estimate.printed(published, half_unit)
    return [Lead(str(i), noisy(ratio, deviation, seed=i), **options) for i, ratio in enumerate(ratios)]


@pytest.mark.parametrize(
    ("part", "ruling"),
    [
        (Ratios("", rows(2, 3)), IN_EVERY_CASE),
        (Ratios("", rows(1.1)), IN_EVERY_CASE),
        (Ratios("", rows(1.1), band=rules.WORK_TIE), NEAR_TIE),
        (Ratios("", rows(*[2] * 54, 1, 1)), ON_AVERAGE),
        (Ratios("", rows(2, 2, 0.5)), FALSE_IN_SOME_CASES),
        (Ratios("", rows(*[0.95] * 20, deviation=0.03)), REFUTED),
        (Ratios("", rows(1.1, deviation=0.5)), TOO_CLOSE),
        (Ratios("", rows(12), lowest=13), REFUTED),
        (Ratios("", rows(14), lowest=13), IN_EVERY_CASE),
        (Ratios("", rows(12.8, published=13.6), lowest=13), TOO_CLOSE),
        (Ratios("", rows(12.8, published=9.3), lowest=13), CONTRADICTED),
        (Ratios("", rows(13.2, published=13, half_unit=0.5), lowest=13.3), TOO_CLOSE),
        (Ratios("", rows(3, may_be_lower=True)), TOO_CLOSE),
        (Ratios("", rows(3), lowest=1.6, highest=2.5), REFUTED),
        (Ratios("", rows(1), why_work_cannot_judge="Both count alike."), NEEDS_A_CLOCK),
        (Ratios("", rows(11, published=13.5), lowest=13, is_about_time=True), NEEDS_A_CLOCK),
        (Ratios("", rows(11, published=9.3), lowest=13, is_about_time=True), REFUTED),
        (Ratios("", rows(0.5, published=2), is_about_time=True), NEEDS_A_CLOCK),
        (Ratios("", rows(1.5, published=0.86), is_about_time=True), CONTRADICTED),
        (
            Ratios("", rows(2, 2, published=2) + rows(2, published=0.9), is_about_time=True),
            PARTLY_CONTRADICTED,
        ),
        (Ratios("", rows(1.14, deviation=0, is_one_run=True)), NEAR_TIE),
        (Ratios("", rows(1.14, deviation=0, is_one_run=True), lowest=1.05), TOO_CLOSE),
        (Ratios("", rows(0.95, deviation=0, is_one_run=True)), NEAR_TIE),
        (Ratios("", rows(2, deviation=0, is_one_run=True)), IN_EVERY_CASE),
        (Ratios("", rows(9, leader_wins_outright=False)), REFUTED),
    ],
)
def test_a_part_gets_its_verdict(part, ruling):
    assert part.ruling == ruling


def test_a_pooled_interval_is_students_over_the_seeds():
    cases = np.random.default_rng(8).normal(1, 0.3, (4, 7))
    pooled = parts.pooled([Lead("", estimates.typical(seeded(np.exp(logs)))) for logs in cases])
    expected = scipy.stats.ttest_1samp(cases.mean(axis=0), 0).confidence_interval(0.9)
    assert np.log(pooled.ratio.interval()) == pytest.approx(expected)
