"""The ways in which a text credits a person whose name we do not know."""

import io
import re
import tokenize
from collections.abc import Iterator
from contextlib import suppress

_ROLE = "(?:author|maintainer|contributor|developer|affiliation|e-?mail)s?"
_AT, _DOT = r"(?:@|\s?[(\[]at[)\]]\s?)", r"(?:\.|\s?[(\[]dot[)\]]\s?)"
_FULL_NAME = r"[A-ZÀ-Þ][\w.'-]*\s+(?:(?:van|von|de|der)\s+)*[A-ZÀ-Þ]"
SIGNS = re.compile(
    rf"""
    # An e-mail address, also one that is spelt out. A capital alone before the sign is a matrix.
    \b(?:[\w.+-]{{2,}}|[a-z]) {_AT} (?!self\.|np\.) [\w-]{{2,}}
        (?:{_DOT}[\w-]+)* {_DOT} [A-Za-z]{{2,}}\b(?!\(|[.\[]\w)
    | __(?:{_ROLE}|credits|contact|copyright)__\s*[:=].*
    | ^\W* (?: (?i:(?:module|code)?{_ROLE})\s*[:=] | (?:Contact|Credits)\s*: | (?i:copyright)\b | © ).*
    | [@\\]author\b.*
    | ^\W* (?i:written|authored|maintained|coded)\ by\b(?!\ (?:mini.eg|hand|the|an?)\b).*
    | (?: ^\W*by | (?i:written|authored|maintained|coded|created|implemented|modified|edited)\ by )
        :?\ +{_FULL_NAME}.*
    """,
    re.VERBOSE,
)
# The last group that matches is the name of the account.
ACCOUNT = re.compile(
    r"""
    \b(?: github(?:usercontent)?\.com | gitlab\.[\w.-]+ | bitbucket\.org | codeberg\.org | orcid\.org
        | huggingface\.co(?:/datasets)? | linkedin\.com/in | sites\.google\.com/\w+ ) [/:] ([\w.-]+)
    | \b([\w-]+)\.git(?:hub|lab)\.io
    | ://\S+/~([\w.-]+)
    """,
    re.VERBOSE | re.IGNORECASE,
)
_PERSON = re.compile(r"[A-ZÀ-Þ][\w.'-]*(?: +(?:(?:van|von|de|der) +)*[A-ZÀ-Þ][\w.'-]*)+")


def people_in(text: str) -> Iterator[str]:
    """The full names in its bylines, which may follow code on their lines."""
    for line in re.split(r"[\n#]", text):
        if byline := SIGNS.search(line):
            yield from _PERSON.findall(byline[0])


def without_products(code: str) -> str:
    """Python with a space for each operator @, so that only a comment or a string can hold an address."""
    lines = code.split("\n")
    with suppress(tokenize.TokenError, SyntaxError, UnicodeError):
        for token in tokenize.generate_tokens(io.StringIO(code).readline):
            if token.exact_type == tokenize.AT:
                row, column = token.start
                lines[row - 1] = f"{lines[row - 1][:column]} {lines[row - 1][column + 1 :]}"
    return "\n".join(lines)
