"""Seeded random loops: sealed ones with a pump, and thermosiphons."""

import math
import random

import pytest
from expected import OUTSIDE_FLOWS, expects
from pytest import approx
from seeding import seeds

import cryonet as cn
from cryonet.components import Contact, FixedTemperature, Inlet, Outlet, Pipe, Pump, Tank, Valve

pytestmark = expects(OUTSIDE_FLOWS, "steady state is unstable", "crossed its limit")
QUICK, ALL = 3, 30
SEEDS = seeds(ALL, range(QUICK))


def sealed_loop(rng):
    """The network, its load in W, and the time in which its fluid goes round."""
    fluid, p, T, density, flow_heat = rng.choice(
        [("helium", 6e5, 4.5, 140, 3e3), ("helium", 1.5e6, 50, 14, 2e4), ("hydrogen", 2e6, 22, 70, 2e4)]
    )
    bore, speed, inertia = rng.uniform(0.006, 0.015), rng.uniform(0.5, 2), rng.random() < 0.5
    flow, area = density * speed * math.pi / 4 * bore**2, math.pi / 4 * bore**2
    load, count = rng.uniform(0.1, 1) * flow * flow_heat, rng.randint(1, 3)
    sizes = {"diameter": bore, "inertia": inertia, "cells": 8}
    drive = rng.choice([{"mass_flow": flow}, {"curve": [(0, 4e4), (flow, 1e4), (1.3 * flow, 0)]}])
    pump, cooler = Pump("pump", efficiency=rng.uniform(0.5, 1), **drive), Pipe("cooler", length=8, **sizes)
    net, volume = cn.Network().chain(pump, cooler), 8 * area
    for i in range(count):
        length = rng.uniform(3, 20)
        coil = Pipe(f"coil {i}", length=length, heat_load=load / count / length, **sizes)
        net.chain(cooler, Valve(f"valve {i}", kv=rng.uniform(1, 5) * 1e4 * area), coil, pump)
        volume += length * area
    net.chain(cooler.wall, Contact("wall", conductance=3e3 * flow), FixedTemperature("bath", T=T))
    tank = Tank("tank", volume=rng.uniform(0.3, 3) * volume, fluid=fluid, p_start=p, T_start=T)
    return net.connect(pump.port_a, tank.port), load, volume * density / flow


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sealed_loop_keeps_its_charge_and_gives_its_heat_to_the_bath(seed):
    net, load, round_trip = sealed_loop(random.Random(seed))
    state = cn.steady(net)
    assert state["bath.port.Q"] == approx(load + state["pump.power"], rel=1e-3)
    run = cn.simulate(net, 25 * round_trip, t_eval=[0, round_trip, 25 * round_trip], rtol=1e-5)
    paths = [f"{part.name}.charge" for part in net if isinstance(part, Pipe | Tank)]
    assert sum(run[path] for path in paths) == approx(sum(state[path] for path in paths), rel=1e-4)
    assert run.energy.error < 1e-4
    for path in ("bath.port.Q", "pump.m_flow", "tank.p"):
        assert run[path][-1] == approx(state[path], rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_thermosiphon_runs_up_its_heated_leg_however_it_is_written(seed):
    rng = random.Random(seed)
    fluid, p, flux = rng.choice([("helium", 1.2e5, 100), ("ParaHydrogen", 3e5, 2e3), ("nitrogen", 2e5, 3e3)])
    height, bore = rng.uniform(0.5, 6), rng.uniform(0.008, 0.02)
    load, down = rng.uniform(0.2, 1) * flux * math.pi * bore, rng.uniform(1, 3) * bore
    ends = Inlet("inlet", fluid=fluid, p=p), Outlet("outlet", p=p)

    def legs(first, second):
        """The first leg is entered at its top, and the second at its bottom."""
        sizes = {"cold": {"diameter": down}, "heated": {"diameter": bore, "heat_load": load}}
        pipes = (
            Pipe(name, length=height, inclination=slope, **sizes[name])
            for name, slope in ((first, -90), (second, 90))
        )
        return cn.Network().chain(ends[0], *pipes, ends[1])

    flow = cn.steady(legs("cold", "heated"))["outlet.port.m_flow"]
    assert flow > 0
    assert cn.steady(legs("heated", "cold"))["outlet.port.m_flow"] == approx(-flow, rel=1e-3)
    run = cn.simulate(legs("cold", "heated"), 300, t_eval=[300], rtol=1e-4)
    assert run["outlet.port.m_flow"][-1] == approx(flow, rel=0.02)
