"""The hardware and software that a run was timed on."""

import json
import os
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

import joblib

import mini_eg

# Where SLURM, PBS, LSF and Grid Engine say how many cores a job has. The first that is set counts.
_GRANTS = ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "NCPUS", "LSB_DJOB_NUMPROC", "NSLOTS")


def available_cores() -> int:
    """The number of cores that the affinity, a container's quota and a batch scheduler all allow."""
    cores: int = joblib.cpu_count()
    for name in _GRANTS:
        granted = os.environ.get(name, "")
        if granted.isdecimal() and int(granted) > 0:
            return min(cores, int(granted))
    return cores


@cache
def hardware() -> str:
    from llvmlite.binding import get_host_cpu_name

    model = platform.processor()
    if (cpuinfo := Path("/proc/cpuinfo")).exists():
        lines = (line for line in cpuinfo.read_text().splitlines() if line.startswith("model name"))
        model = next(lines, f":{model}").partition(":")[2].strip()
    cores = os.cpu_count()
    return f"{model} ({get_host_cpu_name()}), {cores} cores, {platform.system()} {platform.machine()}".strip()


@cache
def versions() -> str:
    libraries = {name: version(name) for name in ("numpy", "scipy", "numba", "scikit-learn")}
    return json.dumps({"mini_eg": mini_eg.__version__, "python": platform.python_version(), **libraries})
