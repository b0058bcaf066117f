"""`make reference`: make this folder's standard runs the reference that ships."""

import sys
from pathlib import Path

import numpy as np

from mini_eg.harness import current, reference, tuning
from mini_eg.harness.plan.build import standard_experiments
from mini_eg.harness.store import PROVISIONAL, Store


def main() -> None:
    rows = Store(Path()).read()
    planned = [cell for experiment in standard_experiments().values() for cell in experiment.cells]
    cells = tuning.with_candidates(planned, tuning.settled(planned, rows))
    jobs = {(cell.key, seed) for cell in cells for seed in cell.seeds}
    rows = current.answers(rows, cells)
    is_standard = [job in jobs for job in zip(rows["cell_key"], rows["seed"], strict=True)]
    rows = rows[~rows["status"].isin(PROVISIONAL) & np.array(is_standard, bool)]
    if len(rows) < len(jobs):
        sys.exit(
            f"{len(jobs) - len(rows)} runs are missing, or come from other code. Run `make reproduce` first."
        )
    if rows["machine"].nunique() > 1:
        sys.exit("The runs come from several machines, whose times cannot be compared.")
    reference.write(rows)
    print(f"Wrote {len(rows)} runs to {reference.path()} ({reference.path().stat().st_size / 1e6:.1f} MB).")


if __name__ == "__main__":
    main()
