r"""The keys of a config that hold text for the reader, such as `title: No` or `tex: ${\alpha}$`.

YAML would read the first as false, and OmegaConf would take the second for a lookup.
"""

import re
from collections.abc import Collection

import yaml
from omegaconf import OmegaConf

# An experiment's keys may also stand in the block of a profile.
_PROFILE = r"((?!(cases|method_options|tune|thin|published)\.)[^.]+\.)?"
# By group, the dotted paths of those keys, without the indices of lists.
_TEXT_PATHS = {
    "method": "label|tex",
    "problem": "label|tex",
    "experiment": _PROFILE
    + r"(title|part|caption|plots\.cases|labels\.[^.]+|(labels\.[^.]+|cases|(cases\.)?metrics)\.(label|tex)"
    + r"|claims\.(parts\.)?(id|says|where|note|label))",
}
_STRING, _NULL, _MERGE = (f"tag:yaml.org,2002:{kind}" for kind in ("str", "null", "merge"))
_OPENING = re.compile(r"(?P<backslashes>\\*)\$\{(?=\s*(?P<name>[\w.-]*)(?P<next>.?))")
_HYDRAS_RESOLVERS = ("hydra", "now", "python_version")


def is_text(group: str, path: str) -> bool:
    return group in _TEXT_PATHS and re.fullmatch(_TEXT_PATHS[group], path) is not None


def as_typed(node: yaml.Node, group: str, roots: Collection[str], path: str = "") -> yaml.Node:
    """The node with each text as it was typed. `roots` are the keys at which a lookup can start."""
    if isinstance(node, yaml.SequenceNode):
        items = [as_typed(item, group, roots, path) for item in node.value]
        return yaml.SequenceNode(node.tag, items, node.start_mark, node.end_mark)
    if isinstance(node, yaml.MappingNode):
        pairs = []
        for key, value in node.value:
            inner = path if key.tag == _MERGE else f"{path}.{key.value}".removeprefix(".")
            pairs.append((key, as_typed(value, group, roots, inner)))
        return yaml.MappingNode(node.tag, pairs, node.start_mark, node.end_mark)
    if node.tag == _NULL or not is_text(group, path):
        return node
    return yaml.ScalarNode(_STRING, with_mathematics_escaped(node.value, roots), style='"')


def with_mathematics_escaped(text: str, roots: Collection[str]) -> str:
    """Escape each `${` that names no key or resolver. A misspelt lookup is left to raise its error."""

    def escaped(match: re.Match[str]) -> str:
        name = match["name"]
        if match["next"] == ":":
            is_known = name in _HYDRAS_RESOLVERS or OmegaConf.has_resolver(name)
        else:
            is_known = name.partition(".")[0] in roots or name.startswith(".") or match["next"] == "$"
        is_misspelt = name != "" and "$" not in text[match.end() :].replace("${", "")
        is_escaped = len(match["backslashes"]) % 2 == 1
        return match[0] if is_known or is_misspelt or is_escaped else 2 * match["backslashes"] + r"\${"

    return _OPENING.sub(escaped, text)
