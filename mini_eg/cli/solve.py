"""`mini-eg solve FILE`: fit or solve a user's own data."""

import argparse
import io
import json
import shlex
import zipfile
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from tqdm import tqdm

import mini_eg
from mini_eg import datasets
from mini_eg.cli import solve_summary
from mini_eg.datasets import matlab
from mini_eg.datasets.faults import Refusal
from mini_eg.datasets.files import signature
from mini_eg.errors import DataError, InputError
from mini_eg.harness import progress
from mini_eg.harness.files import write_atomically
from mini_eg.harness.ownership import Folder

if TYPE_CHECKING:
    from mini_eg.cli.solve_fit import Fit

_READER_FLAGS: dict[str, dict[str, Any]] = {
    "label_column": {"metavar": "COLUMN", "help": "the name or index (0 is first) of the column to predict"},
    "ignore_columns": {"metavar": "COLUMNS", "help": "columns that are not features, separated by commas"},
    "header": {"metavar": "true|false", "help": "whether the first row holds names"},
    "delimiter": {"help": "one character, or comma, semicolon, tab or space"},
    "decimal": {"metavar": "point|comma"},
    "encoding": {"help": "such as cp1252"},
    "drop_incomplete": {"action": "store_true", "help": "leave out the rows that lack a value"},
    "zero_based": {
        "nargs": "?",
        "const": True,
        "metavar": "true|false",
        "help": "LIBSVM: indices count from 0",
    },
    "n_features": {"metavar": "N", "help": "LIBSVM: the number of features"},
}
# The flags that only some problems take.
_PROBLEMS_OF_FLAG = {
    "reg": ["logistic"],
    "penalty": ["lasso"],
    "q": ["lcp"],
    **{flag: ["logistic", "lasso"] for flag in ("intercept", "keep_index", "standardize", "drop_incomplete")},
}
# The name under which a folder's ledger records that this command wrote the default output.
_WRITER = "mini-eg solve"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "mini-eg solve",
        description="Fit logistic regression or the LASSO (CSV, LIBSVM, parquet, ARFF, .npz, .mat), or solve "
        "an LCP (.npz, .mat, Matrix Market). Exits with 1 if it does not converge.",
    )
    add = parser.add_argument
    add("file", help="a data file, or the name of a built-in data set")
    add(
        "--problem",
        choices=["logistic", "lasso", "lcp"],
        help="default: lcp if the file holds one, else logistic",
    )
    add("--reg", type=float, help="logistic: the weight of ½‖x‖² (default 0.1)")
    add("--penalty", type=float, help="lasso: the weight of ‖x‖₁ (default 0.1‖Aᵀb‖∞)")
    add(
        "--intercept",
        action=argparse.BooleanOptionalAction,
        help="fit a constant too, with no penalty; it is written last (default: on)",
    )
    add("--keep-index", action="store_true", help="a column that looks like an index is a feature")
    add("--standardize", action="store_true", help="penalise as if each feature had unit variance")
    add("--q", metavar="FILE", help="lcp: the vector q, if it is in a file of its own")
    add("--method", default="auto", help="see `mini-eg list` (default auto)")
    add("--option", metavar="NAME=VALUE", action="append", default=[], help="an option of the method")
    add("--tol", type=float, help="the residual to reach (default: a test that ignores the units)")
    add("--max-iter", type=int, default=500_000)
    add("--time-limit", type=float, metavar="SECONDS")
    add("--seed", type=int, default=0)
    add("--output", "-o", type=Path, help="text, or .npy (default: NAME.solution.txt in this folder)")
    add("--json", action="store_true", help="print the summary as JSON")
    add("--quiet", action="store_true", help="show no progress")
    reading = parser.add_argument_group("reading the file")
    for option in datasets.READER_OPTIONS:
        spellings = dict.fromkeys((_flag(option), f"--{option}"))
        reading.add_argument(*spellings, dest=option, **_READER_FLAGS[option])
    return parser


