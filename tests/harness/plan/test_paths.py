"""Where a path in a config starts."""

from command_line import project, run, stored, write


def test_a_path_in_a_config_means_the_file_beside_it(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [{problem: shift, source: n.txt}]\nkeep_x: true\n")
    text = (
        (tmp_path / "shift.py")
        .read_text()
        .replace("seed=0):", "seed=0, source=None):\n    n = int(open(source).read()) + 1")
    )
    write(tmp_path, {"shift.py": text, "n.txt": "1", "other/n.txt": "7"})
    words = "run", "experiment=mine", "--config-dir", "../conf"
    run(tmp_path / "other", *words)
    assert {series[-1]["values"].size for series in stored(tmp_path / "other")["series"]} == {2}
    assert "both here and in" in run(tmp_path / "other", *words, "source=n.txt", code=2).stderr
