"""Cryocoolers: their own points, a cool-down, and random cryostats."""

import csv
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from expected import OUTSIDE_DATA, expects
from pytest import approx
from scipy.integrate import quad
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    Bar,
    Contact,
    Cryocooler,
    FixedTemperature,
    HeatSource,
    Radiation,
    ThermalMass,
    TwoStageCryocooler,
)
from cryonet.components.thermal.capacity import capacity_map
from cryonet.materials import Copper

LINES = Path(__file__).with_name("cryocoolers.csv").read_text(encoding="utf-8").splitlines()
ROWS = list(csv.reader(line for line in LINES if not line.startswith("#")))
MAP = [tuple(map(float, row[1:])) for row in ROWS if row[0] == "RDK-415D"]
CURVES = {
    name: [(float(row[4]), float(row[2])) for row in ROWS if row[0] == name]
    for name in ("RDE-418D4", "PT420")
}


def loaded(capacity, power):
    return cn.Network().chain(HeatSource("load", power=power), Cryocooler("cooler", capacity=capacity))


def both_loaded(Q1, Q2, points=MAP):
    cooler = TwoStageCryocooler("cooler", points=points)
    return cn.Network().chain(HeatSource("first", power=Q1), cooler, HeatSource("second", power=Q2))


@pytest.mark.parametrize("model", CURVES)
def test_a_curve_gives_its_own_points(model):
    for T, Q in CURVES[model]:
        state = cn.steady(loaded(CURVES[model], Q))
        assert state["cooler.T"] == approx(T) and not state.notes


@pytest.mark.parametrize(("power", "T"), [(0, 3), (12, 15)])
def test_outside_its_points_a_curve_is_straight_and_warns(power, T):
    with pytest.warns(cn.ValidityWarning, match=f"'cooler'.*from 4 to 10 K, but is extrapolated to {T} K"):
        assert cn.steady(loaded([(10, 7), (4, 1)], power))["cooler.T"] == approx(T)


def test_the_map_gives_its_own_points_in_both_directions():
    for Q1, Q2, T1, T2 in MAP:
        state = cn.steady(both_loaded(Q1, Q2))
        assert [state["cooler.T1"], state["cooler.T2"]] == approx([T1, T2]) and not state.notes
        ends = FixedTemperature("shield", T=T1), FixedTemperature("coil", T=T2)
        state = cn.steady(cn.Network().chain(ends[0], TwoStageCryocooler("cooler", points=MAP), ends[1]))
        assert [state["cooler.Q1"], state["cooler.Q2"]] == approx([Q1, Q2], abs=1e-6)


def test_scattered_points_of_a_plane_give_that_plane_inside_and_outside():
    loads = np.vstack(
        [np.random.default_rng(0).uniform(0, (80, 20), (12, 2)), [(0, 0), (80, 0), (0, 20), (80, 20)]]
    )
    points = np.column_stack([loads, (30, 3) + loads * (0.5, 0.4)])
    state = cn.steady(both_loaded(33, 7, points))
    assert [state["cooler.T1"], state["cooler.T2"]] == approx([46.5, 5.8])
    with pytest.warns(cn.ValidityWarning, match="'cooler'.*0 to 80 W.*outside them by 25"):
        assert cn.steady(both_loaded(100, 7, points))["cooler.T1"] == approx(80)


def test_measured_loads_need_not_lie_on_a_grid():
    noise = np.random.default_rng(3).uniform(0, (0.4, 0.05, 0, 0), (len(MAP), 4))
    assert cn.steady(both_loaded(40, 5, MAP + noise))["cooler.T2"] == approx(6.2, rel=0.01)


def test_the_map_has_no_step_at_the_edge_of_its_points():
    """Beside the point of no load, T1 rises by at most 1.1 K for 1.5 W on the second stage."""
    Q2 = np.linspace(-2e-9, 2e-9, 401)
    T1, _, _ = capacity_map(tuple(sorted(MAP))).first_stage(-1e-7, Q2)
    assert np.abs(np.diff(T1)).max() < 2 * (1.1 / 1.5) * (Q2[1] - Q2[0])


def test_a_cool_down_time():
    coil = ThermalMass("coil", mass=50, material="copper", T_start=300)
    net = cn.Network().chain(coil, Cryocooler("cooler", capacity=[(3, 0), (300, 148.5)]))
    exact = quad(lambda T: 50 * Copper().specific_heat(T) / (0.5 * (T - 3)), 10, 300, limit=200, epsrel=1e-6)[
        0
    ]
    run = cn.simulate(net, t_end=1.1 * exact, t_eval=[0, 0.9995 * exact, 1.0005 * exact, 1.1 * exact])
    assert run["coil.T"][1] > 10 > run["coil.T"][2] and run["coil.T"][-1] == approx(3, rel=1e-4)
    assert run.energy.error < 1e-4


