"""Times a job in a new process, with this checkout or with the baseline, which is an earlier commit.

A job is a function without arguments in a module of this folder. It returns its answer as a number or a
list of numbers. To run on the baseline, its module may import only what that commit had.
"""

import importlib
import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
import warnings
from functools import cache
from pathlib import Path
from typing import NamedTuple

BASELINE = "ab69a30"
ROOT = Path(__file__).resolve().parents[1]
# A job is repeated up to this often, but not once it has taken this many seconds in all.
MOST_RUNS, ENOUGH_SECONDS = 5, 10.0


class Timing(NamedTuple):
    """CPU seconds of the first run in a process, and of the fastest run. Imports are not counted."""

    first: float
    best: float
    answer: float | list[float]


@cache
def _installation():
    """A folder that holds the baseline as a wheel would install it. It is deleted at exit."""
    found = subprocess.run(
        ["git", "archive", BASELINE, "cryonet", "components"], cwd=ROOT, capture_output=True
    )
    if found.returncode:
        raise RuntimeError(f"The benchmarks need a git clone that holds {BASELINE}: {found.stderr.decode()}")
    folder = tempfile.TemporaryDirectory(prefix="cryonet-baseline-")
    with tarfile.open(fileobj=io.BytesIO(found.stdout)) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(folder.name)
    Path(folder.name, "components").rename(Path(folder.name, "cryonet", "components"))
    return folder


def run_python(*arguments, on_baseline=False, **variables):
    """Run Python on one core in a new process, with these environment variables, and return its output."""
    home = _installation().name if on_baseline else str(ROOT)
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    environment = os.environ | threads | {"PYTHONPATH": home} | variables
    return subprocess.check_output([sys.executable, *arguments], cwd=home, env=environment, text=True)


@cache
def time_baseline(job):
    """`job` is "module.function". The result is kept, so that several benchmarks can share a costly one."""
    return Timing(*json.loads(run_python(__file__, job, "1", on_baseline=True).splitlines()[-1]))


def time_current(job):
    """The first run starts with an empty cache, so it includes all compilation."""
    with tempfile.TemporaryDirectory() as empty:
        return Timing(*json.loads(run_python(__file__, job, "2", NUMBA_CACHE_DIR=empty).splitlines()[-1]))


def baseline_curve_seconds():
    """The baseline's time for the ten-point curve of quench energies in He II: a unit for long jobs."""
    return time_baseline("jobs.quench_curve_in_he_ii").best


def _time_here(job, fewest_runs):
    import CoolProp  # noqa: F401  cryonet imports it on first use, which takes seconds.

    import cryonet

    if not Path(cryonet.__file__).resolve().is_relative_to(Path.cwd().resolve()):
        raise RuntimeError(f"cryonet came from {cryonet.__file__}, and not from {Path.cwd()}.")
    warnings.simplefilter("ignore", cryonet.ValidityWarning)
    module, name = job.split(".")
    function, times = getattr(importlib.import_module(module), name), []
    while len(times) < fewest_runs or (len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS):
        start = time.process_time()
        answer = function()
        times.append(time.process_time() - start)
    return Timing(times[0], min(times), answer)


if __name__ == "__main__":
    print(json.dumps(_time_here(sys.argv[1], int(sys.argv[2]))))
