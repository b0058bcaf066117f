"""Samples and labels from a named set or a file in any supported format."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mini_eg.datasets import matlab, npz
from mini_eg.datasets.arrays import KEYS, samples_of_arrays
from mini_eg.datasets.faults import Faults
from mini_eg.datasets.files import reading, signature
from mini_eg.datasets.labels import TASKS
from mini_eg.datasets.libsvm import looks_like_libsvm, read_libsvm
from mini_eg.datasets.matrices import Matrix, best_storage
from mini_eg.datasets.named.catalog import CATALOG
from mini_eg.datasets.named.copies import locate
from mini_eg.datasets.options import ReaderOptions, parse_options
from mini_eg.datasets.samples import Samples
from mini_eg.datasets.tables.arff import looks_like_arff, read_arff
from mini_eg.datasets.tables.selection import select_samples
from mini_eg.datasets.text import quoted, read_text
from mini_eg.errors import DataError, unknown_name

_COLUMN_OPTIONS = ("label_column", "ignore_columns")
# The options of each format, beside drop_incomplete.
_OPTIONS = {
    "CSV": (*_COLUMN_OPTIONS, "header", "delimiter", "decimal", "encoding"),
    "LIBSVM": ("zero_based", "n_features", "encoding"),
    "parquet": _COLUMN_OPTIONS,
    "Weka": (*_COLUMN_OPTIONS, "encoding"),
    ".npz": (),
    ".mat": (),
}


def load(
    name_or_path: str | os.PathLike[str], *, task: str = "classification", **options: Any
) -> tuple[Matrix, np.ndarray]:
    """`X, y` from a named set or from a file.

    `name_or_path` is a set in `CATALOG`, or a LIBSVM, CSV, TSV, parquet, ARFF, .npz or .mat file.
    `X` is float64: dense if most entries are non-zero, and a CSR array otherwise. For the `task`
    "classification", `y` is +1 for the larger or later-sorted of two labels and -1 for the other; for
    "regression" it is as written. `options` are those in `READER_OPTIONS`. A damaged or ambiguous file raises
    `DataError`.
    """
    samples = load_samples(name_or_path, task=task, **options)
    return samples.X, samples.y


def load_samples(
    name_or_path: str | os.PathLike[str], *, task: str = "classification", **options: Any
) -> Samples:
    """As `load(name_or_path, task=task, **options)`, but it gives more than `X, y`.

    The result also has the names of the columns and classes, and says what was left out.
    """
    if task not in TASKS:
        raise unknown_name("task", task, TASKS)
    settings = parse_options(options)
    path = _resolve(name_or_path)
    with reading(path):
        samples = _read(path, task, settings)
        return replace(samples, X=best_storage(samples.X))


def _resolve(name_or_path: str | os.PathLike[str]) -> Path:
    if isinstance(name_or_path, str):
        if name_or_path in CATALOG:
            return locate(name_or_path)
        is_bare_name = name_or_path.replace("-", "_").isidentifier()
        if is_bare_name and not os.path.lexists(name_or_path):
            raise DataError(str(unknown_name("data set or file", name_or_path, CATALOG)))
    return Path(name_or_path).expanduser()


def _read(path: Path, task: str, options: ReaderOptions) -> Samples:
    start = signature(path)
    if start.startswith(npz.SIGNATURE):
        _check_options(options, ".npz")
        return samples_of_arrays(npz.read_npz(path, KEYS, sparse_key="X"), task, options)
    if matlab.is_matlab(path, start):
        _check_options(options, ".mat")
        return samples_of_arrays(matlab.read_matlab(path, KEYS), task, options)
    if start.startswith(b"PAR1\x15"):
        from mini_eg.datasets.tables.parquet import read_parquet

        _check_options(options, "parquet")
        return select_samples(read_parquet(path), task, options, Faults())
    return _read_text(path, task, options)


def _read_text(path: Path, task: str, options: ReaderOptions) -> Samples:
    text, is_code_page_assumed = read_text(path, options.encoding)
    if text.startswith("%%MatrixMarket"):
        raise DataError("this is a Matrix Market file, which has no labels. It can be read as an LCP.")
    is_arff = looks_like_arff(text)
    if not is_arff and options.delimiter is None and looks_like_libsvm(text):
        _check_options(options, "LIBSVM")
        samples = read_libsvm(text, task, options)
    else:
        # pyarrow is slow to import, and only tables need it.
        from mini_eg.datasets.tables.delimited import read_delimited

        _check_options(options, "Weka" if is_arff else "CSV")
        faults = Faults()
        table = read_arff(text) if is_arff else read_delimited(text, options, faults)
        del text  # This makes room for X, which is about as large.
        samples = select_samples(table, task, options, faults)
    if is_code_page_assumed and samples.classes:
        _check_class_order(*samples.classes)
    return samples


def _check_class_order(negative: str, positive: str) -> None:
    """Refuse two labels whose order, and so the sign of `y`, could differ in another code page."""
    deciding = next((a + b for a, b in zip(negative, positive, strict=False) if a != b), "")
    if not deciding.isascii():
        raise DataError(
            f"which of the labels {quoted(negative)} and {quoted(positive)} sorts last depends on the "
            "encoding. The file is not UTF-8: set the option encoding to its code page, such as cp1252."
        )


def _check_options(options: ReaderOptions, kind: str) -> None:
    for option in options.given():
        if option not in (*_OPTIONS[kind], "drop_incomplete"):
            raise DataError(f"the option {option} does not apply to a {kind} file.")
