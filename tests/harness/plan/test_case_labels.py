"""Cases that would share a label get a table row each."""

import pytest
from planning import cells, write

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


def test_cases_that_would_share_a_label_stay_apart(tmp_path):
    (tmp_path / "conf/experiment").mkdir(parents=True)
    cases = "[cournot, {problem: cournot, tol: 0.1}, {problem: cournot, start: 2}, cournot]"
    (tmp_path / "conf/experiment/twins.yaml").write_text(f"methods: [auto]\ncases: {cases}\n")
    labels = [cell.case for cell in cells("experiment=twins")["twins"]]
    assert labels == ["Cournot", "Cournot (2)", "Cournot (3)"]


@pytest.mark.parametrize("difference", ["tol: 0.1", "start: 2"])
def test_a_method_that_only_the_second_case_lists_lands_in_its_row(tmp_path, difference):
    cases = [
        "{problem: cournot, methods: [auto]}",
        f"{{problem: cournot, methods: [agraal, auto], {difference}}}",
        "{problem: cournot, methods: [korpelevich], max_iter: 9}",
    ]
    write("experiment/twins.yaml", f"cases: [{', '.join(cases)}]")
    assert [(cell.method.name, cell.case) for cell in cells("experiment=twins")["twins"]] == [
        ("auto", "Cournot"),
        ("agraal", "Cournot (2)"),
        ("auto", "Cournot (2)"),
        ("korpelevich", "Cournot"),
    ]
