"""Quench studies and a lifetime, against the baseline. Name some jobs to time only those."""

import sys

import numpy as np
from baseline import time_baseline, time_current
from grids import show

# For each job: how many times faster it should be, and by how many % the answers may differ.
TARGETS = {
    "quench_curve_dry": (2, 2),
    "quench_curve_in_he_i": (2, 2),
    "grid_lifetime": (2, 0.1),
    "quench_curve_in_he_ii": (8, 2),
    "velocity_in_he_ii": (8, 3),
    "recovery_in_he_ii": (8, 0.5),
}


def run(names=TARGETS):
    for name in names:
        gain, tolerance = TARGETS[name]
        now, before = time_current(f"jobs.{name}"), time_baseline(f"jobs.{name}")
        difference = 100 * np.abs(np.divide(now.answer, before.answer) - 1).max()
        yield f"{name}, times faster than the baseline", before.best / now.best, f"at least {gain}"
        yield "  its answer, % from the baseline's", difference, f"at most {tolerance}"
        yield "  the baseline, in s", before.best, ""
        yield "  the first run with its compilation, in s", now.first, ""
        yield "  a later run, in s", now.best, ""


if __name__ == "__main__":
    show(run(sys.argv[1:] or TARGETS))
