"""Read a paper's table. Its numbers are only ever compared with ours: they never feed a measurement."""

from mini_eg.verdicts.published.reading import check, read
from mini_eg.verdicts.published.table import SPEEDUP, PublishedRow, PublishedTable

__all__ = ["SPEEDUP", "PublishedRow", "PublishedTable", "check", "read"]
