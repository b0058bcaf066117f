"""`mini-eg runs`: list the stored runs, and remove those that are out of date."""

import sys

from mini_eg.harness.plan.build import empty_plan
from mini_eg.harness.store import Store
from mini_eg.study.inventory import UNCHECKED, Inventory

USAGE = """\
Usage: mini-eg runs [--prune [--yes]] [out=DIR] [profile=NAME] [--config-dir DIR]

Lists the stored runs by experiment. A run is out of date once the code or a file behind it has changed.

  --prune   remove those runs, and the tables and figures that show them. It says what, and asks first
  --yes     do not ask
"""


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        print(USAGE, end="")
        return 0
    place = [word for word in arguments if word not in ("--prune", "--yes", "-y")]
    plan = empty_plan("runs", place)
    inventory = Inventory(out := plan.out)
    if inventory.rows.empty:
        print(f"{Store(out).folder} holds no runs.")
        return 0
    print(inventory.by_experiment().reset_index().to_string(index=False))
    if (inventory.rows["state"] == UNCHECKED).any():
        print(
            "Runs that read other variables, or what cannot be found from here, are kept. Try --config-dir."
        )
    count = len(inventory.outdated)
    if "--prune" not in arguments or not count:
        print(f"{count} runs are out of date. --prune removes them." if count else "No run is out of date.")
        return 0
    print(f"\nThis would remove {count} runs:")
    for (experiment, method), rows in inventory.outdated.groupby(["experiment", "method"]):
        print(f"  {len(rows)} of {method} in {experiment}")
    if files := inventory.outdated_files:
        print("and the files that show them:", *files, sep="\n  ")
    if not ({"--yes", "-y"} & set(arguments) or _agrees()):
        print("Nothing was removed.")
        return 0
    inventory.prune(plan)
    print(f"Removed {count} runs and {len(files)} files.")
    return 0


def _agrees() -> bool:
    try:
        return input("Remove them? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        print("\nThere is no one to answer. Add --yes to remove them without being asked.", file=sys.stderr)
        return False
