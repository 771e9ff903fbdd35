"""Runs every benchmark, or those that are named, one after the other: python benchmarks/run.py [NAME ...]"""

import importlib
import sys

from grids import show

NAMES = (
    "cold_start",
    "two_fluid",  # Early, since it reports the peak memory of the whole process.
    "steady_grid",
    "scale",
    "openmodelica",
    "casadi_grid",
    "hydrogen_line",
    "studies",
    "tape",
    "cables",
    "long_table",
    "sweep",
    "optimize",
)
PEERS = ("casadi", "tespy")

if __name__ == "__main__":
    for name in sys.argv[1:] or NAMES:
        if name not in NAMES:
            sys.exit(f"There is no benchmark {name!r}. There are: {', '.join(NAMES)}.")
        print(f"\n# {name}", flush=True)
        try:
            show(importlib.import_module(name).run())
        except ModuleNotFoundError as missing:
            if missing.name not in PEERS:
                raise
            print(f"Skipped: {missing.name} is not installed. The extra 'benchmark' has it.")
