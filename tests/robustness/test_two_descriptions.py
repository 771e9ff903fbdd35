"""The same hardware and the same load, described in two ways, give one answer.

Each test draws its sizes from a seed. The random networks also shuffle, turn and cut their parts.
"""

import math
import random

import numpy as np
import pint
import pytest
from expected import OUTSIDE_DATA, OUTSIDE_SIZES, expects
from pytest import approx
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    Bar,
    Bath,
    Contact,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    Mouth,
    Orifice,
    Radiation,
    ThermalConductor,
    ThermalMass,
    Volume,
    Wall,
)

pytestmark = expects(OUTSIDE_DATA, OUTSIDE_SIZES)
QUICK, ALL = 3, 40
MATERIALS = ["copper", "Al 6061", "steel", "brass", "G10"]


class Draws(random.Random):
    def between(self, low, high):
        """Evenly in the logarithm."""
        return low * (high / low) ** self.random()


@pytest.fixture(params=seeds(ALL, range(QUICK)))
def draw(request):
    return Draws(request.param)


def chain(*parts):
    return cn.Network().chain(*parts)


def helium_circuit(draw):
    """A heater behind a duct, with any of an orifice, a vessel and a wall on the way to a bath of He II."""
    T, section = draw.uniform(1.6, 2.1), {"width": draw.between(0.01, 0.05), "gap": draw.between(0.002, 0.01)}
    parts = [HeatedSurface("heater", length=section["gap"], width=section["width"])]
    parts.append(Duct("first", length=draw.between(0.02, 0.2), **section))
    if draw.random() < 0.5:
        parts.append(Orifice("slit", length=0.003, width=section["width"] / 4, gap=section["gap"]))
        parts.append(Duct("second", length=draw.between(0.02, 0.2), **section))
    if draw.random() < 0.5:
        parts += [Mouth("mouth", **section), Volume("vessel", volume=draw.between(1e-5, 1e-3), T_start=T)]
        parts.append(Wall("wall", area=draw.between(0.01, 0.1), thickness=1e-3, material="copper"))
    return chain(*parts, Bath("bath", T=T))


def cryostat(draw):
    """A mass that a bar cools, and that radiation and a heater warm."""
    mass = ThermalMass("mass", mass=draw.between(0.01, 1), material=draw.choice(MATERIALS))
    bar = Bar("bar", length=draw.between(0.05, 0.3), area=draw.between(1e-4, 1e-3), material="Al 6061")
    net = chain(HeatSource("heater", power=0), mass, bar, FixedTemperature("sink", T=draw.between(5, 50)))
    return net.chain(FixedTemperature("room", T=300), Radiation("gap", area=0.01, emissivity=0.02), mass)


def loaded_circuit(draw):
    """A network, the path of its load, a value of that load that it bears, and the path of a temperature."""
    if draw.random() < 0.5:
        return cryostat(draw), "heater.power", draw.between(0.3, 3), "mass.T"
    net = helium_circuit(draw)
    return net, "heater.heat_flux", draw.uniform(0.5, 0.9) * cn.critical_heat_flux(net).value, "heater.port.T"


def test_a_large_volume_is_a_bath_at_the_end_of_any_circuit(draw):
    net = helium_circuit(draw)
    *parts, bath = net
    cooler = ThermalConductor("cooler", conductance=1e7), FixedTemperature("sink", T=bath.T)
    in_volume = chain(*parts, Volume("tank", volume=100, T_start=bath.T), *cooler)
    chf = cn.critical_heat_flux(net).value
    assert cn.critical_heat_flux(in_volume).value == approx(chf, rel=1e-3)
    assert cn.lifetime(in_volume, 2 * chf).value == approx(cn.lifetime(net, 2 * chf).value, rel=0.01)


def test_a_slit_turned_about_its_axis(draw):
    sides, T = (draw.between(3e-4, 3e-3), draw.between(5e-3, 0.05)), draw.uniform(1.6, 2.1)
    powers = []
    for width, gap in (sides, sides[::-1]):
        parts = HeatSource("source", power=1), Volume("vessel", volume=0.1)
        net = chain(*parts, Orifice("slit", length=1e-3, width=width, gap=gap), Bath("bath", T=T))
        powers.append(cn.critical_load(net, "source.power").value)
    assert powers[1] == approx(powers[0], rel=1e-7)


@pytest.mark.parametrize("kind", [Duct, Bar])
def test_a_loaded_part_reversed_or_cut_in_two(draw, kind):
    length, cut, T = draw.between(0.1, 3), draw.uniform(0.2, 0.8), draw.uniform(1.6, 2.0)
    options = {"area": draw.between(1e-4, 1e-3)} | ({"material": "Al 6061"} if kind is Bar else {})
    sink = Bath("sink", T=T) if kind is Duct else FixedTemperature("sink", T=10 * T)
    scale = options["area"] * 1e4 / length ** (4 / 3) if kind is Duct else options["area"] * 500 / length**2
    start, end = draw.uniform(0, scale), draw.uniform(0.5 * scale, scale)
    middle = start + cut * (end - start)

    def part(name, share, *loads):
        return kind(name, length=share * length, heat_load=cn.Profile([0, share * length], loads), **options)

    whole = cn.steady(chain(part("part", 1, start, end), sink))
    backward = cn.steady(chain(sink, part("part", 1, end, start)))
    pieces = cn.steady(chain(part("part", cut, start, middle), part("rest", 1 - cut, middle, end), sink))
    rise = whole["part.T"][0] - sink.T
    assert backward["part.T"][-1] - sink.T == approx(rise, rel=1e-4)
    assert pieces["part.T"][0] - sink.T == approx(rise, rel=3e-3)
    assert pieces["sink.port.Q"] == approx((start + end) / 2 * length, rel=1e-6)


