"""The cable-in-conduit conductor, against closed forms, recorded solutions and its own parts."""

import importlib
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from expected import OUTSIDE_DATA, expects
from pytest import approx
from scipy.integrate import quad

import cryonet as cn
from cryonet.components import CableInConduit, DumpCircuit, Inlet, Outlet
from cryonet.materials import Copper, NbTi

STRANDS = {"strand_area": 62e-6, "strand_diameter": 0.57e-3, "copper_ratio": 2.6, "void_fraction": 0.375}
IN_COPPER, IN_NBTI, HELIUM_AREA = 62e-6 * 2.6 / 3.6, 62e-6 / 3.6, 62e-6 * 0.375 / 0.625


def cooled(flow=6e-4, **changes):
    cable = CableInConduit("cable", **STRANDS | {"length": 10, "current": 12e3, "field": 5.0} | changes)
    return cn.Network().chain(Inlet("in", fluid="helium", T=4.5, mass_flow=flow), cable, Outlet("out", p=5e5))


@pytest.fixture
def cases(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "validation")
    return importlib.import_module("forced_flow")


def test_an_iter_conductor_shares_its_flow_with_the_central_channel(cases):
    cable = CableInConduit("cable", length=100, heat_load=1, **cases.ITER_TF)
    state = cn.steady(cases.line(cable, 6e5 - 29.7e3, mass_flow=0.008))
    assert state["inlet.port.p"] - state["outlet.port.p"] == approx(29.7e3, rel=0.02)
    assert state["outlet.T_fluid"] - 4.5 == approx(1.9848, rel=0.02)
    assert state["cable.channel.m_flow"][0] / 0.008 == approx(0.5476, rel=0.02)


def test_a_heated_iter_conductor_follows_opensc2(cases):
    run = cases.followed(cases.heated_iter_conductor(), list(cases.OPENSC2))
    assert cases.as_opensc2(run) == approx(np.array(list(cases.OPENSC2.values())), rel=0.05)
    assert run.energy.error < 1e-4


def test_a_quench_front_is_pushed_by_its_helium(cases):
    run = cases.followed(cases.model_cable(), [0.5], resolution=0.7)
    x, T = run["cable.x"][0], run["cable.T"][0]
    middle = np.abs(x - 50).argmin()
    assert np.interp(-8, -T[middle:], x[middle:]) - 50 == approx(2.85, rel=0.02)
    names = ("p", "T", "T_helium", "T_jacket")
    assert [run[f"cable.{name}"][0, middle] for name in names] == approx(
        [2.455e6, 28.4, 26.7, 22.9], rel=0.02
    )
    assert run["cable.velocity"][0, [0, -1]] == approx([-0.611, 0.611], rel=0.02)
    assert run.energy.error < 1e-4


def test_the_margin_is_least_where_the_helium_leaves():
    margin = cn.temperature_margin(cooled(heat_load=0.2))
    inlet = cn.steady(cooled(heat_load=0.2))["in.port.p"]
    leaving = PropsSI("T", "P", 5e5, "H", PropsSI("H", "P", inlet, "T", 4.5, "Helium") + 2 / 6e-4, "Helium")
    assert margin.position == approx(10, abs=0.2)
    assert margin.value == approx(NbTi().sharing_temperature(12e3, 5.0, IN_NBTI) - leaving, abs=5e-3)


def test_a_well_cooled_cable_uses_the_enthalpy_of_its_helium():
    """Over a long stretch the helium cannot escape, so it takes the heat at nearly constant density."""
    net = cooled(length=40, current=4e3, heat_transfer_coefficient=2e4, cells=80)
    energy = cn.minimum_quench_energy(net, length=36, duration=0.02, tolerance=0.05)
    T_sharing, density = (
        NbTi().sharing_temperature(4e3, 5.0, IN_NBTI),
        PropsSI("D", "P", 5e5, "T", 4.5, "Helium"),
    )
    ends = (T_sharing, NbTi().critical_temperature(5.0))
    least, most = (PropsSI("U", "D", density, "T", T, "Helium") for T in ends)
    start = PropsSI("U", "D", density, "T", 4.5, "Helium")
    per_mass = energy.value / (36 * HELIUM_AREA * density)
    assert 0.95 * (least - start) < per_mass < 1.1 * (most - start)
    assert energy.peak_pressure > 1.5e6 and energy.helium_expelled > 0


