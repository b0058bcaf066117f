"""A run records what it has read. A change to that computes it again, and no other change does."""

import json
import os
import shutil

import pandas as pd
import pytest
from command_line import mine, project, run, stored, write

READERS = """
import glob, importlib, multiprocessing, os, shutil, sqlite3, subprocess, sys, tempfile
from contextlib import closing
from pathlib import Path
import numpy as np
import mini_eg

LOG = Path(os.path.join(".", "log.txt"))

def number(path):
    return float(Path(path).read_text())

def lazy():
    import aid
    return aid.K

def optional():
    try:
        from extra import K
    except ImportError:
        K = 1
    return K

def off_the_path():
    sys.path.insert(0, "lib")
    import inner
    return inner.K

def compiled():
    import pyarrow.csv
    return pyarrow.csv.read_csv(Path("arrow.csv"))["k"][0].as_py()

def database(address="data.db"):
    with closing(sqlite3.connect(address, uri=True)) as connection:
        return connection.execute("pragma user_version").fetchone()[0]

def in_another_python():
    return float(subprocess.check_output([sys.executable, "-c", "print(*open('child' + '.txt'))"]))

def variable_of_a_child():
    return float(subprocess.check_output([sys.executable, "-c", "import os; print(os.getenv('ROOT_TERM'))"]))

def pooled():
    with multiprocessing.get_context("fork").Pool(1) as pool:
        return pool.map(number, ["pooled.txt"])[0]

def newer():
    if not os.path.exists("newer.npy") or os.path.getmtime("newer.npy") < os.path.getmtime("source.txt"):
        np.save("newer.npy", np.loadtxt("source.txt"))
    return float(np.load("newer.npy"))

def optional_array():
    try:
        return float(np.loadtxt("optional.txt"))
    except OSError:
        return 1

def updated(name, mode):
    with open(name, mode) as file:
        file.seek(0)
        return float(file.read())

def copied():
    with tempfile.TemporaryDirectory() as folder:
        return number(shutil.copy("copied.txt", folder))

def output():
    subprocess.run(["cp", "argument.txt", "output.txt"])
    return number("output.txt")

def made_folder():
    os.makedirs("parts", exist_ok=True)
    return len(os.listdir("parts"))

def default():
    if not os.path.exists("default.txt"):
        Path("default.txt").write_text("1")
    return number("default.txt")

def rewritten():
    Path("rewritten.txt").write_text(str(k := number("rewritten.txt")))
    return k

def cached():
    if not os.path.exists("cache.txt"):
        Path("cache.txt").write_text("1")
    with open("log.txt", "a") as log:
        print(os.environ.get("TERM"), file=log)
    return number("cache.txt")

WAYS = {
    "file": lambda: number("file.txt"),
    "beside": lambda: number(Path(__file__).with_name("beside.txt")),
    "listing": lambda: len(glob.glob("parts/*")),
    "existence": lambda: 1 + os.path.exists("flag"),
    "variable": lambda: float(os.getenv("ROOT_TERM", "1")),
    "lazy": lazy,
    "by_name": lambda: importlib.import_module("space." + "deep").K,
    "optional": optional,
    "off_the_path": off_the_path,
    "shadowed": lambda: __import__("shadowed").K,
    "package": lambda: __import__("lab").K,
    "program": lambda: float(subprocess.check_output(["cat", "argument.txt"])),
    "elsewhere": lambda: float(subprocess.check_output(["cat", "there.txt"], cwd="lib")),
    "python": in_another_python,
    "child_variable": variable_of_a_child,
    "pooled": pooled,
    "newer": newer,
    "optional_array": optional_array,
    "updated": lambda: updated("updated.txt", "r+"),
    "appended": lambda: updated("appended.txt", "a+"),
    "address": lambda: database("file:data.db?mode=ro"),
    "data_set": lambda: __import__("pandas").read_parquet("data_set")["k"][0],
    "made_folder": made_folder,
    "default": default,
    "copied": copied,
    "output": output,
    "rewritten": rewritten,
    "compiled": compiled,
    "database": database,
    "in_the_run": lambda: None,
    "cached": cached,
}

def build(way, source="folder"):
    root = WAYS[way]()
    return mini_eg.Equation(lambda x: x - (root or number("late.txt")), dimension=1)
"""


WAYS = [
    line.split('"')[1] for line in READERS.partition("WAYS = {")[2].splitlines() if line.startswith('    "')
]


RECORD = "site-packages/lab-1.dist-info"


def set_all(folder, k):
    """Every way of reading then gives k."""
    stems = [
        "file",
        "beside",
        "argument",
        "late",
        "lib/there",
        "child",
        "copied",
        "rewritten",
        *("pooled", "source", "updated", "appended"),
        *["optional"] * (k - 1),
        *["default"] * (k - 1),
    ]
    numbers = {f"{stem}.txt": str(float(k)) for stem in stems}
    modules = dict.fromkeys(["aid.py", "space/deep.py", "lib/inner.py", "site-packages/lab.py"], f"K = {k}")
    write(
        folder,
        numbers | modules | {"arrow.csv": f"k\n{k}\n", f"parts/{k}": "", f"v{k}/shadowed.py": f"K = {k}"},
    )
    (folder / "data_set").mkdir(exist_ok=True)
    pd.DataFrame({"k": [k]}).to_parquet(folder / "data_set/0.parquet")
    # It is installed from a folder, and keeps its version.
    about = {
        "METADATA": "Name: lab\nVersion: 1\n",
        "direct_url.json": "{}",
        "RECORD": f"lab.py,sha256={k},5\n",
    }
    write(folder / RECORD, about)
    write(folder, {"flag": "", "extra.py": "K = 2"} if k == 2 else {})
    sqlite3 = pytest.importorskip("sqlite3")
    (connection := sqlite3.connect(folder / "data.db")).execute(f"pragma user_version = {k}")
    connection.close()
    # Old bytecode must not pass for the new source, which has the same size and now the same time.
    for name in modules:
        os.utime(folder / name, (1e9, 1e9))
    shutil.rmtree(folder / "site-packages/__pycache__", ignore_errors=True)


