"""Drop the comments and docstrings of code and configs, since no search finds every name in free text.

Each line keeps its number, so that a refusal points at the line in the author's own file.
"""

import ast
import io
import re
import tokenize
from importlib.util import decode_source

import yaml

from mini_eg.errors import InputError
from mini_eg.study.bundle.giveaways import decoded


def dropped(place: str, content: bytes) -> bytes:
    """The Python or YAML file without them, in UTF-8."""
    try:
        if place.endswith(".py"):
            return _without_docstrings(_without_python_comments(decode_source(content)))
        return _without_yaml_comments(decoded(content)[0]).encode()
    except (SyntaxError, ValueError, tokenize.TokenError, yaml.YAMLError) as error:
        raise InputError(
            f"No bundle is written. The comments of {place} may hold names, and cannot be taken out: "
            f"{' '.join(str(error).split())}\nMend the file. If names may stay, add --keep-names."
        ) from None


def _without_python_comments(code: str) -> str:
    lines = code.split("\n")
    for token in tokenize.generate_tokens(io.StringIO(code).readline):
        if token.type == tokenize.COMMENT:
            row, column = token.start
            lines[row - 1] = lines[row - 1][:column].rstrip()
    return "\n".join(lines)


def _without_docstrings(code: str) -> bytes:
    """Each string that is a statement is emptied and not removed, because it may be all of a body."""
    # The parser counts columns in bytes.
    lines = code.encode().split(b"\n")
    statements = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Expr)]
    for node in sorted(statements, key=lambda node: (node.lineno, node.col_offset), reverse=True):
        if isinstance(node.value, ast.Constant) and isinstance(node.value.value, str):
            first, last = node.lineno - 1, (node.end_lineno or node.lineno) - 1
            empty = b'"""' + b"\n" * (last - first) + b'"""'
            emptied = lines[first][: node.col_offset] + empty + lines[last][node.end_col_offset :]
            lines[first : last + 1] = emptied.split(b"\n")
    return b"\n".join(lines)


def _without_yaml_comments(text: str) -> str:
    pieces, done = [], 0
    for scalar in _scalars(text):
        start, end = scalar.start_mark.index, scalar.end_mark.index
        if scalar.style in ("|", ">"):
            # The header line of a block may end in a comment.
            start += len(text[start:end].partition("\n")[0])
        pieces += [_uncommented(text[done:start]), text[start:end]]
        done = end
    left = "".join([*pieces, _uncommented(text[done:])])
    if [scalar.value for scalar in _scalars(left)] != [scalar.value for scalar in _scalars(text)]:
        raise ValueError("that would change one of its values.")
    return left


def _scalars(text: str) -> list[yaml.ScalarToken]:
    return [token for token in yaml.scan(text) if isinstance(token, yaml.ScalarToken)]


def _uncommented(between_scalars: str) -> str:
    return re.sub(r"[ \t]*#[^\r\n]*", "", between_scalars)
