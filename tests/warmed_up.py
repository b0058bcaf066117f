"""What every command and worker does first, done once in the process from which the tests fork them."""

import gc
import io

import pyarrow.dataset  # noqa: F401
from matplotlib.figure import Figure
from numba.core.registry import cpu_target

import mini_eg.cli.harness
import mini_eg.report.general  # noqa: F401
from mini_eg.harness import own_code
from mini_eg.harness.plan import catalog

# Only the package's own files are read here, and no test edits those.
own_code.digest()
catalog.read_all(catalog.discover([]))

figure = Figure()
figure.subplots().semilogy([1, 10])
for kind in "png", "pdf":
    figure.savefig(io.BytesIO(), format=kind)

cpu_target.target_context.refresh()
gc.freeze()
