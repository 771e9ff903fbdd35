"""Seeded random tanks with a level: sealed ones, and ones that are fed, drained and vented."""

import random

import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    FixedTemperature,
    Inlet,
    Integrator,
    Outlet,
    ReliefValve,
    Tank,
    ThermalConductor,
    Valve,
)

SEEDS = seeds(40, range(3))


def random_tank(rng, **changes):
    """The tank, and the mass and the latent heat of all the liquid that it could hold."""
    fluid, p = rng.choice([("Helium", 1.1e5), ("ParaHydrogen", 2e5), ("Nitrogen", 2e5)])
    sizes = {
        "volume": 10 ** rng.uniform(-3, 1),
        "height": rng.uniform(0.1, 3),
        "fill": rng.uniform(0.02, 0.98),
    }
    tank = Tank("tank", fluid=fluid, p_start=p * rng.uniform(1, 1.5), stratification=1, **sizes | changes)
    density, liquid, vapour = (
        PropsSI(y, "P", tank.p_start, "Q", x, fluid) for y, x in zip("DHH", (0, 0, 1), strict=True)
    )
    return tank, density * tank.volume, density * tank.volume * (vapour - liquid)


def internal_energy(tank, run, i):
    density = run["tank.density"][i]
    return tank.volume * density * PropsSI("U", "D", density, "P", run["tank.p"][i], tank.fluid)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_sealed_tank_settles_at_the_temperature_of_its_cooler(seed):
    rng = random.Random(seed)
    tank, _, latent = random_tank(rng)
    T = PropsSI("T", "P", tank.p_start, "Q", 0, tank.fluid) * rng.uniform(0.85, 1.15)
    link = ThermalConductor("link", conductance=latent / T / 100)
    net = cn.Network().chain(tank.coolant, link, FixedTemperature("cooler", T=T))
    state, run = cn.steady(net), cn.simulate(net, 1e4)
    expected = PropsSI("P", "T", T, "D", run["tank.density"][0], tank.fluid)
    assert (state["tank.p"], run["tank.p"][-1]) == approx((expected, expected), rel=1e-3)
    assert run.energy.error < 1e-4


@pytest.mark.parametrize("seed", SEEDS)
def test_an_open_tank_keeps_mass_and_energy_as_it_fills_up_or_runs_dry(seed):
    rng = random.Random(seed)
    tank, mass, latent = random_tank(rng)
    duration, p = 10 ** rng.uniform(1, 4), tank.p_start
    tank.power = cn.Pulse(rng.uniform(0, 0.1) * tank.fill * latent / duration, duration=0.5 * duration)
    flow, density = mass / duration, mass / tank.volume
    kv = 3600 * flow / (999.1 * density * 0.1 * p / 1e5) ** 0.5
    air = Outlet("air", p=0.9 * p)
    is_fed = rng.random() < 0.5
    if is_fed or rng.random() < 0.5:  # A relief valve on a tank that overflows would cycle without end.
        vent = Valve("vent", kv=rng.uniform(1, 5) * kv)
    else:
        vent = ReliefValve(
            "vent", diameter=(5 * flow / (p * density) ** 0.5) ** 0.5 * 2, set_pressure=1.2 * p
        )
    net = cn.Network().chain(tank.top, vent, air)
    valve = Valve(
        "valve", kv=rng.uniform(0.5, 2) * kv, opening=cn.Step(1, start=rng.uniform(0, 0.3) * duration)
    )
    end = Inlet("end", fluid=tank.fluid, p=1.3 * p) if is_fed else Outlet("end", p=0.7 * p)
    net.chain(tank.bottom, valve, end)
    for name in ("m_flow", "H_flow"):
        net.add(Integrator(name, input=cn.Reading(f"tank.top.{name}") + cn.Reading(f"tank.bottom.{name}")))
    run = cn.simulate(net, 2 * duration)
    gained = run["tank.charge"] - run["tank.charge"][0]
    assert gained == approx(run["m_flow.output"], abs=1e-4 * mass) and run.energy.error < 1e-4
    assert 0 <= run["tank.fill"].min() <= run["tank.fill"].max() <= 1
    stored, heat = internal_energy(tank, run, -1) - internal_energy(tank, run, 0), run.energy.supplied
    potential = 9.81 * tank.height * (mass + abs(run["m_flow.output"]).max())
    assert stored == approx(heat + run["H_flow.output"][-1], abs=1e-4 * latent + 3 * potential)
