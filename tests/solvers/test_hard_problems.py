"""Problems on which Newton's method or an integrator would fail without the solvers' safeguards."""

import math

import numpy as np
import pytest
import sympy
from circuits import AREA, conduction, heater
from pytest import approx

import cryonet as cn
from cryonet import Component, Eq, HeatPort, Margin, Variable, der
from cryonet.components import Bar, Bath, Duct, FixedTemperature, HeatSource, ThermalConductor, ThermalMass


def heated_link(law, power):
    class Link(Component):
        port_a = HeatPort()
        port_b = HeatPort()

        def equations(self):
            yield Eq(self.port_a.Q, law(self.port_a.T - self.port_b.T))
            yield Eq(self.port_a.Q + self.port_b.Q, 0)

    return cn.Network().chain(HeatSource("q", power=power), Link("link"), FixedTemperature("sink", T=4.0))


@pytest.mark.parametrize(
    ("law", "power", "rise"),
    [
        (lambda dT: dT**3, 8.0, 2.0),
        (lambda dT: dT**3, 0.0, 0.0),
        (lambda dT: dT * sympy.Abs(dT), -4.0, -2.0),
        (lambda dT: sympy.sign(dT) * sympy.Abs(dT) ** 1.25, 32.0, 16.0),
        (lambda dT: sympy.sign(dT) * sympy.sqrt(sympy.Abs(dT)), 3.0, 9.0),
        (lambda dT: sympy.exp(5 * dT) - 1, math.exp(20) - 1, 4.0),
        (sympy.atan, 1.5, math.tan(1.5)),
        (lambda dT: sympy.Max(dT, 0), 2.0, 2.0),
        (lambda dT: sympy.Piecewise((dT, dT < 1), (100 * dT - 99, True)), 101.0, 2.0),
    ],
)
def test_links_with_awkward_laws_need_no_start_values(law, power, rise):
    assert cn.steady(heated_link(law, power))["q.port.T"] == approx(4 + rise)


def link_with_a_step(step):
    """No rise gives 1 W: the flow jumps over it."""
    return heated_link(lambda dT: sympy.Piecewise((dT - step, dT < 1), (dT + step, True)), power=1)


def test_a_tiny_step_in_a_law_is_noise_but_a_real_one_is_an_error():
    assert cn.steady(link_with_a_step(1e-9))["q.port.T"] == approx(5, abs=1e-8)
    with pytest.raises(cn.SolverError, match="'link'"):
        cn.steady(link_with_a_step(1e-3))


@pytest.mark.slow
def test_thermal_runaway_ends_the_steady_state_before_any_margin():
    """The rise x = q exp(x) has solutions up to q = 1/e."""

    class Runaway(Component):
        port = HeatPort()
        heat_flux = cn.Load("W/m^2")

        def equations(self):
            yield Eq(-self.port.Q, 1e-4 * self.heat_flux * sympy.exp(self.port.T - 4))

        def margins(self):
            yield Margin(1 - self.port.T / 100, "melting")

    net = cn.Network().chain(Runaway("r"), ThermalConductor("g", conductance=1), FixedTemperature("t", T=4))
    chf = cn.critical_heat_flux(net)
    assert (chf.value, chf.mechanism) == (approx(1e4 / math.e, rel=1e-5), "loss of the steady state")


@pytest.mark.parametrize(("length", "area"), [(1e-6, 1.0), (1e3, 1e-10), (1e-5, 1e-9)])
@pytest.mark.filterwarnings("ignore:Duct .odd.*is left out")
def test_sizes_far_apart(length, area):
    ducts = Duct("odd", length=length, area=area), Duct("usual", length=0.1, area=AREA)
    chf = cn.critical_heat_flux(cn.Network().chain(heater(), *ducts, Bath("bath", T=1.8)))
    assert chf.value == approx((conduction() / (0.1 + length * (AREA / area) ** 3)) ** (1 / 3), rel=1e-6)


def test_time_constants_twelve_decades_apart():
    fast, slow = (
        ThermalMass("fast", capacity=1e-9, T_start=300),
        ThermalMass("slow", capacity=1e3, T_start=10),
    )
    links = [ThermalConductor(name, conductance=1) for name in "ab"]
    run = cn.simulate(cn.Network().chain(fast, links[0], slow, links[1], FixedTemperature("t", T=4)), 1e3)
    assert run["slow.T"] == approx(4 + 6 * np.exp(-run.t / 1e3), rel=1e-4)


def test_a_solution_that_blows_up_raises():
    class Bomb(Component):
        x = Variable(start=1.0)

        def equations(self):
            yield Eq(der(self.x), self.x**2)

    with pytest.raises(cn.SolverError, match=r"t = (0\.99|1)"):
        cn.simulate(cn.Network(Bomb("bomb")), 2, rtol=1e-4)


@pytest.mark.parametrize(("power", "rtol"), [(0.2, 1e-5), (2.0, 1e-6)])
def test_a_bar_between_a_mass_and_he_ii_takes_few_steps(power, rtol):
    """The bar's ends share their temperatures with other states, so its rates are implicit unknowns."""
    parts = HeatSource("source", power=power), ThermalMass("mass", capacity=0.1)
    strap = Bar("strap", length=0.01, area=1e-3, material="copper")
    net = cn.Network().chain(*parts, strap, Duct("duct", length=0.05, area=4e-4), Bath("bath", T=1.9))
    run = cn.simulate(net, 1000, rtol=rtol)
    assert run.t.size < 300 and run["bath.port.Q"][-1] == pytest.approx(power, rel=1e-3)
