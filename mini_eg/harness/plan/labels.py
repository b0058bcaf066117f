"""What an experiment calls its methods, problems and metrics, in plain text and in mathematics."""

from collections.abc import Iterator
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness.plan.entries import Config, as_list, mapping
from mini_eg.harness.plan.settings import metric_entries

TEX = "tex"


def of_method(config: Config, experiment: Config, name: str) -> str:
    return _label(_method_entry(config, experiment, name), name)


def of_metrics(config: Config, experiment: Config) -> dict[str, str]:
    return {word: _label(entry, word) for word, entry in _metrics(config, experiment) if "label" in entry}


def _label(entry: Config, name: str) -> str:
    return name if entry.get("label") is None else str(entry["label"])


def mathematics(config: Config, experiment: Config, methods: set[str], problems: set[str]) -> dict[str, str]:
    """The LaTeX for each label of these methods and problems, and of the experiment's cases and metrics."""
    labelled = _labelled_entries(config, experiment, methods, problems)
    entries = [(name, entry) for name, entry in labelled if TEX in entry]
    entries += [(word, entry) for word, entry in _metrics(config, experiment) if TEX in entry]
    found: dict[str, set[str]] = {}
    for name, entry in entries:
        if entry[TEX] is not None:
            found.setdefault(_label(entry, name), set()).add(as_tex(name, entry[TEX]))
    # A label that would stand for two formulas stays plain text.
    return {label: texts.pop() for label, texts in found.items() if label and len(texts) == 1}


def _labelled_entries(
    config: Config, experiment: Config, methods: set[str], problems: set[str]
) -> Iterator[tuple[str, Config]]:
    """The name and entry of each method and problem, and of each problem as a case relabels it."""
    for name in sorted(methods):
        yield name, _method_entry(config, experiment, name)
    for name in sorted(problems):
        yield name, config["problem"][name]
    for case in _cases(experiment):
        for name in problems.intersection(as_list(case.get("problem"))):
            yield name, _relabelled(config["problem"][name], case)


def as_tex(owner: str, tex: Any) -> str:
    """The checked LaTeX of a label. Text with no dollar sign is all mathematics."""
    if not isinstance(tex, str) or not _is_balanced(tex):
        raise InputError(f"The tex of {owner} must be text whose $ signs and braces pair up, not {tex!r}.")
    return tex if "$" in tex else f"${tex}$"


def _is_balanced(tex: str) -> bool:
    bare = tex.replace(r"\{", "").replace(r"\}", "").replace(r"\$", "")
    return bare.count("{") == bare.count("}") and bare.count("$") % 2 == 0


def _method_entry(config: Config, experiment: Config, name: str) -> Config:
    given = mapping("labels", experiment.get("labels")).get(name, {})
    if not isinstance(given, dict):
        given = {"label": given}
    for key in given:
        checks.one_of(f"key of labels.{name}", key, ("label", TEX))
    return _relabelled(config["method"][name], {key: text for key, text in given.items() if text is not None})


def _relabelled(entry: Config, given: Config) -> Config:
    """The entry with the given label and tex. A new label drops the tex of the old one."""
    kept = {key: value for key, value in entry.items() if key != TEX or "label" not in given}
    return kept | {key: given[key] for key in ("label", TEX) if key in given}


def _cases(experiment: Config) -> list[Config]:
    return [case for case in as_list(experiment.get("cases")) if isinstance(case, dict)]


def _metrics(config: Config, experiment: Config) -> Iterator[tuple[str, Config]]:
    for level in (experiment, *_cases(experiment), config):
        # A metric that is listed by its bare name has no label.
        listed = [item for item in as_list(level.get("metrics")) if isinstance(item, dict)]
        yield from metric_entries(listed).items()
