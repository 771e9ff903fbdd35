"""The cost of a REBCO tape's quench energy, over that of a dry NbTi strand."""

import time
from functools import partial

from grids import best_time, show

import cryonet as cn
from cryonet.components import Conductor, Tape
from cryonet.materials import REBCO

DRY = {"length": 0.5, "wetted_fraction": 0}


def run():
    strand = Conductor(
        "strand", diameter=1.065e-3, copper_ratio=1.65, rrr=70, field=8.6, current=423, T_start=1.9, **DRY
    )
    superconductor = REBCO().scaled_to(475, area=4e-9, T=20, B=5)
    tape = Tape("tape", width=4e-3, superconductor=superconductor, field=5, current=300, T_start=20, **DRY)
    seconds = [
        best_time(partial(cn.minimum_quench_energy, cn.Network().add(conductor)), clock=time.process_time)[0]
        for conductor in (strand, tape)
    ]
    return [
        ("quench energy of a dry strand, in s", seconds[0], ""),
        ("that of a dry tape, over the strand's", seconds[1] / seconds[0], "at most 3"),
    ]


if __name__ == "__main__":
    show(run())