@expects(OUTSIDE_DATA, "crossed its limit")
def test_a_dump_circuit_protects_it_and_its_hot_spot_lies_between_those_with_and_without_helium():
    net = cooled(length=2, current=None, field_follows_current=True, cells=40, inertia=False)
    dump = DumpCircuit("dump", current=12e3, inductance=0.01, resistance=0.05, threshold=0.05, delay=0.05)
    net.connect(dump.pin_a, net["cable"].pin_a).connect(net["cable"].pin_b, dump.pin_b)
    quench = cn.hot_spot_temperature(net)
    copper, alloy = Copper(rrr=100), NbTi()

    def per_kelvin(T, helium):
        capacity = IN_COPPER * copper.heat_capacity(T) + IN_NBTI * alloy.heat_capacity(T, 5.0)
        return (capacity + helium * HELIUM_AREA) * IN_COPPER / copper.resistivity(T, 5.0)

    without, with_all = (quad(per_kelvin, 5, quench.value, args=(each,))[0] for each in (0, 135 * 5200))
    assert without < quench.current_integral < with_all
    assert quench.magnet_energy.error < 1e-3 and quench.detection_time < 1
    assert quench.peak_pressure > 5.5e5 and quench.helium_expelled > 0


@expects(OUTSIDE_DATA, "crossed its limit")
def test_a_quench_without_a_disturbance_gets_fine_cells_where_it_begins():
    load = cn.Profile([0, 3, 3, 3.1, 3.1, 10], [0, 0, 1, 1, 0, 0]) * cn.Pulse(3e3, duration=0.01)
    by_load = cn.simulate(cooled(heat_load=load), 0.05, t_eval=[0.05])
    pulse = {
        "disturbance": cn.Pulse(300, duration=0.01),
        "disturbance_length": 0.1,
        "disturbance_position": 3.05,
    }
    by_disturbance = cn.simulate(cooled(**pulse), 0.05, t_eval=[0.05])
    assert by_load["cable.voltage"] == approx(by_disturbance["cable.voltage"], rel=0.05)
    assert by_load["cable.voltage"][0] > 5e-3


def test_a_boundary_layer_passes_heat_as_the_root_of_time():
    """Into still helium, a steady flux q raises the wall by q sqrt(pi t / (k rho c)) in this law."""
    net = cooled(
        flow=0, current=0, heat_load=20, cells=4, length=0.1, laminar_nusselt=0, transient_cooling=True
    )
    run = cn.simulate(net, 0.02, t_eval=[0.02], rtol=1e-5)
    k, density, c = (PropsSI(name, "P", 5e5, "T", 4.5, "Helium") for name in "LDC")
    flux = run["cable.helium.wall.Q"][0].sum() / (0.1 * 5 / 6 * 4 * 62e-6 / 0.57e-3)
    resistance = np.sqrt(np.pi * 0.02 / (k * density * c)) + 1 / (800 * 4.55**3)
    assert (run["cable.T"] - run["cable.T_helium"])[0, 2] == approx(flux * resistance, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"strand_diameter": None}, "wetted_perimeter"),
        ({"void_fraction": None}, "helium_area"),
        ({"insulation_area": 1e-5}, "jacket_area"),
        ({"open_fraction": 0.3}, "channel_diameter"),
        ({"jacket_carries_current": True}, "jacket_area"),
    ],
)
def test_bad_arguments_name_the_cable(changes, cause):
    with pytest.raises(cn.ParameterError, match=f"'cable'.*{cause}"):
        cooled(**changes)


@pytest.mark.parametrize("half_width", [0.1, 0.5, 2])
def test_a_narrow_peak_of_the_field_sets_the_margin(half_width):
    field = cn.Profile([0, 20 - half_width, 20, 20 + half_width, 60], [3, 3, 5.5, 3, 3])
    margin = cn.temperature_margin(cooled(length=60, field=field))
    assert (margin.position, margin.T_sharing) == approx((20, NbTi().sharing_temperature(12e3, 5.5, IN_NBTI)))
    with pytest.warns(cn.ValidityWarning, match=r"'cable.strands'.*peak field of 5.5 T"):
        cn.temperature_margin(cooled(length=60, field=field, cells=100))


def test_a_long_cable_has_the_same_steady_state_with_inertia():
    with_it, without = (cn.steady(cooled(length=400, inertia=each))["in.port.p"] for each in (True, False))
    assert with_it - 5e5 == approx(without - 5e5, rel=1e-3)
