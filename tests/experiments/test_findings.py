"""The papers' templates of findings: whole on the reference, and frank where a verdict has moved."""

import dataclasses
import re

import pytest
from altered_runs import (
    evidence_of,
    misprinted_scorecard,
    reference_runs,
    reference_scorecard,
    scaled,
    scorecard_of,
    scorecard_with_costs,
)
from command_line import ROOT
from mini_eg.experiments.both_papers import findings
from mini_eg.experiments.both_papers.facts import Facts

from mini_eg.verdicts.proportions import Proportion

REPRODUCES, MAIN_CLAIM = "Does it reproduce?", "Does its main claim hold?"
ADVICE = "What should I know before I use it?"


def passages(text):
    """Each as its topic and its words."""
    found = re.findall(r"^- \*\*(.+?)\*\* (.*(?:\n  .*)*)", text, re.MULTILINE)
    return [(topic, " ".join(body.split())) for topic, body in found]


def answers_to(question, card):
    """One for each paper."""
    return [body for topic, body in passages(card.opening) if topic == question]


def have_moved(question, card):
    return [findings.MOVED in answer for answer in answers_to(question, card)]


def test_no_passage_has_moved_on_the_reference():
    card = reference_scorecard()
    assert card.opening and findings.MOVED not in " ".join(f"{card.opening} {card.further}".split())


def test_no_passage_is_left_out_on_the_reference():
    card = reference_scorecard()
    templates = "".join(path.read_text("utf-8") for path in ROOT.glob("experiments/*/findings.md"))
    text = f"{card.opening}\n{card.further}"
    topics = re.findall(r'call finding\("(.+?)"\)', templates)
    assert topics and sorted(topic for topic, _ in passages(text)) == sorted(topics)
    rows = re.findall(r"^\| (?:Mini-Extragradient|EG-Anderson\(1\)) \|", text, re.MULTILINE)
    assert len(rows) == templates.count("call row()") > 0


def test_a_passage_says_so_when_its_verdict_is_changed():
    frames = reference_scorecard().frames
    claims = frames.claims.copy()
    claims.loc[claims["id"] == "beats_both", "verdict"] = "undecided"
    opening, _ = findings.written(
        Facts(evidence_of(reference_runs()), type(frames)(frames.published, claims))
    )
    ((topic, body),) = (passage for passage in passages(opening) if findings.MOVED in passage[1])
    assert topic == MAIN_CLAIM
    assert body.endswith(f"{findings.MOVED} its conclusion was “holds in part”, and is now “undecided”.")


@pytest.mark.parametrize("factor", [0.5, 2])
def test_doubled_or_halved_counts_move_whether_the_papers_reproduce(factor):
    assert have_moved(REPRODUCES, misprinted_scorecard(factor)) == [True, True]


def test_the_counts_of_one_method_move_only_its_paper():
    card = misprinted_scorecard(3, "anderson")
    assert have_moved(REPRODUCES, card) == [False, True]
    assert "Tables 5 and 6 reproduce was “yes”, and is now “no”" in answers_to(REPRODUCES, card)[1]


def test_the_main_claims_move_if_the_papers_methods_need_far_more():
    card = scorecard_with_costs(10_000)
    assert have_moved(MAIN_CLAIM, card) == [True, True]
    on_mini_eg, on_anderson = answers_to(MAIN_CLAIM, card)
    assert on_mini_eg.count("was “the leader”, and is now “the rival”") == 2
    assert "its conclusion was “holds in part”, and is now “does not hold”" in on_anderson


def test_the_advice_moves_with_its_runs():
    assert have_moved(ADVICE, scorecard_of(scaled(["eg_backtracked"], 1000, "nf"))) == [True, False]


@pytest.mark.parametrize("factor", [0.01, 1, 1.3, 10_000])
def test_the_sentences_are_short_and_whole_however_the_runs_fall(factor):
    card = reference_scorecard() if factor == 1 else scorecard_with_costs(factor)
    texts = card.frames.claims[["measured", "published", "times"]].to_numpy().ravel().tolist()
    answers = [body.partition(findings.MOVED)[0] for _, body in passages(card.opening)]
    assert len(answers) == 6
    assert max(map(len, texts + answers)) <= 300
    assert not re.findall(r"\b(?:nan|inf|None)\b", " ".join([*texts, card.opening, card.further]))


def test_the_findings_have_few_numbers():
    answers = " ".join(body for _, body in passages(reference_scorecard().opening))
    assert len(re.findall(r"\d+(?:\.\d+)?", answers)) <= 16


def test_a_small_mismatch_is_not_printed_as_none():
    class WithASmallMismatch(Facts):
        def mismatches(self):
            return [
                Proportion("anderson_table3", ("A", "B"), published=1.03, ours=1, places={}, chance=0.001)
            ]

    _, further = findings.written(
        WithASmallMismatch(evidence_of(reference_runs()), reference_scorecard().frames)
    )
    assert "A to B is 1.03× ours" in " ".join(further.split())


def test_the_findings_do_not_depend_on_the_order_of_a_config():
    def backwards(runs):
        claims = [
            {key: value[::-1] if isinstance(value, list) else value for key, value in claim.items()}
            for claim in runs.paper.claims[::-1]
        ]
        paper = dataclasses.replace(runs.paper, claims=claims)
        return dataclasses.replace(runs, paper=paper, expected_cells=runs.expected_cells[::-1])

    after = scorecard_of({name: backwards(runs) for name, runs in reference_runs().items()})
    assert (after.opening, after.further) == (reference_scorecard().opening, reference_scorecard().further)
