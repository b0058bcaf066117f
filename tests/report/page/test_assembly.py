"""The page: what it opens with, and the committed one in a real browser."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import asdict, replace

import pytest
from command_line import ROOT

from mini_eg.report.items import Claim
from mini_eg.report.page import write_page
from mini_eg.verdicts.words import Verdict

BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
)

# In a frame, because a headless window has a least width.
HARNESS = """<iframe src="report.html" style="width: %dpx; height: 900px; border: 0" onload="
    const page = this.contentDocument;
    const height = page.documentElement.scrollHeight;
    page.querySelectorAll('details').forEach(part => part.open = true);
    this.contentWindow.scrollTo(0, 3 * height);
    const links = [...page.querySelectorAll('a')].map(link => link.getAttribute('href').slice(1));
    const overflows = element => element.scrollWidth > element.clientWidth + 1;
    const tables = [...page.querySelectorAll('.scroll')];
    document.title = JSON.stringify({
        height,
        contents: page.querySelector('nav').getBoundingClientRect().top,
        links: links.length,
        broken: links.filter(id => !page.getElementById(id)),
        page: overflows(page.documentElement),
        tables: tables.length,
        scrolling: tables.filter(overflows).map(table => table.closest('section')?.id ?? 'top'),
    })"></iframe>"""


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
@pytest.mark.parametrize("width", [400, 1400])
def test_the_page_is_short_keeps_its_contents_in_view_and_never_overflows(tmp_path, width):
    shutil.copy(ROOT / "results/report.html", tmp_path)
    (tmp_path / "harness.html").write_text(HARNESS % width)
    command = [BROWSER, *FLAGS.split(), "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command += ["--allow-file-access-from-files", f"--user-data-dir={tmp_path / 'profile'}"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command += ["--dump-dom", (tmp_path / "harness.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    found = json.loads(re.search(r"<title>(.*)</title>", dom)[1])
    assert found["tables"] > 15
    assert found["height"] < 10_000
    assert (found["contents"], found["broken"]) == (0, [])
    assert found["links"] > 25
    assert not found["page"]
    assert bool(found["scrolling"]) == (width < 1400), found["scrolling"]


def section(name, is_own, claims=()):
    empty = {key: [] for key in ("shown", "comparisons", "warnings")}
    return {"name": name, "title": name, "part": name, "is_own": is_own, "claims": [*claims], **empty}


def test_own_experiments_come_first_and_the_terminal_gets_few_lines(tmp_path):
    part = Claim("It wins.", "2×.", Verdict.HOLDS, experiment="table", is_computed=True)
    parts = [replace(part, part=str(i)) for i in range(30)]
    own = Claim("<i>Mine</i> wins.", "No.", Verdict.FAILS)
    sections = [section("table", False), section("mine", True, [asdict(own)])]
    verdicts = [{"claim": asdict(part)} for part in parts]
    lines, *_ = write_page(
        tmp_path, sections, verdicts, "standard", ["One. Two.", "Three.", "Warning: four."]
    )
    assert lines[1:] == ["One. Two.", "Three."]
    assert "1 confirmed, 0 refuted" in lines[0]
    page = (tmp_path / "results/report.html").read_text("utf-8")
    assert page.index('id="mine"') < page.index('id="scorecard"') < page.index('id="table"')
    assert "(holds: 1)" in page
    assert "<i>" not in page
    rows = [*csv.DictReader((tmp_path / "results/scorecard.csv").read_text("utf-8").splitlines())]
    assert [row["Claim"] for row in rows] == [own.statement] + ["It wins."] * 30


def test_a_typed_claim_is_shown_as_its_authors_statement(tmp_path):
    typed = Claim("Mine wins.", "I looked.", Verdict.HOLDS)
    assert write_page(tmp_path, [section("mine", True, [asdict(typed)])], [], "standard", []).lines == []
    for name in ("report.html", "scorecard.md", "scorecard.csv"):
        text = html.unescape((tmp_path / "results" / name).read_text("utf-8"))
        assert "its author's statement" in text
        assert 'class="badge' not in text


def test_a_readme_that_somebody_else_wrote_is_left_alone(tmp_path):
    verdicts = [{"claim": asdict(Claim("It wins.", "2×.", Verdict.HOLDS, is_computed=True))}]
    readme = tmp_path / "results/README.md"
    write_page(tmp_path, [section("[first]", False)], verdicts, "standard", [])
    write_page(tmp_path, [section("[second]", False)], verdicts, "standard", [])
    assert r"\[second\]" in readme.read_text("utf-8")
    readme.write_text("My notes.")
    write_page(tmp_path, [section("[third]", False)], verdicts, "standard", [])
    assert readme.read_text() == "My notes."
