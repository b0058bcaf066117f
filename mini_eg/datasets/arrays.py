"""Samples from the named arrays of a .npz or .mat file."""

import numpy as np
from scipy import sparse

from mini_eg.datasets.faults import DROP_HINT, Faults
from mini_eg.datasets.labels import to_signs
from mini_eg.datasets.matrices import Matrix, as_matrix, as_vector, check_length
from mini_eg.datasets.options import ReaderOptions
from mini_eg.datasets.samples import Samples
from mini_eg.errors import DataError

KEYS = ("X", "y", "A", "b")


def samples_of_arrays(arrays: dict[str, Matrix], task: str, options: ReaderOptions) -> Samples:
    matrix, vector = _names_in(arrays)
    X, labels, faults, dropped = arrays[matrix], arrays[vector], Faults(), 0
    if X.ndim != 2 or 0 in X.shape:
        as_matrix(X, matrix)
    check_length(labels, vector, X.shape[0])
    labels = (labels if isinstance(labels, np.ndarray) else labels.toarray()).ravel()
    incomplete = _rows_with_nan(X) | _rows_with_nan(labels[:, None])
    if incomplete.all() and options.drop_incomplete:
        raise DataError("no row is complete.")
    if incomplete.any() and options.drop_incomplete:
        X = (X if isinstance(X, np.ndarray) else sparse.csr_array(X))[~incomplete]
        labels, dropped = labels[~incomplete], int(incomplete.sum())
    elif incomplete.any():
        faults.notes.append(f"NaN counts as a missing value. {DROP_HINT}")
        faults.cures["drop_incomplete"] = True
    with faults.caught():
        X = as_matrix(X, matrix)
    with faults.caught():
        y, classes = _labels(labels, vector, task)
    faults.refuse()
    return Samples(X, y, classes, label=vector, dropped_rows=dropped)


def _names_in(arrays: dict[str, Matrix]) -> tuple[str, str]:
    """The names of the matrix and of the vector. X goes with y, and A with b, if there is a choice."""
    for matrix, vector in ("X", "y"), ("X", "b"), ("A", "b"), ("A", "y"):
        if matrix in arrays and vector in arrays:
            return matrix, vector
    raise DataError("the archive must hold arrays named X and y, or A and b.")


def _rows_with_nan(X: Matrix) -> np.ndarray:
    rows = np.zeros(X.shape[0], dtype=bool)
    if X.dtype.kind == "f" and isinstance(X, np.ndarray):
        np.isnan(X).any(axis=1, out=rows)
    elif X.dtype.kind == "f":
        entries = sparse.coo_array(X)
        rows[entries.row[np.isnan(entries.data)]] = True
    return rows


def _labels(labels: np.ndarray, name: str, task: str) -> tuple[np.ndarray, tuple[str, str] | None]:
    if task != "classification":
        return as_vector(labels, name, labels.size), None
    y = to_signs(labels.astype(object) if labels.dtype.kind in "SU" else as_vector(labels, name, labels.size))
    negative, positive = (labels[row].item() for row in (y.argmin(), y.argmax()))
    return y, (_spelling(negative), _spelling(positive))


def _spelling(label: object) -> str:
    if isinstance(label, bytes):
        return label.decode("utf-8", "replace")
    return str(label).removesuffix(".0") if isinstance(label, float) else str(label)
