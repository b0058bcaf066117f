"""The page: what it opens with, and the committed one in a real browser."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from dataclasses import asdict

import pytest
from command_line import ROOT, mine, project
from toy_studies import (
    NASTY,
)

from mini_eg.report import output
from mini_eg.report.items import Claim
from mini_eg.report.manifest import Manifest, Section
from mini_eg.report.page import assembly, scorecard
from mini_eg.verdicts.claims.judging import JudgedPart
from mini_eg.verdicts.words import IN_EVERY_CASE, Verdict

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
    assert found["height"] < 10_500
    assert (found["contents"], found["broken"]) == (0, [])
    assert found["links"] > 25
    assert not found["page"]
    # The wide table has 28 columns of numbers, and scrolls within its frame on any screen.
    scrolling = {*found["scrolling"]} - {"monotone_equations"}
    assert bool(scrolling) == (width < 1400), scrolling


def computed(part=""):
    judged = JudgedPart("table", "wins", "It wins.", "", "", *IN_EVERY_CASE, "2×.", *IN_EVERY_CASE, part)
    return asdict(judged) | {"is_weakest": part in ("", "0"), "judged_by": scorecard.COMPUTED}


def own(claim):
    return Section(
        "mine", "mine", "mine", is_users=True, claims=[scorecard.typed_claim("mine", asdict(claim))]
    )


def write(folder, *sections):
    manifest = Manifest(folder)
    manifest.sections = {section.name: section for section in sections}
    assert assembly.write_page(manifest, "standard", []) == []


def test_own_experiments_come_first_and_the_terminal_gets_few_lines(tmp_path):
    claim = Claim("<i>Mine</i> wins.", "No.", Verdict.DOES_NOT_HOLD)
    papers = Section(
        output.PAPERS,
        claims=[computed(str(i)) for i in range(30)],
        against_reference=["One. Two.", "Three."],
        warnings=["Warning: four."],
    )
    write(tmp_path, Section("table", "table", "table"), own(claim), papers)
    lines = assembly.overview(papers)
    assert lines[1:] == ["One. Two.", "Three."]
    assert "(holds: 1)" in lines[0]
    page = (tmp_path / "results/report.html").read_text("utf-8")
    assert page.index('id="mine"') < page.index('id="scorecard"') < page.index('id="table"')
    assert "(holds: 1)" in page
    assert "<i>" not in page
    rows = [*csv.DictReader((tmp_path / "results/scorecard.csv").read_text("utf-8").splitlines())]
    assert [row["Claim"] for row in rows] == [claim.statement] + ["It wins."] * 30


def test_a_typed_claim_is_shown_as_its_authors_statement(tmp_path):
    typed = Claim("Mine wins.", "I looked.", Verdict.HOLDS)
    write(tmp_path, own(typed))
    for name in ("report.html", "scorecard.md", "scorecard.csv"):
        text = html.unescape((tmp_path / "results" / name).read_text("utf-8"))
        assert "its author's statement" in text
        assert 'class="badge' not in text


def test_a_readme_that_somebody_else_wrote_is_left_alone(tmp_path):
    papers = Section(output.PAPERS, claims=[computed()])
    readme = tmp_path / "results/README.md"
    write(tmp_path, Section("table", "[first]"), papers)
    write(tmp_path, Section("table", "[second]"), papers)
    assert r"\[second\]" in readme.read_text("utf-8")
    readme.write_text("My notes.")
    write(tmp_path, Section("table", "[third]"), papers)
    assert readme.read_text() == "My notes."


def test_the_page_is_self_contained_and_keeps_users_text_as_text(tmp_path):
    quoted = "'" + NASTY.replace("'", "''") + "'"
    project(
        tmp_path,
        f"title: {quoted}\nlabels: {{toy: {quoted}}}\n"
        f"methods: [toy]\ncases: [{{problem: shift, label: {quoted}}}]\n",
        None,
    )
    mine(tmp_path)
    page = (tmp_path / "results/report.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "mini-eg run experiment=mine" in page
    assert {source[:15] for source in re.findall(r'src="([^"]*)', page)} == {"data:image/png;"}
    assert all(link.startswith("#") for link in re.findall(r'href="([^"]*)', page))
