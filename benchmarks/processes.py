"""Runs Python in a new process."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# The child tells its own CPU time, since not every system tells it to the parent.
CLOCK = "\nimport time\nprint(time.process_time())"


def seconds_of(script, **variables):
    """The CPU time of a script on one core, with its imports, under these environment variables."""
    threads = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")
    environment = (
        os.environ | threads | {"PYTHONPATH": os.pathsep.join([str(ROOT), str(ROOT / "benchmarks")])}
    )
    command = [sys.executable, "-c", script + CLOCK]
    return float(subprocess.check_output(command, env=environment | variables, text=True).split()[-1])
