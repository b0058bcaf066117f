"""What a folder's reports last showed, so that a command draws only those that have changed."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from mini_eg.harness.files import write_atomically
from mini_eg.harness.ownership import digest_of
from mini_eg.report import output
from mini_eg.report.draft import Block


@dataclass
class Section:
    """All that the page and the terminal show of one experiment, or of the verdicts on the papers."""

    name: str
    title: str = ""
    part: str = ""
    position: float = 0
    # A hash of all that it was made from, and one of each file that it then had.
    stamp: str = ""
    files: dict[str, str] = field(default_factory=dict)
    # Whether the experiment is a user's, and whether it has a method of theirs.
    is_users: bool = False
    has_users_methods: bool = False
    # The blocks on its runs, and those on its claims and on its published numbers.
    blocks: list[Block] = field(default_factory=list)
    on_claims: list[Block] = field(default_factory=list)
    on_numbers: list[Block] = field(default_factory=list)
    pictures: dict[str, str] = field(default_factory=dict)
    # Its rows of the scorecard, and of the table of iteration counts.
    claims: list[dict[str, Any]] = field(default_factory=list)
    counts: list[dict[str, Any]] = field(default_factory=list)
    # In Markdown: the findings that open the page, and those that follow the claims.
    opening: str = ""
    further: str = ""
    # Sentences. The page shows the `notes` where no table has them.
    notes: list[str] = field(default_factory=list)
    # Those of the notes that the terminal prints too: the stopping rule, and the runs that are unsolved.
    chief_notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    verdicts: list[str] = field(default_factory=list)
    against_reference: list[str] = field(default_factory=list)
    # Which runs it shows.
    runs: int = 0
    settings: list[str] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)
    machines: list[str] = field(default_factory=list)
    versions: list[str] = field(default_factory=list)

    @property
    def all_blocks(self) -> list[Block]:
        return [*self.blocks, *self.on_claims, *self.on_numbers]


class Manifest:
    """One that is missing or damaged is empty, since all of it can be made again."""

    def __init__(self, out: Path) -> None:
        self.out, self._path = out, out / "results" / ".manifest.json"
        self.profile: str | None = None
        self.sections: dict[str, Section] = {}
        try:
            kept = json.loads(self._path.read_bytes())
            self.sections = {fields["name"]: Section(**fields) for fields in kept["sections"]}
            self.profile = kept["profile"]
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            pass

    def save(self, profile: str) -> None:
        sections = [vars(section) for section in self.sections.values()]
        write_atomically(self._path, json.dumps({"profile": profile, "sections": sections}, default=_plain))

    def fresh(self, name: str, stamp: str) -> Section | None:
        """The section, if it has this stamp and all its files are as it wrote them."""
        section = self.sections.get(name)
        if section is None or section.stamp != stamp:
            return None
        return section if section.files == self.digests(name) else None

    def digests(self, name: str) -> dict[str, str]:
        """Of a section's files. `Study.save`, or a command that was killed, may have written others since."""
        files = output.folder(self.out).files_of(name)
        return {file: digest_of((self.out / file).read_bytes()) for file in files}

    def withdraw(self, name: str) -> dict[str, str]:
        """Remove a section and its files. By file, returns why any was left as it was."""
        self.sections.pop(name, None)
        return output.folder(self.out).write(name, {})

    @property
    def experiments(self) -> list[Section]:
        """In the order of the page."""
        found = (section for name, section in self.sections.items() if name != output.PAPERS)
        return sorted(found, key=lambda section: (section.position, section.name))


def _plain(value: Any) -> Any:
    """A user's report may put NumPy's scalars, or anything else, into a `Claim` or a `Comparison`."""
    return value.item() if isinstance(value, np.generic) else str(value)
