"""The environment variables of a worker."""

from command_line import mine, project, stored


def test_a_worker_holds_apples_blas_to_one_thread_too(tmp_path):
    project(tmp_path, "methods: [toy]\ncases: [shift]\n")
    toys = (tmp_path / "toys.py").read_text()
    (tmp_path / "toys.py").write_text(
        toys.replace("else RATE", "else int(os.environ['VECLIB_MAXIMUM_THREADS'])")
    )
    mine(tmp_path, env={"VECLIB_MAXIMUM_THREADS": "8"})
    assert stored(tmp_path)["itr"].tolist() == [1, 1]
