"""`mini-eg bundle`."""

from pathlib import Path

from mini_eg.errors import InputError

USAGE = """\
Usage: mini-eg bundle FILE.zip [--data] [--keep-names] [out=DIR] [--config-dir DIR]

Packs the stored runs for a referee, with their configs, code, tables, figures and library versions. Host
names, absolute paths, comments and docstrings are taken out. If anything may still give you or a co-author
away, it names those lines and writes nothing.

  --data        pack the data files too, and not only their hashes
  --keep-names  keep the comments and write the bundle even so, as for a review that is not blind
"""


def main(arguments: list[str]) -> int:
    if {"-h", "--help"} & set(arguments):
        print(USAGE, end="")
        return 0
    archives = [word for word in arguments if word.lower().endswith(".zip") and not word.startswith("out=")]
    if len(archives) != 1:
        raise InputError("Name one archive to write, as in: mini-eg bundle study.zip")
    words = [word for word in arguments if word not in (*archives, "--data", "--keep-names")]

    from mini_eg.cli.harness import report_plans
    from mini_eg.harness.plan.arguments import CommandLine
    from mini_eg.harness.progress import doing
    from mini_eg.study.bundle import pack

    line = CommandLine.split(words)
    line.require_only_a_place("bundle")
    (plan,) = report_plans(words)
    with doing("Packing the study"):
        archive = Path(archives[0]).expanduser()
        said = pack(plan, line.folders, archive, "--data" in arguments, "--keep-names" in arguments)
    print(*said, sep="\n")
    return 0
