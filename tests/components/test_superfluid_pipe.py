"""He II that flows, against the closed forms of forced flow and against a `Duct`."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_bvp

import cryonet as cn
from cryonet.components import Bath, Contact, Duct, FixedTemperature, Inlet, Outlet, Pipe
from cryonet.fluids import Cryogen, HeliumII

ATMOSPHERE, BORE = 101325.0, 0.01
AREA = math.pi / 4 * BORE**2
HELIUM, SUPERFLUID = Cryogen("Helium"), HeliumII()


def fed(pipe, T_inlet, T_outlet=None, p=ATMOSPHERE, **flow):
    inlet = Inlet("inlet", fluid="Helium", T=T_inlet, **flow)
    return cn.Network().chain(inlet, pipe, Outlet("outlet", p=p, T=T_outlet))


def dead_end(load):
    """A pipe and a duct, each closed at one end and open to He II at 1.8 K at the other."""
    sizes = {"length": 1, "diameter": BORE, "heat_load": load}
    source = Inlet("bath", fluid="Helium", T=1.8, p=ATMOSPHERE)
    return (
        cn.Network().chain(source, Pipe("tube", **sizes)),
        cn.Network().chain(Bath("bath", T=1.8), Duct("tube", **sizes)),
    )


@pytest.mark.parametrize("velocity", [0, 0.1, 0.5])
def test_flow_and_counterflow_share_the_heat_between_two_baths(velocity):
    """G h(T) + q is constant, with q^3 = -k dT/dx."""
    state = cn.steady(fed(Pipe("pipe", length=1, diameter=BORE, friction=0), 1.9, 1.8, velocity=velocity))
    G, T = velocity * HELIUM.density(ATMOSPHERE, 1.9), np.linspace(1.79, 1.91, 25)
    h = HELIUM.enthalpy(ATMOSPHERE, T) - HELIUM.enthalpy(ATMOSPHERE, 1.9)

    def gradient(x, y, entering):
        y = np.clip(y, T[0], T[-1])
        return -((1e4 * entering[0] - G * np.interp(y, T, h)) ** 3) / SUPERFLUID.conductivity_function(y)

    x = np.linspace(0, 1, 50)
    exact = solve_bvp(gradient, lambda a, b, _: [a[0] - 1.9, b[0] - 1.8], x, [1.9 - 0.1 * x], [1], tol=1e-2)
    assert state["pipe.counterflow"][0] == approx(1e4 * exact.p[0], rel=0.015)
    assert state["pipe.T"][:-1] == approx(exact.sol(state["pipe.x"][:-1])[0], abs=2e-3)
    assert state.energy.error < 1e-6


def test_friction_warms_fast_he_ii_as_throttling_does():
    """Fuzier's tube: 24.21 kPa/m at 16 m/s, by Colebrook's law with the normal component's viscosity."""
    state = cn.steady(fed(Pipe("pipe", length=0.915, diameter=BORE, roughness=1.4e-6), 1.7, velocity=16))
    p = state["inlet.port.p"]
    assert p - ATMOSPHERE == approx(0.915 * 24.21e3, rel=0.02)
    conducted_back = state["pipe.counterflow"][0] * AREA / state["outlet.port.m_flow"]
    leaving = HELIUM.enthalpy(p, 1.7) + conducted_back
    assert HELIUM.enthalpy(ATMOSPHERE, state["outlet.T_fluid"]) == approx(leaving, abs=0.5)
    assert state["outlet.T_fluid"] - 1.7 == approx(0.06, abs=0.015)


def test_without_flow_it_has_the_profile_and_the_limit_of_a_duct():
    limits = [cn.critical_load(net, "tube.heat_load") for net in dead_end(1)]
    assert (limits[0].value, limits[0].mechanism) == (approx(limits[1].value, rel=2e-3), limits[1].mechanism)
    pipe, duct = (cn.steady(net) for net in dead_end(0.8 * limits[1].value))
    assert pipe["tube.T"] == approx(np.interp(pipe["tube.x"], duct["tube.x"], duct["tube.T"]), abs=1e-3)


def test_without_flow_it_warms_as_a_duct_does():
    pipe, duct = (cn.simulate(net, 2, t_eval=[0.5, 2]) for net in dead_end(2))
    assert pipe["tube.T"][:, -1] - 1.8 == approx(duct["tube.T"][:, -1] - 1.8, rel=0.01)
    assert pipe.energy.error < 1e-4


def test_its_wall_has_kapitzas_conductance_and_no_limit_of_boiling():
    pipe = Pipe("pipe", length=0.2, diameter=BORE)
    net = fed(pipe, 1.8, 1.8, mass_flow=0)
    state = cn.steady(net.chain(pipe.wall, Contact("glue", conductance=1), FixedTemperature("coil", T=9)))
    T, T_wall = state["pipe.T"], state["pipe.T_wall"]
    assert 200 * (T_wall**4 - T**4) * math.pi * BORE == approx(9 - T_wall, rel=1e-4)


def test_saturated_vapour_at_two_kelvin_takes_heat_from_a_wall():
    pipe = Pipe("pipe", length=2, diameter=0.02)
    net = cn.Network().chain(Inlet("inlet", fluid="Helium", T=2.01, gas=True, mass_flow=1e-3), pipe)
    net.chain(pipe, Outlet("outlet", p=3000))
    state = cn.steady(net.chain(pipe.wall, Contact("tube", conductance=50), FixedTemperature("warm", T=4)))
    assert 2.5 < state["outlet.T_fluid"] < 4
    gain = state["outlet.port.h"] - state["inlet.port.h"]
    assert 1e-3 * gain == approx(-state["warm.port.Q"], rel=1e-6)  # Vapour conducts nothing upstream.
