"""Write configs into the working folder, and plan them in this process."""

from pathlib import Path

from mini_eg.harness.plan.build import plans

GRID = "methods: [fbf]\ncases: [cournot]\n"


def write(name, text, encoding="utf-8"):
    (path := Path("conf", name)).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding)


def cells(*overrides):
    (plan,) = plans("reproduce", overrides)
    return {experiment.name: list(experiment.cells) for experiment in plan.experiments}


def experiment(text, *overrides):
    write("experiment/e.yaml", text)
    (plan,) = plans("run", ["experiment=e", *overrides])
    return plan.experiments[0]
