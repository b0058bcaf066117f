"""How large a data file may be. Sizes are checked before memory is allocated for them."""

from mini_eg.errors import DataError

MAX_DIMENSION = 100_000_000
MAX_UNPACKED_BYTES = 4 * 2**30
# Real text rarely shrinks more than 50-fold. Past ANY_RATIO_BYTES, a far higher ratio gives away
# an oversized archive without the minute that unpacking it up to the limit would take.
MAX_COMPRESSION_RATIO = 500
ANY_RATIO_BYTES = 64 * 2**20


def check_shape(shape: tuple[int, ...], what: str) -> None:
    if not all(0 <= length <= MAX_DIMENSION for length in shape):
        size = " x ".join(f"{length:,}" for length in shape)
        raise DataError(f"{what} has shape {size}, beyond the limit of {MAX_DIMENSION:,} rows or columns.")


def check_bytes(size: int, what: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise DataError(f"{what} is larger than the limit of {MAX_UNPACKED_BYTES / 2**30:g} GiB unpacked.")
