"""The report page."""

from mini_eg.report.page.assembly import comparison_table, tally, write_page

__all__ = ["comparison_table", "tally", "write_page"]
