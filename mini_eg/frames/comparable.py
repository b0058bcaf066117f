"""Which runs can be set side by side on which measure."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.cell import SIGNATURE, SOLVED_AT_START

TIMES = ("tcpu", "total")
# A method's own counts of work that NF does not see.
BEYOND_NF = ("newton_steps", "factorisations", "library_solves")


def clock(runs: Runs) -> str:
    return "total" if any(sample.clock == "total" for sample in runs.samples) else "tcpu"


def has_run(sample: Sample) -> bool:
    """Whether the method took the problem."""
    return sample.unconverged["skipped"] < sample.trials


def are_timed(samples: Iterable[Sample]) -> bool:
    """Whether each of them that finished a run has its times. Those of another machine are dropped."""
    return all(sample.measured("tcpu").size or not sample.measured("itr").size for sample in samples)


def beyond_nf(samples: Iterable[Sample]) -> list[str]:
    """The labels of the methods whose NF leaves out work: Newton solves, or a library's use of the arrays."""

    def hides_work(sample: Sample) -> bool:
        has_an_answer = sample.measured("residual").size > 0 and sample.config.get("max_iter") != 0
        # A user's method may also end with no evaluation because it gave up, or began at a solution.
        has_worked = not sample.is_users or (sample["itr"][sample["status"] == "converged"] > 0).any()
        reads_arrays = has_an_answer and has_worked and sample.mean("nf") == 0
        return reads_arrays or any(sample.infos(name).any() for name in BEYOND_NF)

    return list(dict.fromkeys(sample.label for sample in samples if hides_work(sample)))


def on(column: str, samples: Sequence[Sample]) -> list[Sample]:
    """Those that can be compared on this column. In time that is all of them or none."""
    if column in TIMES and not are_timed(samples):
        return []
    left_out = beyond_nf(samples) if column == "nf" else []
    return [sample for sample in samples if has_run(sample) and sample.label not in left_out]


def on_shared_seeds(samples: Sequence[Sample], column: str = "") -> list[Sample]:
    """Each with only the seeds on which they all ran, and failed or have a value in this column."""

    def seeds(sample: Sample) -> set[int]:
        is_known = sample["status"] != "skipped"
        if column:
            is_known &= sample.counts_as_worst(column) | ~np.isnan(sample[column].astype(float))
        return set(sample["seed"][is_known])

    shared = set.intersection(*map(seeds, samples))
    return [sample.only(np.array([seed in shared for seed in sample["seed"]], bool)) for sample in samples]


def have_the_same_seeds(samples: Iterable[Sample]) -> bool:
    return len({tuple(sample["seed"]) for sample in samples if has_run(sample)}) < 2


def starts_solved(samples: Iterable[Sample]) -> bool:
    """Whether, in some trial of this case, the start already met the tolerance."""
    return any(sample.fact(SOLVED_AT_START).any() for sample in samples)


def met_different_instances(samples: Iterable[Sample]) -> bool:
    signatures: dict[tuple[str, int], float] = {}
    for sample in (sample for sample in samples if sample.is_current):
        for seed, value in zip(sample["seed"], sample.fact(SIGNATURE, math.nan), strict=True):
            if math.isfinite(value):
                first = signatures.setdefault((repr(sample.options), seed), value)
                if not math.isclose(first, value, rel_tol=1e-6):
                    return True
    return False


def can_have_a_winner(samples: Sequence[Sample]) -> bool:
    """Whether these methods of one case met the same task, on some seed, and had something to solve."""
    if not samples or starts_solved(samples) or met_different_instances(samples):
        return False
    return on_shared_seeds(samples)[0].trials > 0


def nf_note(samples: Iterable[Sample]) -> list[str]:
    names = ", ".join(beyond_nf(samples))
    return (
        [f"NF leaves out the Newton solves or library calls of {names}; the times do not."] if names else []
    )


def not_drawn_by_nf(samples: Iterable[Sample]) -> str:
    """A sentence for a caption, if a figure of evaluations has to leave methods out."""
    if not (names := ", ".join(beyond_nf(samples))):
        return ""
    return f"Not drawn by evaluations, which leave out their Newton solves or library calls: {names}."
