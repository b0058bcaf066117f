"""The keys of an experiment that say how its table and its figures should look."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from mini_eg import checks
from mini_eg.errors import InputError
from mini_eg.harness.cell import Cell
from mini_eg.harness.label import Label
from mini_eg.harness.plan.model import AXES, LONG, PROFILE, PROFILED, WIDE, Looks, View

KEYS = ("caption", "columns", "plots", "layout")
# What a table can show and a figure can draw, beside the metrics.
MEASURES = ("itr", "nf", "tcpu", "residual")
COLUMNS = (*MEASURES, "total", "setup_time", "median_itr", "solved", "trials", "step_rule", "anderson_steps")
_SCALES = ("linear", "log")
_AXIS_NAMED = {"nf": "nfev", "itr": "nit", "tcpu": "cpu_time", "time": "cpu_time"}
_MEASURE_NAMED = {"nfev": "nf", "nit": "itr", "cpu_time": "tcpu", "time": "tcpu"}


def looks_of(entry: Mapping[str, Any], metrics: Collection[str], options: Collection[str]) -> Looks:
    """`metrics` and `options` are those that the experiment has."""
    caption, columns, plots, layout = (entry.get(key) for key in KEYS)
    if not isinstance(caption, str | None):
        raise InputError(f"caption must be text, not {caption!r}.")
    return Looks(
        caption=caption or "",
        columns=tuple(dict.fromkeys(_measure("column", c, [*COLUMNS, *metrics]) for c in _listed(columns))),
        plots=None if plots is None else tuple(view_of(plot, metrics, options) for plot in _listed(plots)),
        layout=LONG if layout is None else checks.one_of("layout", str(layout), (LONG, WIDE)),
    )


def view_of(plot: Any, metrics: Collection[str], options: Collection[str]) -> View:
    if plot == PROFILE.metric:
        return PROFILE
    if not isinstance(plot, Mapping):
        raise InputError(f"A plot must be a mapping such as {{metric: gap, against: nit}}, not {plot!r}.")
    for key in plot:
        checks.one_of("key of a plot", key, View._fields)
    if "profile" in plot:
        return _profile_view(plot)
    against = str(plot.get("against") or "nfev")
    against = checks.one_of("against", _AXIS_NAMED.get(against, against), [*AXES, *options])
    metric = _measure("metric", plot.get("metric") or "residual", [*MEASURES, *metrics])
    if against in AXES and metric not in ("residual", *metrics):
        raise InputError(f"{metric} has one value for each run, so plot it against an option such as n.")
    xscale, yscale = (
        plot.get(key) and checks.one_of(key, plot[key], _SCALES) for key in ("xscale", "yscale")
    )
    return View(metric, against, xscale, yscale, tuple(map(str, _listed(plot.get("cases")))))


def _profile_view(plot: Mapping[str, Any]) -> View:
    if others := [key for key in plot if key not in ("profile", "cases")]:
        raise InputError(f"A plot with profile takes only cases beside it, not {', '.join(others)}.")
    cost = _measure("cost of a profile", str(plot["profile"]), PROFILED)
    return PROFILE._replace(profile=cost, cases=tuple(map(str, _listed(plot.get("cases")))))


def option_names(cells: Sequence[Cell]) -> set[str]:
    return {name for cell in cells for name in options_of(cell.case_label, cell.config)}


def options_of(case: Label, config: Mapping[str, Any]) -> dict[str, Any]:
    """A cell's options: its method's and its problem's, those in its case's label, and its limits."""
    limits = {name: config[name] for name in ("tol", "max_iter", "max_nfev") if name in config}
    return limits | case.options | config["method"]["options"] | config["problem"]["options"]


def _measure(what: str, name: Any, known: Collection[str]) -> str:
    if name not in known:
        name = _MEASURE_NAMED.get(str(name).casefold(), str(name).casefold())
    return checks.one_of(what, name, known)


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]