def roots(folder, k, **more):
    """By way of reading, the lowest root of the two trials; and what the command said."""
    path = os.pathsep.join(str(folder / place) for place in (f"v{k}", "site-packages"))
    done = mine(folder, env={"PYTHONPATH": path, "ROOT_TERM": str(k), **more}, afresh=True)
    latest = stored(folder).sort_values("finished").drop_duplicates(["case", "seed"], keep="last")
    latest["root"] = [series[-1]["values"][0] for series in latest["series"]]
    found = {case.partition("=")[2]: root for case, root in latest.groupby("case")["root"].min().items()}
    return pytest.approx(found), done.stdout


def test_every_ordinary_way_of_reading_is_seen(tmp_path):
    first = project(
        tmp_path / "first", f"methods: [toy]\ncases: [{{problem: read, way: {WAYS}}}]\nkeep_x: true\n"
    )
    write(first, {"readers.py": READERS, "conf/problem/read.yaml": "_target_: readers.build\n"})
    set_all(first, 1)
    assert roots(first, 1)[0] == dict.fromkeys(WAYS, 1)
    write(first, {"readers.py": f"'About.'\n{READERS}# Why.\n", "unread.txt": "", "unread.py": ""})
    said = roots(first, 1, TERM="other", UNREAD="1")[1]
    # Only the three ways that start another kind of program are computed again.
    assert " 6 computed" in said and "what came from the program cat may have changed" in said
    # In a copy, a file beside the code is the copy's.
    second = shutil.copytree(first, tmp_path / "second")
    set_all(second, 2)
    found, said = roots(second, 2)
    assert found == dict.fromkeys(WAYS, 2) | {"cached": 1}
    assert "Recomputing 2 runs: the file file.txt has changed." in said


@pytest.mark.parametrize(
    "reading",
    [
        "subprocess.check_output(['sh', 'read.sh'])",
        "os.popen('sh read.sh').read()",
        "subprocess.check_output([sys.executable, '-I', 'read.py'])",
        "subprocess.check_output([sys.executable, '-c', 'import os; os.system(\"sh read.sh\")'])",
    ],
)
def test_a_run_whose_reads_cannot_be_seen_is_reported_but_never_reused(tmp_path, reading):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nkeep_x: true\nplots: []\n", report=None)
    text = (tmp_path / "shift.py").read_text().replace("    root =", f"    n = int({reading})\n    root =")
    scripts = {"read.sh": "cat n.txt", "read.py": "print(*open('n.txt'))"}
    write(tmp_path, scripts | {"shift.py": f"import os, subprocess, sys\n{text}"})
    for n in (2, 5):
        write(tmp_path, {"n.txt": str(n)})
        mine(tmp_path, "trials=1")
        assert stored(tmp_path).sort_values("finished")["series"].iloc[-1][-1]["values"].size == n
    run(tmp_path, "report")
    assert "could not be checked: what came from the" in (tmp_path / "results/mine.md").read_text("utf-8")


@pytest.mark.parametrize("source", ["folder", "folder/inner/a.txt"])
def test_what_an_option_names_counts_however_it_is_read(tmp_path, source):
    project(tmp_path, f"methods: [toy]\ncases: [{{problem: shift, source: {source}}}]\n")
    text = (tmp_path / "shift.py").read_text().replace("seed=0", "seed=0, source=None")
    write(tmp_path, {"shift.py": text, "folder/inner/a.txt": "1"})
    (tmp_path / "folder/loop").symlink_to(tmp_path / "folder")
    mine(tmp_path)
    assert "2 stored" in mine(tmp_path, "--dry-run").stdout
    write(tmp_path, {"folder/inner/a.txt": "2"})
    assert "0 stored" in mine(tmp_path, "--dry-run").stdout


def test_a_killed_run_has_a_record_too_and_a_secret_is_not_stored(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nmethod_options: {toy: {act: hang}}\ntime_limit: 0.1\n")
    text = (tmp_path / "toys.py").read_text().replace("sleep(600)", "sleep(len(os.environ['TOKEN']) * 100)")
    write(tmp_path, {"toys.py": text})
    mine(tmp_path, "trials=1", env={"TOKEN": "secret"}, code=1)
    (config,) = stored(tmp_path)["config"]
    assert "TOKEN" in json.loads(config)["reads"]["variables"] and "secret" not in config
    assert "1 stored" in mine(tmp_path, "trials=1", "--dry-run", env={"TOKEN": "secret"}).stdout
    assert "0 stored" in mine(tmp_path, "trials=1", "--dry-run", env={"TOKEN": ""}).stdout
