"""Loads along a duct, the laminar term, He I, and the mesh's check of itself."""

import math

import numpy as np
import pytest
from circuits import AREA, conduction, duct, heater, plain
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, Duct, FixedTemperature, HeatedSurface, HeatSource, Volume
from cryonet.fluids import HeliumII

HELIUM = HeliumII()


def cooled(*parts, T=1.8):
    return cn.Network().chain(*parts, Bath("bath", T=T))


def limit(net):
    return cn.critical_load(net, "duct.heat_load").value


@pytest.mark.parametrize("cells", [None, 1, 3])
def test_an_evenly_loaded_duct_with_a_closed_end(cells):
    net = cooled(duct(length=2.0, heat_load=1.0, cells=cells))
    assert limit(net) == approx(AREA * (4 * conduction() / 2.0**4) ** (1 / 3), rel=1e-6)


def test_an_evenly_loaded_duct_between_two_baths():
    net = cooled(Bath("left", T=1.8), duct(length=2.0, heat_load=1.0))
    assert limit(net) == approx(AREA * (4 * conduction()) ** (1 / 3), rel=1e-6)
    assert cn.steady(net).energy.supplied == approx(2.0)


@pytest.mark.parametrize(("start", "stop"), [(0, 0.01), (40, 40.01), (20, 70)])
def test_a_load_on_a_part_of_a_long_duct(start, stop):
    zone = cn.Profile([start, start, stop, stop], [0, 1, 1, 0]) / (stop - start)
    state = cn.steady(cooled(duct(length=100.0, heat_load=zone)))
    flux = 1 / AREA
    assert state["duct.port_a.Phi"] == approx(flux**3 * ((stop - start) / 4 + 100 - stop), rel=2e-4)


def test_a_brief_load_warms_the_helium_where_it_lies():
    load = cn.Profile([0, 4, 4, 6, 6, 10], [0, 0, 1, 1, 0, 0]) * cn.Pulse(300, duration=0.1)
    run = cn.simulate(cooled(duct(length=10.0, heat_load=load)), 0.1)
    assert run["duct.helium.H"][-1].max() == approx(300 * 0.1 / AREA, rel=0.01)
    assert run.energy.supplied == approx(60, rel=1e-4) and run.energy.error < 1e-4


def test_a_plain_port_on_the_wall_is_refused():
    net = cooled(duct())
    net.connect(net["duct"].wall, HeatSource("source", power=1).port)
    with pytest.raises(cn.ModelError, match=r"wall of Duct 'duct'.*heat_load"):
        cn.steady(net)


def laminar_chf(shape, length, T_bath):
    """The flux for which the integral of dT / (q^3 / k + shape eta q / ((rho s)^2 T)) is the length."""

    def slope(T, q):
        laminar = shape * HELIUM.viscosity(T) / (HELIUM.density(T) * HELIUM.entropy(T)) ** 2 / T
        return q**3 / HELIUM.conductivity_function(T) + laminar * q

    T = np.linspace(T_bath, HELIUM.T_lambda, 4001)
    middles = (T[1:] + T[:-1]) / 2
    return brentq(lambda q: np.sum(np.diff(T) / slope(middles, q)) - length, 1e-3, 1e6)


def narrow(T=1.9, length=0.01, **section):
    channel = Duct("duct", length=length, **section)
    return cooled(HeatedSurface("heater", length=1.0, width=channel.section), channel, T=T)


def test_a_gap_of_one_micrometre():
    assert cn.critical_heat_flux(narrow(width=0.01, gap=1e-6)).value == approx(39.0e3, rel=3e-3)


@pytest.mark.parametrize(
    ("section", "shape", "length", "T"),
    [
        ({"width": 1e-7, "gap": 0.01}, 12 / 1e-7**2, 0.01, 1.9),
        ({"width": 0.01, "gap": 1e-5}, 12 / 1e-5**2, 0.003, 1.8),
        ({"width": 0.01, "gap": 1.2e-4}, 12 / 1.2e-4**2, 100.0, 1.8),
        ({"diameter": 2e-6}, 32 / 2e-6**2, 0.05, 2.0),
        ({"width": 2e-6, "gap": 2e-6}, 28.45 / 2e-6**2, 0.05, 1.75),
    ],
)
def test_the_laminar_term(section, shape, length, T):
    net = narrow(T, length, **section)
    assert cn.critical_heat_flux(net).value == approx(laminar_chf(shape, length, T), rel=6e-3)


def test_a_narrow_duct_of_unknown_shape_warns():
    with pytest.warns(cn.ValidityWarning, match="'duct'.*laminar.*width and gap"):
        cn.critical_heat_flux(narrow(area=1e-12))


