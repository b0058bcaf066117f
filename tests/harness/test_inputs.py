"""Which changes of an input keep runs out of one table."""

from command_line import mine, project, run, write


def test_the_tasks_of_a_job_array_make_one_table_and_other_variables_do_not(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\nplots: []\n", report=None)
    looks = "import os\nos.getenv('SLURM_ARRAY_TASK_ID'), os.getenv('SHIFT')\n"
    write(tmp_path, {"shift.py": looks + (tmp_path / "shift.py").read_text()})
    for task, more in enumerate([{}, {}, {"SHIFT": "1"}]):
        mine(tmp_path, f"seed={2 * task}", env={"SLURM_ARRAY_TASK_ID": str(task), **more})
    run(tmp_path, "report")
    table = (tmp_path / "results/mine.md").read_text("utf-8")
    assert "4 of 4" in table and "Left out: 2 runs on other seeds" in table
