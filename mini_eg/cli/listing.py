"""`mini-eg list`."""

import argparse
from pathlib import Path

from mini_eg.harness.plan import catalog


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "mini-eg list", description="List what configs can name, ./conf included."
    )
    parser.add_argument("--config-dir", "-cd", type=Path, action="append", default=[], help="one more folder")
    found = catalog.discover([Path.cwd() / "conf", *parser.parse_args(arguments).config_dir])
    headings = {
        "experiment": "Experiments",
        "method": "Methods",
        "problem": "Problems",
        "dataset": "Data sets",
    }
    for group, heading in headings.items():
        print(f"{heading}:")
        for name, path in found[group].items():
            entry = catalog.read_entry(path)
            texts = (entry.get(key) for key in ("title", "label", "source", catalog.BROKEN))
            print(f"  {name:20}", str(next(filter(None, texts), "")).replace(r"\${", "${"))
    return 0
