"""We overwrite only what we wrote, and remove our own files when they go out of date."""

import errno
import json
import os
import random
import shutil
from pathlib import Path

import pytest
from command_line import ROOT, mine, project, run, stored
from matplotlib.figure import Figure

import mini_eg
from mini_eg.cli import main
from mini_eg.errors import InputError
from mini_eg.harness.files import file_lock
from mini_eg.harness.ownership import Folder
from mini_eg.report import output
from mini_eg.report.painting import paint_all

GRID = "methods: [toy, eg]\ncases: [shift]\nplots: []\n"
FILES = [f"results/{name}" for name in ("a.csv", "a.md", "b.csv", "c.tex")]


def contents(folder):
    paths = [*folder.glob("results/[!.]*.*"), *folder.glob("figures/[!.]*")]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


@pytest.mark.parametrize("seed", range(20))
def test_whatever_happens_the_users_files_stay_and_ours_are_current(tmp_path, seed):
    """Against a model that is told who wrote each file."""
    rng, top, model = random.Random(seed), tmp_path / "0", {}
    (top / "results").mkdir(parents=True)
    for step in range(1, 40):
        file, act = rng.choice(FILES), rng.choice(["write"] * 3 + ["edit", "delete", "copy", "line ends"])
        if act == "write":
            owner = rng.choice("xy")
            new = {name: f"{owner}\n{step}\n".encode() for name in rng.sample(FILES, rng.randrange(4))}
            left = output.folder(top).write(owner, new)
            model = {name: kept for name, kept in model.items() if kept[0] != owner}
            assert left.keys() == new.keys() & model.keys()
            model = {name: (owner, content) for name, content in new.items()} | model
        elif act == "edit":
            model[file] = "user", f"u\n{step}\n".encode()
            (top / file).write_bytes(model[file][1])
        elif act == "copy":
            top = shutil.copytree(top, tmp_path / str(step), copy_function=shutil.copyfile)
        elif act == "delete" and model.pop(file, None):
            (top / file).unlink()
        elif act == "line ends" and file in model:
            model[file] = model[file][0], model[file][1].replace(b"\r", b"").replace(b"\n", b"\r\n")
            (top / file).write_bytes(model[file][1])
        assert contents(top) == {name: content for name, (_, content) in model.items()}


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("study"), GRID, report=None)
    mine(folder)
    return folder


@pytest.fixture
def study(reported, tmp_path):
    return shutil.copytree(reported, tmp_path / "study")


def test_commands_among_random_edits_leave_the_users_files_and_what_a_fresh_folder_has(study, tmp_path):
    rng, theirs = random.Random(1), {}
    claims = "claims: [{says: A, leader: toy, rivals: [eg], measure: itr}]\n"
    names = ["mine.csv", "mine.tex", "mine_claims.md", "scorecard.csv", "notes.md"]
    for step, config in enumerate([GRID + claims, GRID + "caption: B", GRID + "report: shift.no_report"]):
        (study / "conf/experiment/mine.yaml").write_text(f"trials: 2\n{config}")
        file = f"results/{rng.choice(names)}"
        theirs[file] = f"{step}".encode()
        (study / file).write_bytes(theirs[file])
        fresh = tmp_path / f"fresh{step}"
        shutil.copytree(study / "results/runs", fresh / "results/runs")
        run(study, "report", f"out={fresh}")
        run(study, "report", code=int(bool(theirs.keys() & contents(fresh).keys())))
        assert contents(study) == contents(fresh) | theirs


def test_a_clash_that_can_be_foreseen_is_refused_before_any_run(study):
    before = contents(study), len(stored(study))
    (study / "conf/experiment/MINE.yaml").write_text(GRID)
    assert "Rename one" in run(study, "run", "experiment=[mine,MINE]", code=2).stderr
    (study / "results/mine.tex").write_text("Mine.")
    assert "mine.tex has been edited" in mine(study, "trials=3", code=2).stderr
    assert (contents(study), len(stored(study))) == (before[0] | {"results/mine.tex": b"Mine."}, before[1])


def test_a_report_goes_with_its_runs_but_not_with_an_override_that_misses_them(study):
    run(study, "report", "experiment=mine", "tol=0.3", code=2)
    assert "results/mine.md" in contents(study)
    shutil.rmtree(study / "results/runs")
    run(study, "report", "experiment=mine", code=2)
    assert [*contents(study)] == ["results/report.html"]
    assert b'id="mine"' not in contents(study)["results/report.html"]


def as_release_0_4_0_left_it(folder):
    """It kept the time and the size of each file, and named the profile on its page."""
    statuses = {file: (folder / file).stat() for file in output.folder(folder).files_of("mine")}
    stamps = {file: [status.st_mtime_ns, status.st_size] for file, status in statuses.items()}
    (folder / "results/.sections").mkdir()
    (folder / "results/.sections/mine.json").write_text(json.dumps({"name": "mine", "stamps": stamps}))
    (folder / "results/report.html").write_text('<meta name="profile" content="standard">')
    for name in (output.LEDGER, ".manifest.json"):
        (folder / "results" / name).unlink()


