"""The sentences that say what was measured for a part of a claim, and what the paper's own table gives."""

import math
from collections import Counter
from collections.abc import Sequence

from mini_eg.verdicts.claims.parts import Lead, Ratios
from mini_eg.verdicts.statistics import digits

_CASES_NAMED = 2
ONE_RUN = (
    "Its trials are all alike, so they count as one run, and show nothing of other starts or of another "
    "processor's rounding. Draw a start for each trial."
)


def lead_text(lead: Lead) -> str:
    """The ratio with its interval, and a sign if it is a bound."""
    signs = {(True, False): "≥ ", (False, True): "≤ ", (True, True): "≈ "}
    return signs.get((lead.may_be_higher, lead.may_be_lower), "") + digits.with_interval(lead.ratio)


def measured(part: Ratios) -> str:
    return " ".join(
        filter(None, [_effect_in_words(part), *remarks(part), part.their_work, part.why_work_cannot_judge])
    )


def remarks(part: Ratios) -> list[str]:
    """Sentences on the rows whose ratio does not tell all."""
    sentences = []
    for leader_wins_outright, side in ((False, "leader"), (True, "rival")):
        if cases := [lead.case for lead in part.leads if lead.leader_wins_outright is leader_wins_outright]:
            sentences.append(f"Most of the {side}'s runs broke off on {_named(cases)}.")
    if flawed := [lead for lead in part.leads if lead.leaders_flaw and lead.leader_wins_outright is None]:
        where = _named([lead.case for lead in flawed])
        sentences.append(f"Runs of the leader {flawed[0].leaders_flaw} on {where}, which confirms no lead.")
    if level := [lead.case for lead in part.leads if lead.is_level]:
        limit = "the clock" if part.subject and part.subject.measure == "tcpu" else "the tolerance"
        sentences.append(f"Both converge on {_named(level)}, and tie as far as {limit} can tell.")
    if labels := dict.fromkeys(label for lead in part.leads for label in lead.beyond_nf):
        sentences.append(f"NF leaves out the Newton solves of {', '.join(labels)}.")
    if part.solved_at_start:
        sentences.append(f"The start is already a solution on {_named(part.solved_at_start)}.")
    if any(lead.is_one_run for lead in part.leads):
        sentences.append(ONE_RUN)
    return sentences


def _effect_in_words(part: Ratios) -> str:
    text = lead_text(part.effect)
    if len(part.checks) == 1:
        return f"{text}."
    outcomes = Counter(check.is_true for check in part.checks)
    names = {True: "true", None: "open", False: "false"}
    tally = ", ".join(f"{word} in {outcomes[key]}" for key, word in names.items() if outcomes[key])
    text = f"{text} over {len(part.checks)} rows: {tally}"
    if outcomes[False]:
        return f"{text} ({_named([check.case for check in part.checks if check.is_true is False])})."
    leaning = [
        row.case for row in part.leads if row.ratio.interval()[1] < part.lowest and not row.may_be_higher
    ]
    return f"{text}. Leaning against it: {_named(leaning)}." if leaning else f"{text}."


def published_figure(part: Ratios) -> str:
    """One that the paper prints is quoted with all its digits."""
    if len(part.leads) == 1 and part.leads[0].is_quoted:
        return f"{part.leads[0].published.value:g}×"
    return f"{digits.figure(part.effect.published.value)}×"


def published(part: Ratios) -> str:
    if math.isnan(part.effect.published.value):
        return ""
    text = published_figure(part) + (" in time" if part.is_about_time else "")
    if not part.contradicted:
        return f"{text}."
    if len(part.leads) == 1:
        return f"{text}, which goes against the claim."
    return f"{text} on average, but it goes against the claim on {_named(part.contradicted)}."


def _named(cases: Sequence[str]) -> str:
    names = list(dict.fromkeys(cases))
    more = len(names) - _CASES_NAMED
    return "; ".join(names[:_CASES_NAMED]) + (f"; and {more} more" if more > 0 else "")
