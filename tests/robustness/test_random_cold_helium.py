"""Seeded random networks whose helium crosses the lambda line."""

import math
import random

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    FixedTemperature,
    Inlet,
    Outlet,
    Pipe,
    ReliefValve,
    Tank,
    ThermalConductor,
    Valve,
    Volume,
)
from cryonet.fluids import Cryogen, HeliumII, vapour_pressure

HELIUM = Cryogen("Helium")
SEEDS = seeds(20, range(2))


def log_uniform(rng, low, high):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_volume_gives_its_sink_the_heat_that_a_stream_would(seed):
    rng = random.Random(seed)
    p, volume, T_sink = log_uniform(rng, 1.1e5, 2e6), log_uniform(rng, 1e-4, 1), rng.uniform(1.4, 1.9)
    T_start = rng.uniform(2.2, 4.2)
    helium = Volume("helium", volume=volume, p=p, T_start=T_start, conductivity="nist")
    link, sink = ThermalConductor("link", conductance=1e3 * volume), FixedTemperature("sink", T=T_sink)
    run = cn.simulate(cn.Network().chain(helium, link, sink), 3e4)
    h = np.linspace(*HELIUM.enthalpy(p, [T_sink, T_start]), 200)
    density = 1 / HELIUM.table.specific_volume(p, (h[1:] + h[:-1]) / 2)[0]
    assert run["helium.T"][-1] == approx(T_sink, abs=1e-3)
    assert run.energy.removed == approx(volume * np.diff(h) @ density, rel=0.01)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sealed_cold_mass_opens_its_relief_valve_on_time(seed):
    rng = random.Random(seed)
    p, T, volume = log_uniform(rng, 6e3, 4e5), rng.uniform(1.4, 2.1), log_uniform(rng, 0.01, 3)
    p_set, power = rng.uniform(5e5, 2e6), volume * log_uniform(rng, 1e3, 1e6)
    tank = Tank("tank", volume=volume, fluid="Helium", p_start=p, T_start=T, power=power, stratification=1)
    relief = ReliefValve("relief", diameter=math.sqrt(power) * 2e-4, set_pressure=p_set)
    density = HELIUM.density(p, T)
    opening = PropsSI("U", "D", density, "P", p_set, "Helium")
    expected = volume * density * (opening - HELIUM.enthalpy(p, T) + p / density) / power
    run = cn.simulate(cn.Network().connect(tank.port, relief.port_a), 1.3 * expected)
    assert run.events[0].time == approx(expected, rel=2e-3)
    assert run["tank.p"].max() < 1.02 * p_set and run.energy.error < 1e-4


@pytest.mark.filterwarnings("ignore:.*(so this state holds only|its outlet is choked)")
@pytest.mark.parametrize("seed", SEEDS)
def test_a_fed_bath_is_pumped_down_to_its_steady_state(seed):
    rng = random.Random(seed)
    p_pump, power = vapour_pressure(rng.uniform(1.45, 2.05)), log_uniform(rng, 2, 100)
    p_start, bore = log_uniform(rng, 5.5e3, 1.2e5), 0.008 * (power * 1e3 / p_pump) ** 0.4 * rng.uniform(1, 2)
    supply = Inlet("supply", fluid="Helium", p=3e5, T=rng.uniform(2.0, 3.0))
    bath = Tank(
        "bath", volume=power / 100, fluid="Helium", p_start=p_start, fill=0.7, power=power, stratification=1
    )
    line = Pipe("line", length=rng.uniform(5, 40), diameter=bore, cells=10)
    pump = Outlet("pump", p=cn.Ramp(p_pump, duration=3000, initial=p_start))
    network = cn.Network().chain(supply, Valve("valve", kv=3.2e-4 * power), bath.port)
    run = cn.simulate(network.chain(bath.top, line, pump), 3e4)
    assert run.energy.error < 1e-4 and 0 < run["bath.fill"][-1] < 1
    state = cn.steady(network.with_parameters({"pump.p": p_pump, "bath.p_start": 1.2 * p_pump}))
    assert run["bath.T"][-1] == approx(state["bath.T"], abs=2e-3)
    assert state["bath.T"] == approx(HeliumII(state["bath.p"]).T_saturation, abs=1e-4)
