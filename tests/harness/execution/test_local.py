"""The local pool of workers."""

from command_line import OUTCOME, mine, project, stored


def test_results_depend_on_neither_order_nor_workers(tmp_path):
    project(tmp_path, "cases: [{problem: sensing, n: 64, measurements: 24, sparsity: [2, 3]}]\n")
    mine(tmp_path, "methods=[eg,watchdog_max,random_mini_eg]", "max_iter=3000", "workers=1", "out=a")
    mine(tmp_path, "methods=[random_mini_eg,watchdog_max,eg]", "max_iter=3000", "workers=3", "out=b")
    assert stored(tmp_path / "a")[OUTCOME].equals(stored(tmp_path / "b")[OUTCOME])
    starts = stored(tmp_path / "a").query("method != 'random_mini_eg'")
    starts["first"] = [
        next(s["values"][0] for s in series if s["name"] == "residual") for series in starts["series"]
    ]
    assert starts.groupby(["case", "seed"])["first"].nunique().tolist() == [1] * 4
    assert starts["first"].nunique() == 4
