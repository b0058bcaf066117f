"""When a section need not be drawn again."""

import pytest

from mini_eg.report import output
from mini_eg.report.manifest import Manifest, Section

FILES = {"results/a.md": b"1"}


@pytest.fixture
def folder(tmp_path):
    output.folder(tmp_path).write("a", FILES)
    manifest = Manifest(tmp_path)
    manifest.sections["a"] = Section("a", stamp="s", files=manifest.digests("a"))
    manifest.save("standard")
    return tmp_path


def test_a_section_is_fresh_only_with_its_own_stamp(folder):
    assert Manifest(folder).fresh("a", "s") and not Manifest(folder).fresh("a", "t")


@pytest.mark.parametrize("files", [{}, {"results/a.md": b"2"}, FILES | {"results/a_claims.md": b"2"}])
def test_it_is_stale_after_a_command_that_wrote_its_files_and_was_killed(folder, files):
    output.folder(folder).write("a", files)
    assert not Manifest(folder).fresh("a", "s")


@pytest.mark.parametrize("content", [b"", b"\xff", b"[]", b'{"sections": [{"name": "a", "other": 1}]}'])
def test_a_damaged_manifest_is_empty(folder, content):
    (folder / "results/.manifest.json").write_bytes(content)
    assert Manifest(folder).sections == {}
