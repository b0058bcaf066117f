"""We overwrite and remove only files that we wrote, which we know by their content.

Each folder has a ledger of its own files, so that it can be removed or copied without the others.
A ledger has a line for each version of each file: its hash, its path and its owner, such as an experiment.
A line is added before its file is written and is never removed. So the ledger stays true after a crash,
beside a second command, in a copy of the folder, and when git brings an older version back.
"""

import hashlib
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from mini_eg.errors import InputError
from mini_eg.harness.files import write_atomically


class NotWritten(InputError):
    """Some files were left as they were. Each of the `reasons` names one, and says what to do."""

    def __init__(self, reasons: Iterable[str]) -> None:
        self.reasons = [*reasons]
        super().__init__("\n".join(self.reasons))


class FileVersion(NamedTuple):
    """A line of the ledger. Without `is_sure`, we wrote the file but cannot tell whether it was edited."""

    digest: str
    file: str
    owner: str | None
    is_sure: bool = True


def digest_of(content: bytes) -> str:
    """Git may change the line endings, and that is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:32]


class Folder:
    """Files are named by their paths below `top`, and lie in one of its `places`.

    Ledgers whose names extend `ledger` are read too.
    """

    def __init__(self, top: Path, ledger: str = ".mini-eg-written", places: Sequence[str] = (".",)) -> None:
        self.top, self._ledger, self._places = top, ledger, [top / place for place in places]

    def check(self, owner: str, files: Iterable[str]) -> None:
        """Raise what `write` would, before the work of making these files is done."""
        known = self._versions()
        if reasons := [reason for file in files if (reason := self._obstacle(owner, file, known))]:
            raise NotWritten(reasons)

    def write(self, owner: str, files: Mapping[str, bytes], keeps_others: bool = False) -> dict[str, str]:
        """Write these and remove the owner's others. By file, returns why any was left as it was."""
        known, left = self._versions(), {}
        # These go first, since one may differ from a new file only in case.
        outdated = [] if keeps_others else [f for f in self._files_of(owner, known) if f not in files]
        for file in (*outdated, *files):
            try:
                if reason := self._replace(owner, file, files.get(file), known):
                    left[file] = reason
            except PermissionError:
                left[file] = (
                    f"{self.top / file} cannot be changed. If another program has it open, such as Excel, "
                    "close it there, or else check the permissions. Then repeat the command."
                )
        return left

    def write_one(self, owner: str, file: str, content: bytes) -> None:
        if left := self.write(owner, {file: content}, keeps_others=True):
            raise NotWritten(left.values())

    def files_of(self, owner: str) -> list[str]:
        """Those that are there, as it wrote them."""
        return self._files_of(owner, self._versions())

    def last_written_by(self, owner: str) -> list[str]:
        """Whatever has become of them since."""
        return sorted(latest.file for *_, latest in self._versions().values() if latest.owner == owner)

    def ledger_of(self, file: str) -> Path:
        return (self.top / file).with_name(self._ledger)

    def add(self, version: FileVersion) -> None:
        (ledger := self.ledger_of(version.file)).parent.mkdir(parents=True, exist_ok=True)
        with ledger.open("ab") as file:
            # Each line starts with its break, in case a full disk has cut the last one short.
            file.write(f"\n{json.dumps(version)}".encode())

    def _versions(self) -> dict[str, list[FileVersion]]:
        """By the path in lower case, since some file systems ignore case. The latest comes last."""
        known: dict[str, list[FileVersion]] = {}
        ledgers = (ledger for place in self._places for ledger in place.glob(f"{self._ledger}*"))
        for ledger in sorted(ledgers, reverse=True):
            for line in ledger.read_bytes().splitlines():
                with suppress(ValueError, TypeError):
                    version = FileVersion(*json.loads(line))
                    if not (Path(version.file).is_absolute() or ".." in Path(version.file).parts):
                        known.setdefault(version.file.casefold(), []).append(version)
        return known

    def _files_of(self, owner: str, known: dict[str, list[FileVersion]]) -> list[str]:
        files = {v.file for versions in known.values() for v in versions if v.owner == owner}
        return [file for file in sorted(files) if (v := self._found(file, known)) and v.owner == owner]

    def _digest(self, file: str) -> str | None:
        return digest_of(path.read_bytes()) if (path := self.top / file).is_file() else None

    def _found(self, file: str, known: dict[str, list[FileVersion]]) -> FileVersion | None:
        """The version that is there now, if it is one of ours."""
        digest, path = self._digest(file), self.top / file
        for version in reversed(known.get(file.casefold(), [])):
            other = self.top / version.file
            if version.digest == digest and other.exists() and other.samefile(path):
                return version
        return None

    def _obstacle(self, owner: str, file: str, known: dict[str, list[FileVersion]]) -> str:
        path, found = self.top / file, self._found(file, known)
        if not (path.exists() or path.is_symlink()) or (found and found.owner in (owner, None)):
            return ""
        if found:
            return (
                f"{path} belongs to {found.owner}, and {owner} would overwrite it. "
                "Rename one of them, and delete the file if it is no longer needed."
            )
        history = "has been edited since mini_eg wrote it"
        history = history if file.casefold() in known else "is not a file that mini_eg knows it wrote"
        return f"{path} {history}, so it is left as it is. Move or delete it, or write under another name."

    def _replace(
        self, owner: str, file: str, content: bytes | None, known: dict[str, list[FileVersion]]
    ) -> str:
        """With no content, remove it. Returns the obstacle, if there is one."""
        path, found = self.top / file, self._found(file, known)
        new = None if content is None else FileVersion(digest_of(content), file, owner)
        is_the_same = new is not None and new.digest == self._digest(file)
        if (found or not is_the_same) and (obstacle := self._obstacle(owner, file, known)):
            return obstacle
        if found and not (found.is_sure or is_the_same):
            self._keep_a_copy(found)
        if new and new != found:
            self.add(new)
        if content is None:
            path.unlink()
        elif not is_the_same:
            # A link, such as one into a paper's folder, stays a link.
            write_atomically(path.resolve(), content)
        return ""

    def _keep_a_copy(self, version: FileVersion) -> None:
        path, folder = self.top / version.file, self._places[0] / "earlier"
        if not folder.exists():
            print(
                "Note: mini_eg cannot tell whether the files of its earlier release were edited, "
                f"so it keeps a copy of each that it replaces, in {folder}.",
                file=sys.stderr,
            )
        write_atomically(folder / f"{path.stem}.{version.digest[:8]}{path.suffix}", path.read_bytes())
