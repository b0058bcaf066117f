"""The built-in methods, by name. Each family has its own module."""

import dataclasses
from importlib import import_module
from typing import Any

from mini_eg.errors import InputError, unknown_name
from mini_eg.method import Method

# Named by text, so that only the family in use is imported.
NAMES = {
    "auto": "auto.Auto",
    "newton": "auto.Newton",
    "eg": "extragradient.EG",
    "peg": "extragradient.PEG",
    "eg_plus": "extragradient.EGPlus",
    "greedy_mini_eg": "mini.GreedyMiniEG",
    "random_mini_eg": "mini.RandomMiniEG",
    "watchdog_max": "mini.WatchdogMax",
    "block_mini_eg": "block.BlockMiniEG",
    "double_mini_eg": "block.DoubleMiniEG",
    "hyperplane": "hyperplane.Hyperplane",
    "spectral_hyperplane": "hyperplane.Hyperplane",
    "hcgpm": "hyperplane.Hyperplane",
    "epm": "hyperplane.Hyperplane",
    "ihcgpm3": "hyperplane.Hyperplane",
    "eag_c": "anchored.EAGC",
    "eag_v": "anchored.EAGV",
    "feg": "anchored.FEG",
    "feg_a": "anchored.FEGA",
    "s_feg": "anchored.SFEG",
    "korpelevich": "projected.Korpelevich",
    "eg_anderson": "projected.EGAnderson",
    "anderson": "anderson.Anderson",
    "ipca": "contraction.IPCA",
    "ipa_l": "contraction.IPAL",
    "semismooth_newton": "newton.SemismoothNewton",
    "agraal": "agraal.AGRAAL",
    "fbf": "splitting.FBF",
    "forb": "splitting.FoRB",
    "arg": "single_call.ARG",
    "fast_ogda": "single_call.FastOGDA",
    "restarted_halpern": "halpern.RestartedHalpern",
    "flex": "flex.FLEX",
    "mirror_prox": "mirror_prox.MirrorProx",
    "ceg_plus": "weak_minty.CEGPlus",
    "sgda": "stochastic.SGDA",
    "seg": "stochastic.SEG",
    "speg": "stochastic.SPEG",
    "vr_eg": "stochastic.VREG",
    "regret_matching": "specialists.RegretMatching",
    "chambolle_pock": "specialists.ChambollePock",
}
# The options that tell apart the names of one class.
NAMED_OPTIONS = {
    "spectral_hyperplane": {"setting": "spectral"},
    "hcgpm": {"setting": "hcgpm"},
    "epm": {"setting": "epm"},
    "ihcgpm3": {"setting": "ihcgpm3"},
}


def method_class(name: Any) -> type[Method]:
    if not isinstance(name, str) or name not in NAMES:
        raise unknown_name("method", name, NAMES)
    module, _, attribute = NAMES[name].partition(".")
    return getattr(import_module(f"{__name__}.{module}"), attribute)


def _resolved(method: Any) -> Any:
    is_method = isinstance(method, Method) or (isinstance(method, type) and issubclass(method, Method))
    return method if is_method else method_class(method)


def option_names(method: str | Method | type[Method]) -> list[str]:
    given = _resolved(method)
    return [field.name for field in dataclasses.fields(given)] if dataclasses.is_dataclass(given) else []


def create(method: str | Method | type[Method], options: dict[str, Any]) -> Method:
    """The method that a name, a class or an instance stands for, with these options."""
    given, known = _resolved(method), option_names(method)
    for option in options:
        if option not in known:
            name = given.__name__ if isinstance(given, type) else type(given).__name__
            raise unknown_name(f"{name} option", option, known)
    if isinstance(method, str):
        options = NAMED_OPTIONS.get(method, {}) | options
    try:
        if isinstance(given, type):
            return given(**options)
        return dataclasses.replace(given, **options) if options else given
    except TypeError as error:
        raise InputError(str(error)) from error
