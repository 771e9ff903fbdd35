"""Every table that a user can give passes through its points, keeps its law, and takes real scatter."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import (
    Bar,
    Cryocooler,
    FixedTemperature,
    HeatSource,
    Inlet,
    Outlet,
    Pipe,
    Pump,
    ThermalMass,
    TwoStageCryocooler,
)
from cryonet.fluids import Cryogen
from cryonet.materials import Material, MeasuredSuperconductor, TabulatedSuperconductor
from cryonet.media import solid_tables

SCATTER = 0.003


def solved(points, add, path):
    """The steady result of one small network for each point, all solved together."""
    net = cn.Network()
    for number, point in enumerate(points):
        add(net, number, *point)
    state = cn.steady(net)
    return np.array([state[path.format(number)] for number in range(len(points))])


def heat_capacity(rows, points):
    return solid_tables(Material("solid", 1, rows, 1)).heat_capacity.value(points[:, 0])


def conductivity(rows, points):
    return solid_tables(Material("solid", 1, 1, rows)).conduction(points[:, 0])[1]


def resistivity(rows, points):
    return solid_tables(Material("solid", 1, 1, 1, rows)).resistivity.value(points[:, 0])


def current_in_one_field(rows, points):
    return MeasuredSuperconductor(rows, Tc=39, heat_capacity=1).critical_current(points[:, 0])


def current_surface(rows, points):
    table = TabulatedSuperconductor(rows, "REBCO")
    return np.array([table.at_angle(angle).critical_current(T, B, warn=False) for T, B, angle in points])


def capacity(rows, points):
    def add(net, i, T):
        net.connect(Cryocooler(f"head{i}", capacity=rows), FixedTemperature(f"stage{i}", T=T))

    return solved(points, add, "head{}.Q")


def capacity_map(rows, points):
    table = [(Q1, Q2, 10 * T2 + Q1 - 5 * Q2, T2) for Q1, Q2, T2 in rows]

    def add(net, i, Q1, Q2):
        head = TwoStageCryocooler(f"head{i}", points=table)
        net.chain(HeatSource(f"first{i}", power=Q1), head, HeatSource(f"second{i}", power=Q2))

    return solved(points, add, "head{}.T2")


def with_flow(net, i, flow, part):
    net.chain(Inlet(f"in{i}", fluid="helium", T=5.0, mass_flow=flow), part, Outlet(f"out{i}", p=6e5))


def pump_curve(rows, points):
    return solved(points, lambda net, i, m: with_flow(net, i, m, Pump(f"pump{i}", curve=rows)), "pump{}.rise")


def friction(rows, points):
    helium, diameter, area = Cryogen("Helium"), 0.02, np.pi * 1e-4
    flows = points * helium.viscosity(6e5, 5.0) * area / diameter

    def add(net, i, flow):
        with_flow(net, i, flow, Pipe(f"pipe{i}", length=1, diameter=diameter, friction=rows, cells=2))

    drops = solved(flows, add, "pipe{}.port_a.p") - 6e5
    return drops * diameter * 2 * helium.density(6e5, 5.0) * (area / flows[:, 0]) ** 2


def load(rows, points):
    return cn.Table(*np.transpose(rows)).values_at(points[:, 0])


def profile(rows, points):
    return cn.Profile(*np.transpose(rows))(points[:, 0])


def tape(T, B, angle):
    return 5 * (80 - T) * (B + 0.05) ** -0.6 * np.exp(angle / 200)


class Kind(NamedTuple):
    read: Callable
    ranges: list[tuple[float, float]]
    straight: Callable  # A straight line on the axes in which the table is documented to be straight.
    tolerance: float = 1e-6


KINDS = [
    Kind(heat_capacity, [(2, 300)], lambda T: T**3, 1e-4),
    Kind(conductivity, [(2, 300)], lambda T: T**1.5, 1e-3),
    Kind(resistivity, [(2, 300)], lambda T: 1e-10 * T**2, 1e-4),
    Kind(current_in_one_field, [(4, 30)], lambda T: 900 - 20 * T),
    Kind(current_surface, [(20, 50), (1, 8), (10, 80)], tape, 0.01),
    Kind(capacity, [(20, 300)], lambda T: T / 2),
    Kind(capacity_map, [(5, 80), (1, 20)], lambda Q1, Q2: 3 + Q1 / 100 + Q2 / 2),
    Kind(pump_curve, [(0.002, 0.02)], lambda flow: 1e5 - 3e6 * flow),
    Kind(friction, [(1e4, 1e6)], lambda Re: 0.3 * Re**-0.25, 1e-3),
    Kind(load, [(1, 100)], lambda t: 5 + t),
    Kind(profile, [(1, 100)], lambda x: 200 - x),
]


@pytest.mark.filterwarnings("ignore:.*(repeats a point|scatters against its trend):cryonet.ValidityWarning")
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.read.__name__)
def test_a_table_keeps_its_points_and_its_lines_and_takes_scatter(kind, seed):
    random, (low, high) = np.random.default_rng(seed), np.transpose(kind.ranges)
    shares = [[0, *(np.array([1, 2]) + random.uniform(-0.3, 0.3, 2)) / 3, 1] for _ in low]
    grid = low + (high - low) * np.array(list(product(*shares)))
    between = low + (high - low) * random.uniform(0.02, 0.98, (8, low.size))

    def curved(points):
        share = (points - low) / (high - low)
        return kind.straight(*points.T) * (1 + 0.15 * np.sin(2 * share.sum(axis=1)))

    def read(places, values, points):
        return kind.read(np.column_stack([places, values]).tolist(), points)

    def scattered(values):
        return values * (1 + random.uniform(-SCATTER, SCATTER, values.shape))

    assert read(grid, kind.straight(*grid.T), between) == approx(
        kind.straight(*between.T), rel=kind.tolerance
    )

    measured = scattered(grid)
    assert read(measured, curved(grid), measured) == approx(curved(grid), rel=min(kind.tolerance, 1e-3))

    # Some points are measured twice, and the values scatter too. No law here is steeper than a fourth power.
    twice = grid[np.sort([*range(len(grid)), *random.choice(len(grid), 2, replace=False)])]
    measured, points = scattered(twice), np.vstack([between, (grid * 0.98 + (low + high) * 0.01)[::5]])
    order = measured[:, 0].argsort()
    result = read(measured[order], scattered(curved(twice))[order], points)
    assert result == approx(read(grid, curved(grid), points), rel=6 * SCATTER)


def test_two_rows_at_nearly_one_temperature_are_one_isotherm():
    table = TabulatedSuperconductor([(20.0, 1, 293.11), (19.98, 8, 76.95)], "REBCO")
    assert table.critical_current([20.0, 19.98, 20.0], [1, 8, 8]) == approx([293.11, 76.95, 76.95], rel=2e-3)
    assert table.critical_current(20.0, 1) == approx(293.11)


@pytest.mark.parametrize("layout", ["sweeps in T", "sweeps in angle", "fine sweep", "anywhere"])
def test_critical_currents_need_no_grid(layout):
    random = np.random.default_rng(0)
    uniform = random.uniform
    places = {
        "sweeps in T": [(T, B, 0) for B in (1, 3, 8) for T in (20, *uniform(21, 59, 5), 60)],
        "sweeps in angle": [(20, B, a + uniform(0, 5)) for B in (1, 3, 8) for a in range(-9, 90, 6)],
        "fine sweep": [(T, B, 0) for B in (1, 8) for T in np.arange(39, 41, 0.1)],
        "anywhere": [(uniform(20, 60), 8 ** uniform(), 0) for _ in range(60)],
    }[layout]
    rows = [(*place, tape(*place)) for place in places]
    assert current_surface(rows, places) == approx([row[-1] for row in rows], rel=1e-6)
    middle = (20, 2, 40) if layout == "sweeps in angle" else (40, 2, 0)
    assert current_surface(rows, [middle]) == approx(tape(*middle), rel=0.1 if layout == "anywhere" else 0.02)


def test_a_cooler_is_straight_between_points_on_a_line():
    assert capacity([(20, 10), (100, 50), (300, 150)], [[45.0]]) == approx(22.5)


def test_a_repeated_temperature_is_averaged_with_a_note():
    with pytest.warns(cn.ValidityWarning, match="conductivity repeats a point at 10.*averaged"):
        solid = Material("solid", 1, 1, [(4, 1), (10, 2.9), (10, 3.1), (20, 5)])
    assert solid.conductivity(10) == approx(3) and Material(**solid.arguments()) == solid


@pytest.mark.parametrize("part", ["mass", "bar"])
@pytest.mark.parametrize(("width", "peak", "T_end"), [(0.1, 8.2e4, 42.95), (0.005, 1.6e6, None)])
def test_a_latent_peak_takes_its_heat(part, width, peak, T_end):
    table = [
        (30, 1230 if T_end else 1600),
        (35.6 - width, 1600),
        (35.6, peak),
        (35.6 + width, 1300),
        (60, 1650),
    ]
    solid = Material("nitrogen", 1000, table, 1e4)
    if part == "mass":
        net = cn.Network().connect(
            ThermalMass("body", mass=1, material=solid, T_start=30), HeatSource("load", power=216)
        )
    else:
        net = cn.Network(Bar("body", length=1, area=1e-3, material=solid, T_start=30, heat_load=216))
    knots = [T for T, _ in table[1:-1]]
    exact = brentq(lambda T: quad(solid.specific_heat, 30, T, points=knots)[0] - 21.6e3, 36, 60)
    assert exact == approx(T_end or exact, abs=0.005)
    assert cn.simulate(net, 100)["body.T"][-1] == approx(exact, abs=0.01)


def test_a_latent_store_shares_its_node_and_a_front_crosses_it():
    wax = Material("wax", 1000, [(20, 1e3), (29.95, 1e3), (30, 2e5), (30.05, 1e3), (60, 1e3)], 50)
    bar = Bar("bar", length=0.02, area=1e-3, material=wax, cells=4)
    masses = ThermalMass("wax", mass=0.01, material=wax, T_start=25), ThermalMass("coil", capacity=5)
    net = cn.Network().connect(*masses, bar.port_a, HeatSource("load", power=5))
    run = cn.simulate(net, 100, T_start=25)
    assert run["wax.T"][0] == approx(25) and run["bar.T"][-1].min() > 31 and run.energy.error < 1e-3
