"""`mini-eg reproduce`, `run` and `report`."""

from mini_eg.harness.plan.arguments import quoted
from mini_eg.harness.plan.build import plans
from mini_eg.harness.plan.model import SMOKE
from mini_eg.harness.store import Store
from mini_eg.study import execute


def main(command: str, arguments: list[str]) -> int:
    exit_code = 0
    for plan in plans(command, arguments):
        if (
            command == "report"
            and not plan.names_profile
            and set(Store(plan.out).read()["profile"]) == {SMOKE}
        ):
            plan = plans(command, [*arguments, "profile=smoke", f"out={quoted(str(plan.out))}"])[0]
        if plan.dry_run:
            execute.list_jobs(plan)
        elif (execute.report if command == "report" else execute.run)(plan).failures:
            exit_code = 1
    return exit_code
