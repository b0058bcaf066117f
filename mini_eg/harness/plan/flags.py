"""The flags of `reproduce`, `run` and `report`, which are spelt as Hydra's, and their help."""

import argparse
import textwrap
from collections.abc import Sequence

from mini_eg.errors import InputError
from mini_eg.harness.plan.catalog import Catalog

USAGE = """\
Usage: mini-eg reproduce|run|report [key=value ...] [flags]

  experiment=NAME             one experiment, or 'experiment=[a,b]'
  profile=standard            smoke, standard or paper
  trials=3 seed=0             how many trials, and the first one's seed
  'methods=[a,b]'             replace the methods; 'add_methods=[c]' adds to them
  'problems=[a,b]'            replace the problems; 'add_problems=[c]' adds to them
  'datasets=[name,file]'      replace the data sets
  tol= max_iter= time_limit=  when each run stops; max_nfev= gives a budget of evaluations
  'metrics=[gap,distance]'    measure these too; keep_x=true stores each run's last point
  'tune.forb.step=[0.1,1]'    choose an option on seeds of its own; tune=false turns tuning off
  'rivals=[a,b]'              the methods to draw beside yours, or rivals=all
  beta=0.5                    an option, for every method and problem that has it
  method.eg.beta=0.5          an option of one method
  problem.sensing.n=512       an option of one problem
  workers=2 executor=local    or executor=dask executor.address=tcp://HOST:PORT
  out=DIR                     where results/ and figures/ go
  force=true                  recompute the selected runs, and replace their rows
  reference=false             with add_methods, compute the other methods' runs here too

  --dry-run                   list the jobs, and which of them are stored
  -m, --multirun              sweep over the values that commas separate
  --config-dir DIR            one more folder of configs
  --cfg job                   print the config; --package KEY prints a part, and --resolve fills in lookups
"""


def parse(program: str, words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(program, add_help=False, exit_on_error=False, allow_abbrev=False)
    for names in ("--help -h", "--run -r", "--multirun -m", "--resolve"):
        parser.add_argument(*names.split(), action="store_true")
    parser.add_argument("--cfg", "-c", choices=["job", "hydra", "all"])
    parser.add_argument("--package", "-p")
    try:
        flags, unknown = parser.parse_known_args(words)
    except argparse.ArgumentError as error:
        raise InputError(f"{error}. See {program} --help.") from None
    if unknown:
        raise InputError(f"Unknown flag {unknown[0]}. See {program} --help.")
    if (flags.resolve or flags.package) and not (flags.cfg or flags.help):
        raise InputError("--resolve and --package go with --cfg job.")
    return flags


def help_text(catalog: Catalog) -> str:
    groups = (f"{group}: {', '.join(sorted(names))}" for group, names in sorted(catalog.items()))
    return "\n".join([USAGE, *(textwrap.fill(line, 110, subsequent_indent="  ") for line in groups)])
