"""What a figure calls its methods, options and metrics."""

import re

from mini_eg.frames.runs import Runs
from mini_eg.frames.sample import Sample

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
_SETTINGS = {
    "adaptive=True": "adaptive",
    "adaptive=False": "not adaptive",
    "predictive=True": "predictive",
    "predictive=False": "not predictive",
}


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


def of_method(sample: Sample, without: str = "") -> str:
    """Its label, with its variant in words: "EG (no line search)". `without` is an option to leave out."""
    if sample.label != f"{sample.method_label} ({sample.variant})":
        return sample.label
    # A value may hold spaces, so a setting ends only where the next begins.
    settings = re.split(r" (?=\w+=)", sample.variant)
    words = [_in_words(setting) for setting in settings if not setting.startswith(f"{without}=")]
    return f"{sample.method_label} ({', '.join(words)})" if words else sample.method_label


def _in_words(setting: str) -> str:
    if setting in _SETTINGS:
        return _SETTINGS[setting]
    option, equals, value = setting.partition("=")
    if value == "True":
        return f"with {of_option(option)}"
    if value == "False":
        return f"no {of_option(option)}"
    return of_option(option) + equals + value
