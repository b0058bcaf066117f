"""The label of a case or of a method's variant. An author's text is parsed once, here, for its options."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

# A word, which may hold brackets of its own as in Anderson(1), or a bracket around several words.
_PIECE = re.compile(r"[^\s()]+(?:\([^\s()]*\)[^\s()]*)*|[()]")


class Word(NamedTuple):
    """A piece of a label. One such as n=100 states the `value` of an `option`."""

    text: str
    option: str = ""
    value: Any = None


@dataclass(frozen=True, eq=False)
class Label:
    text: str = ""
    words: tuple[Word, ...] = ()

    @classmethod
    def written(cls, text: str) -> "Label":
        """From an author's text, in which a word such as n=100 states an option."""
        words = []
        for piece in _PIECE.findall(text):
            name, _, value = piece.rstrip(",;").partition("=")
            words.append(Word(piece, name, value) if name and value else Word(piece))
        return cls(text, tuple(words))

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "Label":
        return cls._joined([Word(f"{name}={value}", name, value) for name, value in options.items()])

    @classmethod
    def _joined(cls, words: list[Word]) -> "Label":
        return cls(" ".join(word.text for word in words), tuple(words))

    def __add__(self, other: "Label") -> "Label":
        return Label(" ".join(filter(None, [self.text, other.text])), self.words + other.words)

    @property
    def options(self) -> dict[str, Any]:
        return {word.option: word.value for word in self.words if word.option}

    def without(self, options: Collection[str]) -> str:
        """Its text, less the words that state these options."""
        kept = [word for word in self.words if word.option not in options]
        if len(kept) == len(self.words):
            return self.text
        text = self._joined(kept).text.replace("( ", "(").replace(" )", ")")
        return re.sub(r" ?\(\)|[,;](?=\)|$)", "", text).strip()
