"""Print the tables that docs/performance.md holds. Name some sections to run only those."""

import sys

from threadpoolctl import threadpool_limits

from benchmarks import limits, overheads, peers, programs, reading, runs, solves
from mini_eg.harness import machine
from mini_eg.report.tables import to_markdown

SECTIONS = {
    "solves": solves.table,
    "peers": peers.table,
    "programs": programs.table,
    "projection": peers.projection_table,
    "reading": reading.table,
    "operators": limits.operator_table,
    "growth": limits.growth_table,
    "overheads": overheads.table,
    "runs": runs.table,
}

if __name__ == "__main__":
    if not SECTIONS.keys() >= set(sys.argv[1:]):
        sys.exit(f"The sections are: {', '.join(SECTIONS)}.")
    threadpool_limits(1)
    print(machine.hardware(), machine.versions(), "", sep="\n")
    for name in sys.argv[1:] or SECTIONS:
        print(to_markdown(SECTIONS[name]()), flush=True)
