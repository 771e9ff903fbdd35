"""Quench studies of an LHC strand, and how the cost of a run grows with its size."""

import warnings
from functools import partial

from grids import best_time, show
from openmodelica import thermostat

import cryonet as cn
from cryonet.components import Bath, Conductor, DumpCircuit, Inlet, Outlet, Pipe

STRAND = {"diameter": 1.065e-3, "copper_ratio": 1.65, "rrr": 70, "field": 6, "current": 400}


def strand(T, wetted_fraction=1.0):
    conductor = Conductor("strand", length=0.3, wetted_fraction=wetted_fraction, **STRAND)
    return cn.Network().chain(conductor, Bath("bath", T=T))


def protected_strand():
    """2 m, dry, from a disturbance to the end of its dump."""
    pulse = {"disturbance": cn.Pulse(1.0, duration=1e-3), "disturbance_length": 0.01}
    wire = Conductor(
        "wire", length=2, diameter=1e-3, copper_ratio=1.7, field=5, wetted_fraction=0, T_start=4.2, **pulse
    )
    dump = DumpCircuit("dump", current=350, inductance=0.4, resistance=1, threshold=0.05, delay=0.01)
    return cn.simulate(
        cn.Network().connect(dump.pin_a, wire.pin_a).connect(wire.pin_b, dump.pin_b), 2.5, start="steady"
    )


def line(t_end=100, cells=30, parts=1):
    pipes = [
        Pipe(f"pipe {i}", length=20 / parts, diameter=0.01, heat_load=1, cells=cells) for i in range(parts)
    ]
    ends = Inlet("inlet", fluid="Helium", T=4.5, mass_flow=0.01), Outlet("outlet", p=6e5)
    return cn.simulate(cn.Network().chain(ends[0], *pipes, ends[1]), t_end, t_eval=[t_end])


JOBS = {
    "a quench energy, dry": partial(cn.minimum_quench_energy, strand(1.9, 0)),
    "a quench energy in He I": partial(cn.minimum_quench_energy, strand(4.2)),
    "a quench energy in He II": partial(cn.minimum_quench_energy, strand(1.9)),
    "a propagation velocity in He II": partial(cn.propagation_velocity, strand(1.9)),
    "a recovery current in He II": partial(cn.recovery_current, strand(1.9)),
    "the quench and dump of 2 m": protected_strand,
}
TENFOLD = {
    "the cells": (line, partial(line, cells=300)),
    "the parts": (partial(line, cells=5, parts=4), partial(line, cells=5, parts=40)),
    "the events": (thermostat, partial(thermostat, 609.6)),
    "the time of a settled pipe": (line, partial(line, 1000)),
}


def run():
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        for name, job in JOBS.items():
            yield f"{name}, in s", best_time(job, 2)[0], ""
        for name, jobs in TENFOLD.items():
            small, large = (best_time(job, 2)[0] for job in jobs)
            yield f"the cost of ten times {name}", large / small, "at most 12"


if __name__ == "__main__":
    show(run())
