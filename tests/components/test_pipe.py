"""Steady flow in the general pipe, against closed forms and a separate integration of its equations."""

import math
import pickle

import numpy as np
import pytest
from channels import line
from pytest import approx
from scipy.constants import g
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Contact, FixedTemperature, Inlet, Outlet, Pipe, Restriction
from cryonet.correlations import darcy_forchheimer_friction, friction_factor, katheder_friction
from cryonet.fluids import Cryogen
from cryonet.fluids.cryogen import coolprop

HELIUM = Cryogen("Helium")
BUNDLE = {"area": 1e-4, "hydraulic_diameter": 5e-4, "friction": "katheder", "void_fraction": 0.36}


def helium(*parts, p=6e5, T=4.5, **inlet):
    return line(*parts, p=p, fluid="Helium", T=T, **inlet)


def drop(state):
    return state["inlet.port.p"] - state["outlet.port.p"]


def marched(fluid, p, T, flow, *, length, diameter, inclination, heat_load, friction):
    """The pressure and the total enthalpy at the far end, from CoolProp and an ODE solver."""
    cp = coolprop()
    state, area = cp.AbstractState("HEOS", fluid), math.pi / 4 * diameter**2
    G, weight = flow / area, g * math.sin(math.radians(inclination))

    def slopes(x, y):
        state.update(cp.HmassP_INPUTS, y[1], y[0])
        v = 1 / state.rhomass()
        by_p = -(v**2) * state.first_partial_deriv(cp.iDmass, cp.iP, cp.iHmass)
        by_h = -(v**2) * state.first_partial_deriv(cp.iDmass, cp.iHmass, cp.iP)
        matrix = [[1 + G**2 * by_p, G**2 * by_h], [G**2 * v * by_p, 1 + G**2 * v * by_h]]
        sources = [-friction * G**2 * v / (2 * diameter) - weight / v, heat_load / flow - weight]
        return np.linalg.solve(matrix, sources)

    state.update(cp.PT_INPUTS, p, T)
    static = state.hmass() - (G / state.rhomass()) ** 2 / 2
    p_end, h_end = solve_ivp(slopes, (0, length), [p, static], rtol=1e-7).y[:, -1]
    state.update(cp.HmassP_INPUTS, h_end, p_end)
    state.update(cp.HmassP_INPUTS, h_end + (G / state.rhomass()) ** 2 / 2, p_end)
    return p_end, state.T()


@pytest.mark.parametrize("inertia", [False, True])
@pytest.mark.parametrize(("load", "loss", "T_out"), [(0, 88.35e3, 4.5962), (1, 169.5e3, 8.0518)])
def test_a_bundle_warms_by_throttling_and_by_its_load(load, loss, T_out, inertia):
    bundle = Pipe("pipe", length=100, heat_load=load, inertia=inertia, **BUNDLE)
    state = cn.steady(helium(bundle, p=6e5 - loss, mass_flow=0.003))
    assert drop(state) == approx(loss, rel=2e-3)
    assert state["outlet.T_fluid"] - 4.5 == approx(T_out - 4.5, rel=5e-3)


@pytest.mark.parametrize("inertia", [False, True])
@pytest.mark.parametrize(
    ("fluid", "p", "T", "flow", "inclination", "load"),
    [
        ("Helium", 3e5, 4.6, 0.004, 35, 4),  # Through the pseudo-critical line.
        ("Helium", 25e6, 280, 0.1, -90, 300),
        ("Helium", 4e5, 80, 0.0022, 0, 20),  # A gas that speeds up as it expands.
        ("ParaHydrogen", 2e6, 25, 0.02, 90, 400),
        ("Nitrogen", 8e5, 90, 0.05, -20, -20),
    ],
)
def test_the_balances_are_complete(fluid, p, T, flow, inclination, load, inertia):
    sizes = {"length": 15, "diameter": 0.006, "inclination": inclination, "heat_load": load, "friction": 0.02}
    p_end, T_end = marched(fluid, p, T, flow, **sizes)
    pipe = Pipe("pipe", inertia=inertia, wall_exponent=0, **sizes)
    state = cn.steady(line(pipe, p=p_end, fluid=fluid, T=T, gas=T == 80, mass_flow=flow))
    assert drop(state) == approx(p - p_end, rel=5e-3)
    assert state["outlet.T_fluid"] - T == approx(T_end - T, rel=5e-3)
    assert state.energy.error < 1e-6


