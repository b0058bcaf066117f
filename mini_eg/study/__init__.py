"""Whole studies, from a plan to its tables: what the command, `mini_eg.run` and `mini_eg.compare` do."""
