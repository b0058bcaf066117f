"""`mini-eg run` in awkward surroundings."""

import shutil

import pytest
from command_line import ROOT, mine, project, run, stored


@pytest.mark.parametrize("cache", ["cold", "unwritable"])
def test_a_read_only_install_with_no_home_in_an_awkward_folder(tmp_path, cache):
    site = tmp_path / "site"
    for source, target in (("mini_eg", ""), ("conf", "conf"), ("experiments", "experiments")):
        shutil.copytree(
            ROOT / source, site / "mini_eg" / target, ignore=shutil.ignore_patterns("__pycache__")
        )
    # Permissions do not stop root, but a file where a folder should be stops everyone.
    for folder in [site / "mini_eg", *site.glob("mini_eg/*/")]:
        (folder / "__pycache__").touch()
    (blocked := tmp_path / "blocked").touch()
    env = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"], str(blocked)) | {
        "PYTHONPATH": str(site)
    }
    env["NUMBA_CACHE_DIR"] = str(tmp_path / "numba" if cache == "cold" else blocked)
    folder = project(tmp_path / "mes données", "methods: [eg]\ncases: [shift]\n", report=None)
    run(folder, "run", "experiment=mine", "workers=2", "out=résultats (1) ${x}", env=env, afresh=True)
    assert set(stored(folder / "résultats (1) ${x}")["status"]) == {"converged"}
    assert any(tmp_path.glob("numba/*/*.nbi")) == (cache == "cold")


def test_output_in_a_code_page_with_no_greek(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [{problem: shift, label: β}]\n")
    assert (
        r"toy on \u03b2"
        in mine(tmp_path, "--dry-run", env={"PYTHONIOENCODING": "cp1252"}, afresh=True).stdout
    )