@pytest.mark.parametrize("kind", ["as written", "copied", "bundled"])
def test_a_folder_of_an_earlier_release_is_taken_over_and_loses_no_edit(study, tmp_path, kind):
    as_release_0_4_0_left_it(study)
    with (study / "results/mine.tex").open("a") as file:
        file.write("% Mine.")
    if kind != "as written":
        ignored = shutil.ignore_patterns(".sections") if kind == "bundled" else None
        study = shutil.copytree(study, tmp_path / "copy", copy_function=shutil.copyfile, ignore=ignored)
    (study / "results/mine_typed.csv").write_text("Mine.")
    assert output.folder(study).write("typed", {"results/mine_typed.csv": b"new"})
    left = output.folder(study).write("mine", {f"results/mine.{end}": b"new" for end in ("md", "tex")})
    assert (study / "results/mine.md").read_bytes() == b"new"
    assert [*left] == ([] if kind == "bundled" else ["results/mine.tex"])
    assert any(path.read_text().endswith("% Mine.") for path in study.glob("results/**/*.tex"))
    assert (study / "results/earlier").exists() == (kind != "as written")


@pytest.mark.parametrize("place", ["results", "figures"])
def test_the_committed_ledger_knows_every_committed_file(place):
    if any(ROOT.glob(f"*/{output.LEDGER}")):
        pytest.skip("the checkout holds its owner's results")
    folder, ledger = Folder(ROOT, output.LEDGER, [place]), ROOT / place / ".written-committed"
    owners = {json.loads(line)[2] for line in ledger.read_text().split("\n") if line}
    known = {file for owner in owners for file in folder.files_of(owner)}
    assert known == {file for file in contents(ROOT) if file.startswith(place)}


@pytest.mark.parametrize("removed", ["results", "figures"])
def test_either_folder_can_be_removed_to_start_afresh(tmp_path, removed):
    files = [f"{place}/{name}" for place in ("results", "figures") for name in ("ours.png", "edited.png")]
    output.folder(tmp_path).write("a", dict.fromkeys(files, b"1"))
    shutil.rmtree(tmp_path / removed)
    (edited,) = tmp_path.glob("*/edited.png")
    edited.write_bytes(b"Mine.")
    left = output.folder(tmp_path).write("a", dict.fromkeys(files, b"2"))
    assert [tmp_path / file for file in left] == [edited]
    assert sorted(contents(tmp_path).values()) == [b"2", b"2", b"2", b"Mine."]


def test_the_figures_of_an_earlier_release_are_known_without_its_results(tmp_path):
    (figures := tmp_path / "figures").mkdir()
    (painted,) = paint_all([figure := Figure(figsize=(1, 1))])
    for kind in "png", "pdf":
        (figures / f"ours.{kind}").write_bytes(getattr(painted, kind))
        figure.savefig(figures / f"theirs.{kind}")
    left = output.folder(tmp_path).write("a", dict.fromkeys(contents(tmp_path), b"new"))
    assert sorted(left) == ["figures/theirs.pdf", "figures/theirs.png"]
    assert {path.read_bytes() for path in tmp_path.glob("results/earlier/*")} == {painted.png, painted.pdf}


def test_where_case_is_ignored_one_owner_does_not_take_anothers_file(tmp_path):
    folder = Folder(tmp_path)
    folder.write("Lasso", {"Lasso.md": b"1"})
    if not (tmp_path / "lasso.md").exists():
        os.link(tmp_path / "Lasso.md", tmp_path / "lasso.md")
    assert "belongs to Lasso" in folder.write("lasso", {"lasso.md": b"2"})["lasso.md"]


def test_a_file_that_is_open_elsewhere_stays_ours_and_stops_no_other(tmp_path, monkeypatch):
    real = Path.replace

    def replace(path, target):
        if target.name == "a.csv":
            raise PermissionError(errno.EACCES, "Access is denied")
        real(path, target)

    folder, new = output.folder(tmp_path), {"results/a.csv": b"2", "results/a.md": b"2"}
    folder.write("a", {"results/a.csv": b"1"})
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", replace)
        assert "Excel" in folder.write("a", new)["results/a.csv"]
    assert contents(tmp_path) == new | {"results/a.csv": b"1"}
    assert (folder.write("a", new), contents(tmp_path)) == ({}, new)


def test_save_and_solve_replace_only_their_own_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = mini_eg.compare({"line": mini_eg.Equation(lambda x: x - 1, dimension=2)}, ["fbf"], trials=1)
    study.save("s", plots=[])
    study.save("s", plots=[], caption="Again.")
    Path("results/s.csv").write_text("Mine.")
    with pytest.raises(InputError, match=r"s\.csv has been edited"):
        study.save("s", plots=[])
    Path("d.csv").write_text("a,y\n1,1\n2,3\n3,4\n")
    solve = ["solve", "d.csv", "--problem=lasso", "--method=fbf", "--quiet"]
    assert [main(solve), main([*solve, "--penalty=0.5"])] == [0, 0]
    Path("d.solution.txt").write_text("Mine.")
    assert main(solve) == 2
    assert Path("results/s.csv").read_text() == Path("d.solution.txt").read_text() == "Mine."
    assert main([*solve, "--output=d.solution.txt"]) == 0


def test_a_lock_works_where_a_shared_one_needs_a_readable_file(tmp_path, monkeypatch):
    fcntl = pytest.importorskip("fcntl")

    def as_on_nfs(file, operation):
        if operation & fcntl.LOCK_SH and fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_WRONLY:
            raise OSError(errno.EBADF, "Bad file descriptor")

    monkeypatch.setattr(fcntl, "flock", as_on_nfs)
    assert file_lock(tmp_path / "lock") is not None
