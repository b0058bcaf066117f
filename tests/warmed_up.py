"""What every command and worker does first, done once in the process from which the tests fork them."""

import gc
import io
import sys
from unittest import mock

import pyarrow.dataset  # noqa: F401
from matplotlib.figure import Figure

import mini_eg.cli.harness
import mini_eg.report.general
from mini_eg.harness import own_code
from mini_eg.harness.plan import catalog
from mini_eg.harness.plan.compose import compose
from mini_eg.harness.streams import seed_compiled_code
from mini_eg.report.page import assembly

# Only the package's own files are read here, and no test edits those.
own_code.digest("users.code")
catalog.read_all(catalog.discover([]))

with mock.patch.object(sys, "path", [*sys.path]):
    compose("warm-up", ["experiment=anchored", "trials=1", "methods=[eg]"])
assembly._template()

figure = Figure()
figure.subplots().semilogy([1, 10])
for kind in "png", "pdf":
    figure.savefig(io.BytesIO(), format=kind)

mini_eg.solve(lambda x: x, [1], "korpelevich", step=0.5, tol=0, max_iter=2)
seed_compiled_code(0)
gc.freeze()