def test_a_contact_with_its_sides_swapped_or_one_of_them_reversed(draw):
    length, conductance = draw.between(0.1, 1), draw.between(0.1, 30)
    span = tuple(sorted(draw.uniform(0, length) for _ in range(2)))
    materials = draw.sample(MATERIALS, 2)

    def heat(is_swapped=False, is_reversed=False):
        long = Bar("long", length=length, area=1e-4, material=materials[0])
        short = Bar("short", length=span[1] - span[0], area=1e-4, material=materials[1])
        net = chain(FixedTemperature("warm", T=100), long)
        net.connect(short.port_a if is_reversed else short.port_b, FixedTemperature("cold", T=20))
        spans = {"span_b" if is_swapped else "span_a": span}
        contact = Contact("glue", conductance=conductance, reverse=is_reversed, **spans)
        first, second = (short, long) if is_swapped else (long, short)
        return cn.steady(net.chain(first.wall, contact, second.wall), resolution=2)["cold.port.Q"]

    others = [heat(is_swapped=True), heat(is_reversed=True), heat(True, True)]
    assert others == approx([heat()] * 3, rel=2e-3)


def test_a_contact_between_meshes_that_take_turns_at_being_the_finer():
    test_a_contact_with_its_sides_swapped_or_one_of_them_reversed(Draws(13))


def test_a_formula_and_its_table(draw):
    net = helium_circuit(draw)
    chf = cn.critical_heat_flux(net).value
    tau, start = 2 * cn.lifetime(net, 3 * chf, rtol=1e-4).value, draw.choice([0, draw.between(0.1, 100)])
    rise = cn.Ramp(1, start=start, duration=2 * tau)
    flux = draw.choice(
        [
            cn.Exponential(12 * chf, start=start, tau=-tau)
            - cn.Exponential(12 * chf, start=start, tau=-tau / 5),
            30 * chf * rise * (1 - rise),
            cn.Exponential(chf, start=start, tau=tau / 2),
        ]
    )
    times = start + np.linspace(0, 2 * tau, 120)
    table = cn.Table([start, *times], [0, *map(flux, times)])
    exact, tabulated = (cn.lifetime(net, load, rtol=1e-4).value - start for load in (flux, table))
    assert exact < 2 * tau and tabulated == approx(exact, rel=0.01)


def test_a_steady_state_and_a_slow_ramp(draw):
    net, load, value, temperature = loaded_circuit(draw)
    net = net.with_parameters({load: cn.Ramp(value, duration=1e6)})
    run = cn.simulate(net, 2e6, t_eval=[0, 2e6], rtol=1e-5)
    at_rest, at_end = run[temperature]
    assert at_end - at_rest == approx(cn.steady(net)[temperature] - at_rest, rel=2e-3)


def test_the_critical_flux_and_the_end_of_a_slow_ramp(draw):
    net = helium_circuit(draw)
    chf = cn.critical_heat_flux(net).value
    assert cn.lifetime(net, cn.Ramp(2 * chf, duration=2e6)).value == approx(1e6, rel=3e-3)


def test_a_run_in_two_halves_and_in_one(draw):
    net, load, value, temperature = loaded_circuit(draw)
    duration = draw.between(0.05, 5)
    net = net.with_parameters({load: cn.Pulse(value, start=0.2 * duration, duration=duration)})
    pause, t_end = duration * draw.choice([0.2, 1.2, draw.uniform(0.1, 1.3)]), 1.4 * duration
    whole = cn.simulate(net, t_end)
    first = cn.simulate(net, pause)
    second = cn.simulate(net, t_end, start=first)
    assert second[temperature][-1] == approx(whole[temperature][-1], abs=2e-3 * np.ptp(whole[temperature]))
    assert first.energy.supplied + second.energy.supplied == approx(whole.energy.supplied, rel=1e-5)


def test_si_numbers_and_quantities(draw):
    units = {
        "m": ["mm", "inch", "ft"],
        "m^2": ["cm^2", "inch^2"],
        "m^3": ["litre", "gallon"],
        "K": ["mK", "degC", "degF"],
        "kg": ["g", "lb"],
        "W": ["mW", "BTU/hour"],
        "W/m^2": ["W/cm^2", "erg/(s*cm^2)"],
        "s": ["ms", "min"],
    }

    def foreign(value, unit):
        return pint.Quantity(value, unit).to(draw.choice(units[unit]))

    net, load, value, temperature = loaded_circuit(draw)
    changes = {
        f"{part.name}.{name}": foreign(number, part.arguments[name].unit)
        for part in net
        for name, number in part.given_arguments().items()
        if isinstance(number, float) and part.arguments[name].unit in units
    }
    unit = "W" if load.endswith("power") else "W/m^2"
    changes[load] = cn.Ramp(foreign(value, unit), duration=foreign(0.5, "s"))
    plain = cn.simulate(net.with_parameters({load: cn.Ramp(value, duration=0.5)}), 1.0)[temperature]
    converted = cn.simulate(net.with_parameters(changes), foreign(1.0, "s"))[temperature]
    assert len(changes) > 5 and not math.isclose(plain[-1], plain[0])
    assert converted[-1] - converted[0] == approx(plain[-1] - plain[0], rel=1e-3)
