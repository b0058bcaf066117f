"""Hydra's command-line flags.

Its own parser, which `hydra.main` builds, has a help text that is no string, and Python 3.14 refuses that.
"""

import argparse

import hydra


def parser(program: str) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(program, add_help=False)
    flags.add_argument("overrides", nargs="*", help="key=value")
    flags.add_argument("--version", action="version", version=f"Hydra {hydra.__version__}")
    for names, purpose in {
        "--help -h": "show this command's help",
        "--hydra-help": "show Hydra's help",
        "--run -r": "run one grid",
        "--multirun -m": "sweep over the values that commas separate",
        "--resolve": "with --cfg, resolve the interpolations",
        "--shell-completion -sc": "install or remove shell completion",
    }.items():
        flags.add_argument(*names.split(), action="store_true", help=purpose)
    for names, purpose in {
        "--package -p": "with --cfg, the part to show",
        "--config-path -cp": "another folder for the root config",
        "--config-name -cn": "another root config",
        "--config-dir -cd": "one more folder of configs",
    }.items():
        flags.add_argument(*names.split(), help=purpose)
    flags.add_argument(
        "--cfg", "-c", choices=["job", "hydra", "all"], help="show the config, and run nothing"
    )
    topics = ["all", "config", "defaults", "defaults-tree", "plugins", "searchpath"]
    flags.add_argument("--info", "-i", const="all", nargs="?", choices=topics, help="show what Hydra knows")
    return flags
