"""The matrix and vector of a linear complementarity problem, from files."""

from os import PathLike
from pathlib import Path

import numpy as np

from mini_eg.datasets import matlab, npz
from mini_eg.datasets.files import reading, signature
from mini_eg.datasets.matrices import Matrix, as_matrix, as_vector
from mini_eg.datasets.matrix_market import read_matrix_market
from mini_eg.datasets.text import read_text
from mini_eg.errors import DataError


def load_lcp(
    path: str | PathLike[str], q_path: str | PathLike[str] | None = None
) -> tuple[Matrix, np.ndarray]:
    """`M, q` from the .npz, .mat or Matrix Market file at `path`. `M` is dense or CSR, as it is stored.

    `q` comes from `q_path` if that is given. Otherwise it is the file's variable `q`, or the last column
    of a single n x (n + 1) matrix.
    """
    path = Path(path).expanduser()
    with reading(path):
        arrays = _read(path, "M")
        M = as_matrix(arrays["M"], "M")
        n, columns = M.shape
        if q_path is None and "q" not in arrays and columns == n + 1:
            return as_matrix(M[:, :n], "M"), as_vector(M[:, n:], "q", n)
        if columns != n:
            raise DataError(f"M must be square, but is {n} x {columns}.")
        if q_path is None:
            if "q" not in arrays:
                raise DataError("there is M but no q. Give a second file that holds q, or store [M q].")
            return M, as_vector(arrays["q"], "q", n)
    q_path = Path(q_path).expanduser()
    with reading(q_path):
        return M, as_vector(_read(q_path, "q")["q"], "q", n)


def _read(path: Path, needed: str) -> dict[str, Matrix]:
    start, keys = signature(path), {needed, "q"}
    if start.startswith(npz.SIGNATURE):
        arrays = npz.read_npz(path, keys, sparse_key="M")
    elif matlab.is_matlab(path, start):
        arrays = matlab.read_matlab(path, keys)
    else:
        return {needed: read_matrix_market(read_text(path).text)}
    if needed not in arrays:
        raise DataError(f"the file holds no array named {needed}.")
    return arrays
