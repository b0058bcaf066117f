"""Which stored run counts as the current one."""

from command_line import mine, project, run, write


def test_a_run_without_a_file_comes_before_one_that_read_it_and_an_output_option_is_no_input(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [{problem: shift, save: last.txt}]\nplots: []\n", report=None)
    lines = ["open(save, 'w').write(str(seed))", "try: n = len(open('n.txt').read())", "except OSError: pass"]
    body = "\n    ".join(["save=None):", *lines])
    write(tmp_path, {"shift.py": (tmp_path / "shift.py").read_text().replace("seed=0):", f"seed=0, {body}")})
    mine(tmp_path)
    without = (tmp_path / "results/mine.csv").read_text()
    write(tmp_path, {"n.txt": "x" * 500})
    mine(tmp_path)
    assert (tmp_path / "results/mine.csv").read_text() != without
    (tmp_path / "n.txt").unlink()
    assert " 0 computed" in mine(tmp_path).stdout
    assert (tmp_path / "results/mine.csv").read_text() == without
    experiment = tmp_path / "conf/experiment/mine.yaml"
    experiment.write_text(experiment.read_text() + "seed: 100\n")
    assert "These runs are old: the experiment now has other seeds" in run(tmp_path, "report").stdout