def test_a_narrow_duct_fails_just_above_its_chf_and_settles_just_below():
    net = narrow(width=0.01, gap=1e-6)
    assert cn.lifetime(net, 1.02 * 39.0e3).value < math.inf
    net = net.with_parameters({"heater.heat_flux": 0.9 * 39.0e3})
    assert cn.simulate(net, 5.0)["heater.T_coolant"][-1] == approx(
        cn.steady(net)["heater.T_coolant"], abs=1e-3
    )


@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_helium_past_the_lambda_point_conducts():
    from CoolProp.CoolProp import PropsSI

    ends = (
        FixedTemperature("warm", T=cn.Step(4.0, initial=1.8)),
        FixedTemperature("cold", T=cn.Step(2.5, initial=1.8)),
    )
    run = cn.simulate(cn.Network().chain(ends[0], duct(length=1e-3, cells=4), ends[1]), 1e3)
    integral = quad(lambda T: PropsSI("L", "P", 101325, "T", T, "Helium"), 2.5, 4.0)[0]
    assert run["duct.port_a.Q"][-1] == approx(AREA / 1e-3 * integral, rel=0.01)


def test_a_lethal_pulse_gives_no_absurd_temperature():
    with pytest.raises(cn.LimitError, match="1000"):
        cn.simulate(plain(cn.Pulse(2e5, duration=0.035)), 0.04, rtol=1e-3, resolution=0.5)


def test_the_sum_of_two_signals_is_as_lethal_as_its_table():
    flux = cn.Exponential(3e5, tau=-0.02) + cn.Exponential(-3e5, tau=-0.004)
    assert cn.lifetime(plain(), flux).value == approx(5.06e-3, rel=0.01)


class SilentHeater(cn.Component):
    """It says nothing of its heat before the run."""

    port = cn.CoolantPort()
    power = cn.Load("W")

    def equations(self):
        yield cn.Eq(self.port.Q, -self.power)

    def energy_terms(self):
        return cn.Energy(supplied=self.power)


@pytest.mark.parametrize("lengths", [[0.1], [0.002, 0.098]])
@pytest.mark.parametrize("is_turned", [False, True])
@pytest.mark.filterwarnings("ignore:.*crossed")
def test_a_duct_meshes_itself_for_heat_that_was_not_announced(lengths, is_turned):
    parts = [SilentHeater("heater", power=1e5 * AREA), *(duct(f"d{L}".replace(".", ""), L) for L in lengths)]
    parts.append(Bath("bath", T=1.8))
    run = cn.simulate(cn.Network().chain(*parts[:: -1 if is_turned else 1]), 0.0118, rtol=1e-4)
    assert run.limit_time == approx(0.01160, rel=0.01)


@pytest.mark.filterwarnings("ignore:.*crossed")
def test_a_duct_meshes_itself_for_a_flux_that_follows_a_variable():
    net = plain(cn.Reading("reference.port.T") * (1e5 / 1.9) * cn.Step(1), length=1000.0)
    net.chain(Volume("reference", volume=1.0), Bath("other", T=1.9))
    assert cn.simulate(net, 0.0118, rtol=1e-4).limit_time == approx(0.01160, rel=0.01)


class OwnBath(cn.Component):
    port = cn.CoolantPort()
    T = cn.Parameter("K")

    def equations(self):
        yield cn.Eq(self.port.T, self.T)

    def energy_terms(self):
        return cn.Energy(removed=self.port.Q)

    def supplied_coolant(self):
        return Bath("like this", T=1.8).supplied_coolant()


@pytest.mark.parametrize("kind", [Bath, OwnBath])
def test_a_cold_end_that_warms_sends_a_front_into_the_duct(kind):
    def stored(bath, **options):
        run = cn.simulate(cn.Network().chain(duct(length=1.0), bath), 0.1, rtol=1e-4, **options)
        return np.trapezoid(run["duct.helium.H"][-1] - run["duct.helium.H"][0], run["duct.x"][0])

    T = cn.Ramp(1.9, duration=1e-3, initial=1.8)
    assert stored(kind("bath", T=T)) == approx(stored(FixedTemperature("bath", T=T), resolution=2), rel=0.01)


def test_a_users_own_bath_serves_an_orifice_and_a_heater_as_the_librarys_does():
    own = cn.Network().chain(heater(), OwnBath("bath", T=1.8))
    assert cn.critical_heat_flux(own).value == approx(cn.critical_heat_flux(cooled(heater())).value)
