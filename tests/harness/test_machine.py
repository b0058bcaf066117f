"""The cores that a command may use."""

from mini_eg.harness.machine import available_cores


def test_the_default_workers_are_those_that_the_scheduler_grants(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert available_cores() == 1
