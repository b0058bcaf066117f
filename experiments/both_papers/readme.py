"""Rewrite the findings in a README from the reference runs: `python -m` this module, with the file's path."""

import re
import sys
from pathlib import Path

from mini_eg.frames import sampling
from mini_eg.harness import reference
from mini_eg.harness.files import write_atomically

from . import scorecard

START, END = "<!-- findings -->", "<!-- /findings -->"


def with_findings(text: str) -> str:
    """The text, with what lies between the two markers replaced."""
    if not (block := re.search(f"{START}.*?{END}", text, re.DOTALL)):
        raise ValueError(f"The README needs the markers {START} and {END}.")
    no_local_runs = reference.rows().iloc[:0]
    written = scorecard.judge(sampling.standard_runs(no_local_runs, fill=True), is_full_size=True).opening
    return f"{text[: block.start()]}{START}\n{written}{END}{text[block.end() :]}"


if __name__ == "__main__":
    path = Path(sys.argv[1] if len(sys.argv) > 1 else "README.md")
    write_atomically(path, with_findings(path.read_text(encoding="utf-8")))
