"""What the names in a paper's table mean: the user's `rename`, our own names, then the field's."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from mini_eg.errors import DataError
from mini_eg.verdicts import selection
from mini_eg.verdicts.measures import OWN_COUNT, SIZE, STORED
from mini_eg.verdicts.published.latex import without_markup
from mini_eg.verdicts.published.table import OTHER_NUMBERS
from mini_eg.verdicts.starts import START

METHOD = "method"
NOTES = ("inferred", "remark")

# Each is matched in lower case, and without spaces, dots, hyphens and underscores.
_USUAL_HEADINGS = {
    METHOD: r"methods|(algorithm|solver)s?|algo?",
    "itr": r"(#|n|noof|numberof)?(it|itr|iter|iteration)s?|ni|noi",
    "nf": r"#?(nf|nfe|nfev|nfeval|fe|feval|fval|fevals|(function)?evaluations)",
    "tcpu": r"(t?cpu|(cpu|run)?time|sec|seconds)([(\[](s|sec|secs|seconds)[)\]])?",
    "residual": r"norm|res|fnorm|normf|(‖|∥|\|\|?)f[*k]?(\(x[*k]?\))?(‖|∥|\|\|?)2?",
    SIZE: r"dim|dimensions?(\(n\))?",
    START: r"x0|(initial|starting)(point|guess)s?|inits?|ip",
    "problem": r"prob|problems",
    "remark": r"remarks|notes?|comments?",
}


class Vocabulary:
    """`options` and `metrics` are the experiment's. `cells` has the measures under a method's name."""

    def __init__(
        self,
        options: Collection[str],
        metrics: Collection[str],
        rename: Mapping[Any, Any],
        cells: Sequence[str],
    ) -> None:
        self.options, self.measures = options, (*STORED, *metrics)
        self._names = (METHOD, *NOTES, *self.measures, *options, *OTHER_NUMBERS)
        self._rename = {_tidy(str(old)): None if new is None else str(new) for old, new in rename.items()}
        self._rename_in_any_case = {old.casefold(): new for old, new in self._rename.items()}
        self.cells = tuple(self._known(name) or name for name in cells)
        for name in self.cells:
            if not self.is_number(name) and self.renamed(name) is not None:
                raise DataError(f"cells has {name!r}, which is none of {', '.join(self.measures)}.")

    def renamed(self, text: str) -> str | None:
        """None if what goes by this name is to be passed over."""
        name = _tidy(text)
        return self._rename.get(name, self._rename_in_any_case.get(name.casefold(), name))

    def value_of(self, option: str, cell: str) -> str | None:
        """The cell, renamed. An entry such as `model=1` holds for that column alone."""
        qualified = _tidy(f"{option}={cell}")
        renamed = self.renamed(qualified)
        return self.renamed(cell) if renamed == qualified else renamed

    def meaning(self, heading: str) -> str | None:
        """Our name for a heading, or None if it has none."""
        return self._known(self.renamed(heading) or "")

    def _known(self, name: str) -> str | None:
        if name.casefold().startswith(OWN_COUNT):
            return OWN_COUNT + name[len(OWN_COUNT) :]
        # Papers write "Gap." and "Tcpu (s)".
        bare = re.sub(r"\.$|\s*\((s|sec\.?)\)$", "", name)
        if ours := selection.spelled(name, self._names) or selection.spelled(bare, self._names):
            return ours
        squeezed = re.sub(r"[\s._^-]", "", name.casefold()).translate(str.maketrans("₀₂ₖ∗", "02k*"))
        usual = (ours for ours, pattern in _USUAL_HEADINGS.items() if re.fullmatch(pattern, squeezed))
        return next((ours for ours in usual if ours in self._names), None)

    def is_number(self, name: str | None) -> bool:
        """Whether the name is that of a measure, or of another number that a row may have."""
        return name is not None and (name in (*self.measures, *OTHER_NUMBERS) or name.startswith(OWN_COUNT))

    def numbers_under(self, heading: str) -> tuple[str | None, ...]:
        """What a heading such as Itr or Itr/NF/Tcpu says that its cells hold. None is a part to pass over."""
        if self.is_number(name := self.meaning(heading)):
            return (name,)
        parts = (self.renamed(heading) or "").split("/")
        names = [self.meaning(part) for part in parts]
        are_known = (self.is_number(self.meaning(part)) or self.renamed(part) is None for part in parts)
        return tuple(names) if any(names) and all(are_known) else ()

    def case_named(self, heading: str) -> str | None:
        """A heading such as "Example 1, x0 = 5", renamed as a whole or else part by part."""
        if (whole := self.renamed(heading)) != _tidy(heading):
            return whole
        parts = []
        for name, value in selection.parts_of_label(whole):
            option = self.meaning(name) or name
            renamed = self.value_of(option, value)
            if renamed is None:
                return None
            parts.append((option, renamed))
        if parts == selection.parts_of_label(whole):
            return whole
        return ", ".join(f"{name} = {value}" if name else value for name, value in parts)


def _tidy(text: str) -> str:
    return " ".join(without_markup(text).split())
