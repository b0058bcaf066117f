"""What the samples of an experiment settle together: best values and labels."""

import pandas as pd
from command_line import mine
from toy_studies import (
    Plain,
    study_folder,
)

import mini_eg
from mini_eg import Metric


def test_minus_best_takes_each_instances_own_best():
    def shifted(seed):
        return mini_eg.Equation(lambda x: x - 1, dimension=1, solution=[100 * seed])

    objective = Metric(lambda problem, x: problem.solution[0] + (x[0] - 1) ** 2, minus_best=True)
    study = mini_eg.compare(shifted, [Plain(1.0), Plain(0.5)], 3, metrics={"f": objective}, max_iter=2)
    assert study.runs["f"].tolist() == [0] * 3 + [0.25**2] * 3
    assert set(study.traces["f"]) == {1, 0.5**2, 0.25**2, 0}
    low, high = study.plot("f").axes[0].get_ylim()
    assert 0.01 < low < 0.25**2 < 1 < high < 2
    (panel,) = study.plot("f", against="rate").axes
    assert [1, 0] in [
        marks.get_offsets().tolist()[0] for marks in panel.collections if len(marks.get_offsets())
    ]


def test_a_tuned_namesake_has_one_label_in_both_tables(tmp_path):
    experiment = "methods: [toy, copy]\ncases: [shift]\ntune: {copy: {pause: [0, 0.0001]}}\nplots: []\n"
    mine(study_folder(tmp_path, experiment), "max_iter=2")
    assert pd.read_csv(tmp_path / "results/mine.csv")["Method"].tolist() == ["Ours [toy]", "Ours [copy]"]
    assert pd.read_csv(tmp_path / "results/mine_tuning.csv")["Method"].str.startswith("Ours [copy]").all()
