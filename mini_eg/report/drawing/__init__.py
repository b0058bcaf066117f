"""The figures that any grid gets, and the look of all figures."""
