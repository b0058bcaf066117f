"""What a figure calls its methods, options and metrics."""

from collections.abc import Sequence

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample
from mini_eg.harness.label import Label, Word

_METRICS = {
    "residual": "Residual",
    "gap": "Gap",
    "mean_gap": "Gap at the mean",
    "distance": "Distance to solution",
    "mean_distance": "Distance of the mean",
    "itr": "Iterations",
    "nf": "Evaluations (NF)",
    "tcpu": "CPU seconds",
}
# Switches that would read badly as "with ..." and "no ...".
_ADJECTIVES = ("adaptive", "predictive")


def of_metric(metric: str, runs: Runs | None) -> str:
    usual = _METRICS.get(metric, metric)
    if runs is None:
        return usual
    # Mathematics later replaces the text that it was given for, so that text must stay as it is.
    name = runs.looks.metric_labels.get(metric, metric if metric in runs.looks.tex else usual)
    is_relative = any(metric in sample.minus_best for sample in runs.samples)
    return f"{name} (from the best)" if is_relative else name


def of_option(option: str) -> str:
    return option.replace("_", " ")


def of_method(sample: Sample) -> str:
    """The sample's label, with its variant in words: "EG (no line search)"."""
    return _with_variant(sample.method_label, sample.variant_label.words)


def of_sweep(sample: Sample, option: str) -> str:
    """The name of the curve that joins the samples which differ only in this option."""
    # An author may have named the method by the option too: "EG step=0.1" or "EG (step=0.1)".
    method = Label.written(sample.method_label).without([option])
    return _with_variant(method, [word for word in sample.variant_label.words if word.option != option])


def _with_variant(method: str, variant: Sequence[Word]) -> str:
    return f"{method} ({', '.join(map(_in_words, variant))})" if variant else method


def _in_words(word: Word) -> str:
    if not word.option:
        return word.text
    # The label of a run that no config lists any more has its values as text.
    option, value = of_option(word.option), str(word.value)
    if value == "True":
        return option if option in _ADJECTIVES else f"with {option}"
    if value == "False":
        return f"not {option}" if option in _ADJECTIVES else f"no {option}"
    return f"{option}={value}"