def test_helium_warms_on_its_way_down_a_shaft():
    shaft = Pipe("shaft", length=100, diameter=0.1, inclination=-90)
    assert cn.steady(helium(shaft, p=4.5e5, T=4.6, mass_flow=0.1))["outlet.T_fluid"] == approx(
        4.737, abs=2e-3
    )


@pytest.mark.parametrize(
    ("friction", "factor"),
    [
        (0.07, lambda Re: 0.07),
        ("churchill", friction_factor),
        ("katheder", lambda Re: katheder_friction(Re, 0.3)),
        ("darcy-forchheimer", lambda Re: darcy_forchheimer_friction(Re, 0.3, 5e-4)),
        (lambda Re: 0.36 * Re**-0.038, lambda Re: 0.36 * Re**-0.038),
        ([(100, 1.0), (1e4, 0.1)], lambda Re: 10 / Re**0.5),
    ],
)
def test_each_friction_law_gives_its_drop_either_way_and_can_be_kept(friction, factor, tmp_path):
    pipe = Pipe("pipe", length=1, **BUNDLE | {"friction": friction, "void_fraction": 0.3})
    expected = factor(30 * 5e-4 / HELIUM.viscosity(6e5, 4.5)) * 30**2 / (2 * 5e-4 * HELIUM.density(6e5, 4.5))
    cn.save(helium(pipe, mass_flow=0.003), tmp_path / "pipe.json")
    assert drop(cn.steady(cn.load(tmp_path / "pipe.json"))) == approx(expected, rel=2e-3)
    backward = pickle.loads(pickle.dumps(helium(pipe, mass_flow=-0.003)))
    assert drop(cn.steady(backward)) == approx(-expected, rel=2e-3)


def test_a_profile_puts_its_heat_where_it_says():
    load = cn.Profile([0, 4, 4, 4.1, 4.1, 10], [0, 0, 1, 1, 0, 0]) * 50
    state = cn.steady(helium(Pipe("pipe", length=10, diameter=0.01, heat_load=load), mass_flow=0.005))
    gain, x = state["pipe.h"][1:-1] - state["inlet.port.h"], state["pipe.x"]
    assert gain[x < 3.95] == approx(0, abs=2)
    assert gain[x > 4.2] == approx(5 / 0.005, abs=2)


def test_a_cooler_in_a_bath():
    pipe = Pipe("pipe", length=10, diameter=0.05, friction=0, heat_transfer_coefficient=1e7)
    net = helium(pipe, T=6.5, mass_flow=0.05)
    net.chain(pipe.wall, Contact("tube", conductance=60), FixedTemperature("bath", T=4.3))
    state = cn.steady(net)
    assert state["outlet.T_fluid"] - 4.3 == approx(0.2042, rel=0.01)
    assert state["bath.port.Q"] == approx(605.9, rel=1e-3)


def test_a_gas_nears_the_temperature_of_its_wall_at_second_order():
    def error(cells):
        pipe = Pipe("pipe", length=2, diameter=0.05, perimeter=0.1, heat_transfer_coefficient=50, cells=cells)
        net = helium(pipe, T=200, p=3e5, mass_flow=1e-3)
        net.chain(pipe.wall, Contact("glue", conductance=5), FixedTemperature("wall", T=250))
        transfer_units = 2 * 2.5 / (1e-3 * HELIUM.specific_heat(3e5, 215))
        return cn.steady(net)["outlet.T_fluid"] - (250 - 50 * math.exp(-transfer_units))

    assert abs(error(20)) < abs(error(10)) / 3.3 < 0.03


def test_a_hot_wall_in_helium_has_giarratanos_correction():
    pipe = Pipe("pipe", length=1, diameter=0.005, heat_load=3e3 * math.pi * 0.005)
    state = cn.steady(helium(pipe, mass_flow=0.003))
    T, T_wall, p = (state[f"pipe.{name}"][25] for name in ("T", "T_wall", "p_cell"))
    mu, k, cp = (of(p, T) for of in (HELIUM.viscosity, HELIUM.conductivity, HELIUM.specific_heat))
    nusselt = 0.023 * (4 * 0.003 / (math.pi * 0.005 * mu)) ** 0.8 * (mu * cp / k) ** 0.4
    assert nusselt * (T / T_wall) ** 0.716 * k / 0.005 * (T_wall - T) == approx(3e3, rel=5e-3)


def test_hendricks_wall_is_corrected_and_warns():
    D = 5.588e-3
    tube = cn.components.UpflowChannel("tube", length=0.4572, diameter=D, heat_flux=4.766e6)
    with pytest.warns(cn.ValidityWarning, match=r"'tube'.*outside the range of the correction"):
        state = cn.steady(line(tube, p=4.611e6, T=31.39, mass_flow=2741 * math.pi / 4 * D**2))
    assert state["tube.T_wall"][1:] == approx(255, abs=25)  # Taylor's correlation gives 236 to 271 K.


