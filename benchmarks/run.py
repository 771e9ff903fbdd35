"""Runs every benchmark, or those that are named, one after the other: python benchmarks/run.py [NAME ...]"""

import importlib
import sys

from grids import show

NAMES = (
    "cold_start",
    "two_fluid",  # Early, since it reports the peak memory of the whole process.
    "steady_grid",
    "scale",
    "casadi_grid",
    "hydrogen_line",
    "studies",
    "tape",
    "cables",
    "long_table",
    "sweep",
    "optimize",
)

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"There is no benchmark {name!r}. There are: {', '.join(NAMES)}.")
        print(f"\n# {name}", flush=True)
        show(importlib.import_module(name).run())