def test_a_level_capacity_cools_at_a_constant_rate():
    parts = (
        ThermalMass("block", capacity=100, T_start=300),
        Cryocooler("cooler", capacity=[(20, 10), (300, 10)]),
    )
    assert cn.simulate(cn.Network().chain(*parts), t_end=2000)["block.T"][-1] == approx(100)


def test_a_cool_down_beyond_the_map_warns_though_it_ends_on_it():
    masses = [ThermalMass(name, mass=5, material="copper", T_start=300) for name in ("shield", "coil")]
    net = cn.Network().chain(masses[0], TwoStageCryocooler("cooler", points=MAP), masses[1])
    with pytest.warns(cn.ValidityWarning, match="probably too high"):
        run = cn.simulate(net, t_end=1e5, t_eval=[1e5])
    assert [run["shield.T"][-1], run["coil.T"][-1]] == approx([26.5, 2.8], rel=1e-4)


def random_cryostat(seed):
    random = np.random.default_rng(seed)

    def spread(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    def bar(name, materials, area, **arguments):
        return Bar(
            name, length=spread(0.1, 1), area=area, material=str(random.choice(materials)), **arguments
        )

    room, net = FixedTemperature("room", T=300), cn.Network()
    shield, coil = (ThermalMass(name, mass=spread(1, 100), material="copper") for name in ("shield", "coil"))
    if seed % 2:
        cooler = TwoStageCryocooler("cooler", points=MAP)
        stages = cooler.port_a, cooler.port_b
    else:
        stages = (
            Cryocooler("first", capacity=[(25, 0), (45, 40), (90, 80), (300, 200)]),
            Cryocooler("second", capacity=CURVES["PT420"]),
        )
    for name, mass, stage in zip(("upper", "lower"), (shield, coil), stages, strict=True):
        net.chain(mass, bar(f"{name}_strap", ["copper", "aluminium", "Al 1100"], spread(2e-4, 2e-3)), stage)
    net.chain(room, Radiation("outer", area=spread(0.3, 5), emissivity=spread(0.002, 0.03)), shield)
    net.chain(shield, Radiation("inner", area=spread(0.3, 5), emissivity=spread(0.01, 1)), coil)
    support = bar("support", ["G10", "steel", "Ti-6Al-4V"], spread(1e-5, 1e-3))
    span = support.length * (random.uniform(0.3, 0.7) + np.array([0, spread(0.01, 0.2)]))
    net.chain(room, support, coil).chain(
        support.wall, Contact("clamp", conductance=spread(0.1, 1e3), span_a=span), shield
    )
    current = spread(10, 500)
    lead = Bar(
        "lead", length=0.5, area=current * 0.5 / 4e6 * spread(0.9, 3), material="copper", current=current
    )
    return net.chain(room, lead, shield).connect(HeatSource("beam", power=spread(0.01, 3)), coil)


@expects(OUTSIDE_DATA, "is extrapolated to")
@pytest.mark.parametrize("seed", seeds(100, range(6)))
def test_random_cryostats_solve_without_start_values(seed):
    state = cn.steady(random_cryostat(seed))
    assert 2.5 < state["coil.T"] < state["shield.T"] < 300 and state.energy.error < 1e-7


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ([(3, 0), (4, 2), (5, 1.5)], "not monotone"),
        ([(3, 0), (3, 2)], "not monotone"),
        ([(4.2, 1.5)], "at least 2 rows"),
        (1.5, "at least 2 rows"),
        ([(0, 3), (1.5, 4.2)], "must be positive"),
        ([(3, 0), (4, math.nan)], "finite"),
        ([(3, 0), (4, 0)], "zero at every"),
    ],
)
def test_a_bad_curve_is_refused(capacity, message):
    with pytest.raises(cn.ParameterError, match=f"Cryocooler 'head'.*{message}"):
        Cryocooler("head", capacity=capacity)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([*MAP[:-1], (80, 20, 70, 14.8)], "not monotone"),
        ([*MAP[:-1], (80, 20, 89.7, 10)], "not monotone"),
        ([*MAP, (31, 7, 30, 7)], "not monotone"),
        (MAP[:5], "use a Cryocooler"),
        (CURVES["PT420"], "rows of"),
    ],
)
def test_a_bad_map_is_refused(points, message):
    with pytest.raises(cn.ParameterError, match=f"TwoStageCryocooler 'head'.*{message}"):
        TwoStageCryocooler("head", points=points)


@expects(OUTSIDE_DATA, "is extrapolated to")
@pytest.mark.parametrize("seed", [0, 1])
def test_a_cryostat_is_saved_and_pickled(seed, tmp_path):
    net = random_cryostat(seed)
    state = cn.steady(net)
    cn.save(net, tmp_path / "cryostat.json")
    assert cn.steady(cn.load(tmp_path / "cryostat.json"))["coil.T"] == approx(state["coil.T"])
    assert pickle.loads(pickle.dumps(state))["support.T"] == approx(state["support.T"])