def test_it_boils_as_an_upflow_channel_does_and_warns_when_level():
    sizes = {"length": 0.2, "diameter": 0.008}
    chf = cn.critical_heat_flux(line(cn.components.UpflowChannel("tube", **sizes), velocity=3, subcooling=2))
    upright = line(Pipe("tube", inclination=90, heat_load=1, **sizes), velocity=3, subcooling=2)
    limit = cn.critical_load(upright, "tube.heat_load")
    assert (limit.value, limit.mechanism) == (approx(chf.value * math.pi * 0.008, rel=1e-3), chf.mechanism)
    with pytest.warns(cn.ValidityWarning, match=r"'tube'.*not vertical"):
        cn.steady(upright.with_parameters({"tube.inclination": 0, "tube.heat_load": 0.8 * limit.value}))


def test_an_outlet_may_say_what_flows_back():
    pipe = Pipe("pipe", length=1, diameter=0.01)
    net = cn.Network().chain(Inlet("inlet", fluid="Helium", T=4.5, mass_flow=-1e-3), pipe)
    assert cn.steady(net.chain(pipe, Outlet("outlet", p=6e5, T=20)))["pipe.T"] == approx(20, rel=1e-4)


@pytest.mark.parametrize(
    ("fluid", "T", "p", "cause"),
    [("Helium", 2.2, 100, "outside"), ("Nitrogen", 70, 5e3, "triple|freez")],
)
def test_throttling_out_of_the_tables_is_refused(fluid, T, p, cause):
    parts = (
        Inlet("inlet", fluid=fluid, p=3e5, T=T),
        Restriction("valve", diameter=1e-3),
        Outlet("outlet", p=p),
    )
    with pytest.raises(cn.PropertyError, match=f"'(outlet|valve)'.*({cause})"):
        cn.steady(cn.Network().chain(*parts))


@pytest.mark.parametrize("inertia", [False, True])
@pytest.mark.parametrize("inlet", [{"p": 2e6}, {"mass_flow": 0.015}])
def test_a_choked_outlet_passes_fannos_flow(inlet, inertia):
    vent = Pipe("vent", length=2, diameter=0.005, friction=0.02, inertia=inertia)
    net = cn.Network().chain(Inlet("inlet", fluid="Helium", T=300, **inlet), vent, Outlet("outlet", p=2.5e5))
    with pytest.warns(cn.ValidityWarning, match=r"'vent'.*outlet is choked"):
        state = cn.steady(net)
    mach = brentq(lambda M: 0.6 * (M**-2 - 1) + 0.8 * math.log(4 * M**2 / (3 + M**2)) - 8, 0.01, 1)
    T = 300 / (1 + mach**2 / 3)
    flux = state["inlet.port.p"] * mach * math.sqrt(5 / 3 / (2077.26 * T))
    assert state["outlet.port.m_flow"] == approx(flux * math.pi / 4 * 0.005**2, rel=0.025)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "diameter, or its area"),
        ({"area": 1e-4}, "hydraulic_diameter"),
        ({"diameter": 0.01, "friction": "katheder"}, "void_fraction"),
        ({"diameter": 0.01, "friction": "kateder"}, "katheder"),
        ({"diameter": 0.01, "friction": -0.1}, "negative"),
        ({"diameter": 0.01, "friction": lambda Re: -1}, "positive"),
        ({"diameter": 0.01, "friction": 0.02, "roughness": 1e-6}, "roughness"),
        ({"diameter": 0.01, "inclination": 120}, "inclination"),
    ],
)
def test_bad_arguments_name_the_pipe(arguments, cause):
    with pytest.raises(cn.ParameterError, match=f"'tube'.*{cause}"):
        Pipe("tube", length=1, **arguments)


def test_paths_that_rise_unequally_warn():
    def forked(slope):
        first, second = (
            Pipe("first", length=2, diameter=0.01, inclination=90),
            Pipe("second", length=4, diameter=0.01),
        )
        net = helium(first, mass_flow=0.01)
        return net.chain(
            net["inlet"], Restriction("hole", diameter=0.01), second.replace(inclination=slope), net["outlet"]
        )

    assert cn.steady(forked(30)).notes == []
    with pytest.warns(cn.ValidityWarning, match=r"'first'.*heights add up to 2 m"):
        cn.steady(forked(0))
