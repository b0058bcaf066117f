"""Runs see a user's modules as the command first saw them."""

from command_line import mine, project, stored, write


def test_an_edit_in_mid_command_changes_none_of_its_runs(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\n")
    edit = "    open('toys.py', 'a').write('RATE = 0.25\\n')\n    root ="
    write(tmp_path, {"shift.py": (tmp_path / "shift.py").read_text().replace("    root =", edit)})
    mine(tmp_path)
    assert stored(tmp_path)["itr"].max() < 35
    assert "the module toys has changed" in mine(tmp_path).stdout
