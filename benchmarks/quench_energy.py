"""The transients that a quench energy to 2 % takes, and the time for a curve of ten currents."""

import warnings
from functools import partial

import numpy as np
from grids import best_time, show

import cryonet as cn
from cryonet.components import Bath, Conductor

CURRENTS = np.linspace(250, 560, 10)  # A
COOLINGS = {"dry": (1.9, 0), "in He I": (4.2, 1), "in He II": (1.9, 1)}


def curve(T, wetted_fraction):
    strand = partial(Conductor, "strand", length=0.3, diameter=1.065e-3, copper_ratio=1.65, rrr=70, field=6)
    wires = (strand(current=current, wetted_fraction=wetted_fraction) for current in CURRENTS)
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        return [cn.minimum_quench_energy(cn.Network().chain(w, Bath("bath", T=T))).transients for w in wires]


def run():
    rows = []
    for name, cooling in COOLINGS.items():
        seconds, transients = best_time(partial(curve, *cooling), 1)
        rows += [
            (f"LHC strand {name}: most transients for a quench energy", max(transients), "at most 12"),
            ("its ten-point curve, in s", seconds, ""),
        ]
    return rows


if __name__ == "__main__":
    show(run())
