"""Finding, checking and reading data files."""

from mini_eg.datasets.catalog import CATALOG, DatasetInfo
from mini_eg.datasets.copies import locate
from mini_eg.datasets.lcp import load_lcp
from mini_eg.datasets.loading import load
from mini_eg.datasets.options import READER_OPTIONS
from mini_eg.datasets.synthetic import stand_in

__all__ = ["CATALOG", "READER_OPTIONS", "DatasetInfo", "load", "load_lcp", "locate", "stand_in"]
