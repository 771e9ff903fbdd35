"""Cable-in-conduit transients, in units of the baseline's ten-point curve of quench energies in He II."""

import sys
import time

import numpy as np
from baseline import ROOT, baseline_curve_seconds
from grids import peak_memory, show

sys.path.append(str(ROOT / "validation"))

import forced_flow
import w7x

# The hot spot is converged at this share of the default resolution, as the comparison below shows.
W7X_RESOLUTION = 0.7


def timed(function, *arguments, **options):
    start = time.process_time()
    result = function(*arguments, **options)
    return time.process_time() - start, result


def heated(cells=None):
    run = forced_flow.followed(forced_flow.heated_iter_conductor(cells=cells), [*forced_flow.OPENSC2, 100])
    return forced_flow.as_opensc2(run)


def quench(resolution):
    return w7x.at_probe(w7x.followed(w7x.thea_case(), list(w7x.THEA), resolution=resolution)).max(axis=0)


def run():
    unit = baseline_curve_seconds()
    yield "the baseline, in s", unit, ""
    first, _ = timed(heated)
    seconds, default = timed(heated)
    few, many = timed(heated, 100), timed(heated, 1000)
    yield "heated ITER conductor to 100 s, in baselines", seconds / unit, "at most 0.05"
    yield "  the same, in s", seconds, ""
    yield "  the first run in the process, in s", first, ""
    yield "  its answers, % from those of 1,000 cells", 100 * np.abs(default / many[1] - 1).max(), "at most 2"
    yield "  the time of 1,000 cells over that of 100", many[0] / few[0], "at most 15"
    seconds, coarse = timed(quench, W7X_RESOLUTION)
    yield f"W7-X quench to 10 s at resolution {W7X_RESOLUTION}, in baselines", seconds / unit, "at most 1"
    seconds, fine = timed(quench, 1.0)
    yield "  the same at the default resolution", seconds / unit, ""
    for name, change in zip(("hot spot", "peak pressure", "peak voltage"), coarse / fine - 1, strict=True):
        yield f"  its {name}, % from that of the default", 100 * change, "at most 2"
    yield "  the peak memory, in GB", peak_memory() / 1e9, "under 2"


if __name__ == "__main__":
    show(run())
