"""NumPy's .npz archives, read without pickle."""

import math
import zlib
from collections.abc import Collection
from pathlib import Path
from tokenize import TokenError
from zipfile import BadZipFile, ZipFile, ZipInfo

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from mini_eg.datasets import limits
from mini_eg.datasets.matrices import Matrix, check_structure, first_repeat
from mini_eg.errors import DataError

SIGNATURE = b"PK\x03\x04"
_SPARSE_PARTS = ("data", "indices", "indptr", "shape")
_SPARSE_HINT = "Store a sparse matrix as its CSR parts, under the keys data, indices, indptr and shape."
_DAMAGE = (BadZipFile, EOFError, OSError, RuntimeError, SyntaxError, TokenError, ValueError, zlib.error)


def read_npz(path: Path, keys: Collection[str], sparse_key: str) -> dict[str, Matrix]:
    """Those of `keys` that the archive holds. A matrix stored as sparse parts is named `sparse_key`."""
    try:
        with ZipFile(path) as archive:
            members = {
                member.filename.removesuffix(".npy"): member
                for member in archive.infolist()
                if member.filename.endswith(".npy")
            }
            if not members:
                raise DataError("this is a zip archive or a workbook. Unpack it, or save the sheet as CSV.")
            wanted = set(keys)
            if is_sparse := "indptr" in members and sparse_key not in members:
                wanted |= {*_SPARSE_PARTS, "format"}
            members = {key: member for key, member in members.items() if key in wanted}
            limits.check_bytes(sum(member.file_size for member in members.values()), "the archive")
            arrays = {key: _read_array(archive, member, key) for key, member in members.items()}
    except DataError:
        raise
    except _DAMAGE as error:
        raise DataError(f"the archive is truncated or damaged ({error}).") from error
    if is_sparse:
        arrays[sparse_key] = _assemble(arrays)
    return {key: array for key, array in arrays.items() if key in keys}


def _read_array(archive: ZipFile, member: ZipInfo, key: str) -> np.ndarray:
    with archive.open(member) as stream:
        old_header = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old_header else npy.read_array_header_2_0)(stream)
        if dtype.hasobject:
            raise DataError(
                f"{key} holds pickled Python objects, which are never loaded. "
                f"Save an array of numbers or strings. {_SPARSE_HINT}"
            )
        if key not in _SPARSE_PARTS:
            limits.check_shape(shape, key)
        # NumPy allocates what the header declares before it reads anything.
        size = math.prod(shape) * dtype.itemsize
        limits.check_bytes(size, key)
        if size > member.file_size:
            raise DataError(f"{key} is truncated: it holds less than its shape {shape} needs.")
        stream.seek(0)
        return npy.read_array(stream, allow_pickle=False)


def _assemble(arrays: dict[str, np.ndarray]) -> sparse.csr_array:
    # scipy.sparse.save_npz uses the same keys, and names the layout in one more.
    layouts = {"csr": sparse.csr_array, "csc": sparse.csc_array}
    layout = "".join(np.ravel(arrays.get("format", "csr")).astype(str))
    if layout not in layouts or not all(part in arrays for part in _SPARSE_PARTS):
        raise DataError(f"the sparse matrix is incomplete or in an unsupported layout. {_SPARSE_HINT}")
    data, indices, indptr, shape = (arrays[part] for part in _SPARSE_PARTS)
    if shape.shape != (2,) or any(part.dtype.kind not in "iu" for part in (indices, indptr, shape)):
        raise DataError("indices and indptr must hold integers, and shape exactly two.")
    limits.check_shape(tuple(shape.tolist()), "the sparse matrix")
    try:
        matrix = layouts[layout]((data, indices, indptr), shape=tuple(shape.tolist()))
        check_structure(matrix)
    except (TypeError, ValueError) as error:
        raise DataError(f"the parts of the sparse matrix do not fit together ({error}).") from error
    matrix = matrix.tocsr()
    if repeat := first_repeat(matrix):
        raise DataError(f"the index {repeat} of the sparse matrix is repeated.")
    return matrix