def main(arguments: list[str]) -> int:
    args = _parser().parse_args(arguments)
    method = mini_eg.methods.create(args.method, dict(map(_option, args.option)))
    output = args.output or Path(f"{Path(args.file).name.partition('.')[0] or 'data'}.solution.txt")
    if output.is_dir() or output.resolve() in [Path(path).resolve() for path in (args.file, args.q) if path]:
        raise InputError(f"The output {output} is a folder or an input file. Choose another with --output.")
    if not args.output:
        _check_default_output(output)
    kind = args.problem or _guess_problem(args)
    _check_flags(kind, args)
    with nullcontext() if args.quiet else progress.doing(f"Reading {args.file}"):
        fit = None if kind == "lcp" else _load_fit(kind, args)
        problem = fit.problem if fit else _load_lcp(args)
    bar = tqdm(desc=args.method, unit=" it", delay=0.5, miniters=0, leave=False, disable=args.quiet)
    bar.set_postfix_str("compiling and starting", refresh=False)
    with progress.ticking(bar):

        def show_progress(state: mini_eg.State) -> None:
            bar.set_postfix_str(f"residual {state.residual:.2e}", refresh=False)
            bar.update()

        result = mini_eg.solve(
            problem, None, method, args.tol, args.max_iter, args.time_limit, args.seed, show_progress
        )
    solution = fit.solution(result.x) if fit else result.x
    if args.output:
        write_atomically(output, _content(output, solution))
    else:
        Folder(output.parent).write_one(_WRITER, output.name, _content(output, solution))
    summary = {
        "problem": kind,
        "method": args.method,
        **{
            name: getattr(result, name)
            for name in ("success", "status", "message", "nit", "nfev", "cpu_time", "residual")
        },
        "variables": solution.size,
        "nonzeros": int(np.count_nonzero(solution)),
        "output": str(output),
        **(fit.summary(result.x) if fit else {}),
        "warnings": fit.advice() if fit else [],
    }
    print(solve_summary.as_json(summary) if args.json else solve_summary.as_text(summary))
    return int(not result.success)


def _flag(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def _about_an_index(samples: datasets.Samples, ignored: str | None) -> str:
    """An index often follows the order of the classes, and would then seem to predict them."""
    to_ignore = ",".join([*filter(None, [ignored]), *samples.index_columns])
    return (
        f"This looks like an index, and not a feature: {solve_summary.listed([*samples.index_columns])}. "
        f"If it is a feature, add --keep-index.\nTry: --ignore-columns {shlex.quote(to_ignore)}"
    )


def _option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--option takes NAME=VALUE, not {text!r}.")
    for convert in (json.loads, float):
        try:
            return name, convert(value.lower())
        except ValueError:
            continue
    return name, value


def _guess_problem(args: argparse.Namespace) -> str:
    if args.penalty is not None:
        return "lasso"
    suffixes = {suffix.lower() for suffix in Path(args.file).suffixes}
    if args.q or {".mtx", ".mm"} & suffixes:
        return "lcp"
    names = _array_names(Path(args.file).expanduser())
    if "M" in names or (".mat" in suffixes and not {"y", "b"} & names):
        return "lcp"
    return "lasso" if "A" in names else "logistic"


def _array_names(path: Path) -> set[str]:
    # Whatever is wrong with the file, its reader will say so.
    with suppress(Exception):
        if path.is_file() and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return {name.removesuffix(".npy") for name in archive.namelist()}
        if matlab.is_matlab(path, signature(path)):
            with path.open("rb") as file:
                return {name for name, _, _ in matlab.list_variables(file)}
    return set()


def _check_flags(kind: str, args: argparse.Namespace) -> None:
    for option, problems in _PROBLEMS_OF_FLAG.items():
        if getattr(args, option) is not None and getattr(args, option) is not False and kind not in problems:
            raise InputError(
                f"{_flag(option)} belongs to --problem {' or '.join(problems)}, but the problem is {kind}."
            )


def _load_lcp(args: argparse.Namespace) -> "mini_eg.problems.LinearComplementarity":
    return mini_eg.problems.LinearComplementarity(*datasets.load_lcp(args.file, args.q))


def _load_fit(kind: str, args: argparse.Namespace) -> "Fit":
    options = {option: getattr(args, option) for option in datasets.READER_OPTIONS}
    task = "regression" if kind == "lasso" else "classification"
    try:
        samples = datasets.load_samples(args.file, task=task, **options)
    except Refusal as error:
        flags = [
            _flag(option) if value is True else f"{_flag(option)} {shlex.quote(str(value))}"
            for option, value in error.cures.items()
        ]
        raise DataError(f"{error}\nTry: {' '.join(flags)}" if flags else str(error)) from None
    if samples.index_columns and not args.keep_index:
        raise DataError(_about_an_index(samples, args.ignore_columns))
    # Importing the problems takes a second, for which --help should not wait.
    from mini_eg.cli.solve_fit import Fit

    weight = args.penalty if kind == "lasso" else args.reg
    return Fit(samples, weight, intercept=args.intercept is not False, standardize=args.standardize)


def _check_default_output(output: Path) -> None:
    try:
        Folder(output.parent).check(_WRITER, [output.name])
    except InputError as error:
        raise InputError(f"{error} --output names the file, and overwrites it.") from None


def _content(path: Path, solution: Any) -> bytes:
    content = io.BytesIO()
    if path.suffix == ".npy":
        np.save(content, solution)
    else:
        np.savetxt(content, solution, fmt="%.17g")
    return content.getvalue()
