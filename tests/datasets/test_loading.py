import subprocess
import sys

import pytest
from sample_data import (
    BODY,
    assert_clean,
)

from mini_eg.datasets import load
from mini_eg.errors import DataError


def test_times_of_day_are_not_taken_for_libsvm_entries(write):
    content = "".join(f"2024-05-01 12:3{i},{line}\n" for i, line in enumerate(BODY.splitlines()))
    assert_clean(*load(write(content), ignore_columns=0))


def test_an_option_for_another_format_is_refused(write):
    with pytest.raises(DataError, match="label_column does not apply to a LIBSVM file"):
        load(write("1 1:0.5\n-1 1:2\n"), label_column=0)


def test_importing_loads_no_heavy_package():
    heavy = "{'pandas', 'hydra', 'matplotlib', 'numba', 'pooch', 'sklearn'}"
    code = f"import sys, mini_eg.datasets; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
