"""The Matrix Market format. SciPy reads it, and the checks here catch what SciPy would misread."""

import io
import re

import numpy as np
from scipy import sparse

from mini_eg.datasets import limits
from mini_eg.datasets.matrices import Matrix
from mini_eg.datasets.numerals import PLAIN_NUMBER, is_plain, why_unusable
from mini_eg.datasets.text import numbered_lines, quoted
from mini_eg.errors import DataError

_INTEGER = r"[+-]?[0-9]+"
_VALUE_PATTERNS = {
    "real": [PLAIN_NUMBER],
    "double": [PLAIN_NUMBER],
    "integer": [_INTEGER],
    "unsigned-integer": [_INTEGER],
    "pattern": [],
}


def read_matrix_market(text: str) -> Matrix:
    """Entries that a coordinate file lists more than once are summed."""
    try:
        return _read(_standardized(text))
    except DataError:
        raise
    except (OverflowError, ValueError) as error:
        raise DataError(f"this is not valid Matrix Market ({error}).") from error


def _standardized(text: str) -> str:
    """SciPy refuses a banner in another case, no-break spaces, comments among entries, and plus signs."""
    text = re.sub(r"[^\S\n ]", " ", text.lstrip().lower())
    banner = re.match(r"%%matrixmarket(?=\s+matrix\s)", text)
    if not banner:
        raise DataError("this is not a .npz, .mat or Matrix Market file (no '%%MatrixMarket matrix' line).")
    # Comments are emptied and not removed, so that lines keep their numbers.
    rest = re.sub(r"\n *%.*", "\n", text[banner.end() :])
    return "%%MatrixMarket" + re.sub(r"(?<=\s)\+(?=[\d.])", "", rest) + "\n"


def _read(text: str) -> Matrix:
    from scipy.io import mminfo, mmread

    height, width, entries, layout, field, symmetry = mminfo(io.BytesIO(text.encode()))
    has_coordinates = layout == "coordinate"
    if field not in _VALUE_PATTERNS:
        raise DataError(f"the matrix must hold real numbers, not {quoted(field)} values.")
    limits.check_shape((height, width), "the matrix")
    limits.check_bytes(16 * entries if has_coordinates else 8 * height * width, "the matrix")
    if not height or not width:
        raise DataError("the matrix is empty.")
    if symmetry != "general" and height != width:
        raise DataError(f"a {quoted(symmetry)} matrix must be square, but is {height} x {width}.")
    count = _count_entries(text, [_INTEGER, _INTEGER] * has_coordinates + _VALUE_PATTERNS[field])
    if symmetry != "general" and not has_coordinates:
        _check_triangle_size(count, height, symmetry)

    def read_as(symmetry: str) -> Matrix:
        # Whole numbers are read as real ones, because their sums and mirror images could overflow.
        banner = f"%%MatrixMarket matrix {layout} {field if field == 'pattern' else 'real'} {symmetry}"
        return mmread(io.BytesIO((banner + text[text.index("\n") :]).encode()), spmatrix=False)

    if symmetry != "general" and has_coordinates:
        _refuse_both_triangles(read_as("general"), symmetry)
    return sparse.csr_array(read_as(symmetry)) if has_coordinates else read_as(symmetry)


def _count_entries(text: str, patterns: list[str]) -> int:
    """Refuse a malformed entry. SciPy ignores the rest of a line, so it reads 1,5 and 1D+02 as 1."""
    entry = re.compile(r"\s+".join(patterns))
    lines = numbered_lines(text)
    next(lines), next(lines)  # The banner and the size.
    count = 0
    for number, line in lines:
        count += 1
        if entry.fullmatch(line.strip()):
            continue
        words = line.split()
        if len(words) != len(patterns):
            raise DataError(f"line {number} has {len(words)} values, but an entry has {len(patterns)}.")
        word = next(
            word for word, pattern in zip(words, patterns, strict=True) if not re.fullmatch(pattern, word)
        )
        cause = f"{word} must be a whole number." if is_plain(word, ".") else why_unusable(word)
        raise DataError(f"line {number}: {cause}")
    return count


def _check_triangle_size(count: int, size: int, symmetry: str) -> None:
    """SciPy fills a truncated triangle with zeros."""
    is_skew = symmetry == "skew-symmetric"
    expected = size * (size - 1) // 2 + (0 if is_skew else size)
    if count != expected:
        raise DataError(
            f"a {quoted(symmetry)} array must list one triangle{' and leave out its diagonal' * is_skew}: "
            f"that is {expected:,} entries, but the file has {count:,}."
        )


def _refuse_both_triangles(listed: sparse.coo_array, symmetry: str) -> None:
    """SciPy would double an entry that is listed together with its mirror image."""
    places = sparse.csr_array((np.ones(listed.nnz), listed.coords), shape=listed.shape)
    mirrored = sparse.tril(places * places.T, k=-1, format="coo")
    if mirrored.nnz:
        raise DataError(
            f"entry ({mirrored.row[0] + 1}, {mirrored.col[0] + 1}) and its mirror image are both listed, but "
            f"a {quoted(symmetry)} file holds only one triangle. Remove the other, or write general in the "
            "first line."
        )
