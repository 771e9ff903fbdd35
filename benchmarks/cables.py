"""Cable-in-conduit transients."""

import sys
import time

import numpy as np
from grids import peak_memory, show
from processes import ROOT

sys.path.append(str(ROOT / "validation"))

import forced_flow
import w7x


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
    heated()
    seconds, default = timed(heated)
    few, many = timed(heated, 100), timed(heated, 1000)
    yield "heated ITER conductor to 100 s, in s", seconds, ""
    yield "  its answers, % from those of 1,000 cells", 100 * np.abs(default / many[1] - 1).max(), "at most 2"
    yield "  the time of 1,000 cells over that of 100", many[0] / few[0], "at most 12"
    seconds, coarse = timed(quench, 1.0)
    yield "W7-X quench to 10 s, in s", seconds, ""
    changes = 100 * np.abs(coarse / quench(2.0) - 1)
    for name, change in zip(("hot spot", "peak pressure", "peak voltage"), changes, strict=True):
        yield f"  its {name}, % from that at twice the resolution", change, "at most 2"
    yield "  the peak memory, in GB", peak_memory() / 1e9, "under 2"


if __name__ == "__main__":
    show(run())
