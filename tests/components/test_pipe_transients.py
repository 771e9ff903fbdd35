"""Waves, heat-induced flow and fronts in the general pipe."""

import math

import numpy as np
import pytest
from channels import line
from pytest import approx
from scipy.integrate import trapezoid

import cryonet as cn
from cryonet.components import Bar, Contact, Inlet, Outlet, Pipe, ThermalMass
from cryonet.fluids import Cryogen

HELIUM = Cryogen("Helium")


def helium(*parts, p_out=6e5, T=4.5, **inlet):
    return cn.Network().chain(Inlet("inlet", fluid="Helium", T=T, **inlet), *parts, Outlet("outlet", p=p_out))


def sign_changes(t, y):
    i = np.flatnonzero(y[:-1] * y[1:] < 0)
    return t[i] - y[i] * (t[i + 1] - t[i]) / (y[i + 1] - y[i])


def test_water_hammer_has_joukowskys_rise_and_period():
    pipe = Pipe("pipe", length=50, diameter=0.01, friction=0, inertia=True)
    net = helium(pipe, velocity=cn.Step(0, initial=-0.5))  # Drawn out through the inlet, which then shuts.
    run = cn.simulate(net, 1, t_eval=np.linspace(0, 1, 501), rtol=1e-5)
    rise, is_high = run["inlet.port.p"] - 6e5, (run.t > 0.1) & (run.t < 0.3)
    assert rise[is_high].mean() == approx(17.03e3, rel=5e-3)
    assert run["pipe.T"][is_high, 0].mean() - run["pipe.T"][0, 0] == approx(13.0e-3, rel=0.02)
    assert sign_changes(run.t[5:], rise[5:]) == approx([0.8211 / 2, 0.8211], rel=0.01)
    assert rise.max() < 1.05 * 17.03e3  # Without its damping, the front would overshoot by 40 %.


@pytest.fixture(scope="module")
def heat_induced():
    t = np.linspace(0, 0.1, 41)
    load = cn.Profile([0, 18, 18, 22, 22, 40], [0, 0, 1, 1, 0, 0]) * cn.Table(
        t, 300 * np.sin(10 * np.pi * t) ** 2
    )
    pipe = Pipe("pipe", length=40, diameter=0.006, friction=0.03, inertia=True, heat_load=load)
    return cn.simulate(helium(pipe, p=6e5, p_out=5.95e5), 1, t_eval=np.linspace(0, 1, 1001), rtol=1e-5)


def test_heat_drives_helium_out_of_both_ends(heat_induced):
    run = heat_induced
    middle = run["pipe.p_cell"][:, np.abs(run["pipe.x"][0] - 20).argmin()]
    inflow, velocity = run["pipe.port_a.m_flow"], run["pipe.velocity"]
    assert inflow[0] == approx(2.3590e-3, rel=1e-3)
    assert (middle.max() - middle[0], middle.min() - middle[0]) == approx((138.9e3, -114.0e3), rel=0.02)
    assert (velocity[:, 0].min(), velocity[:, -1].max()) == approx((-4.999, 5.265), rel=0.02)
    assert sign_changes(run.t, inflow)[:3] == approx([0.0906, 0.1950, 0.4342], rel=0.02)
    assert run["pipe.T"][-1].max() - 4.5 == approx(0.878, rel=0.02)
    assert run["pipe.port_b.m_flow"].max() > 0  # The flow enters at the outlet too.


def test_heat_induced_flow_conserves_mass_and_energy(heat_induced):
    run = heat_induced
    entered = trapezoid(run["pipe.port_a.m_flow"] + run["pipe.port_b.m_flow"], run.t)
    charge = run["pipe.charge"]
    assert charge[-1] - charge[0] == approx(entered, abs=1e-5 * charge[0])
    assert run.energy.supplied == approx(60, rel=1e-3)
    assert run.energy.error < 1e-4


@pytest.mark.parametrize("inertia", [False, True])
def test_a_closed_pipe_takes_heat_at_constant_density(inertia):
    pipe = Pipe("pipe", length=1, area=0.01, hydraulic_diameter=0.1, inertia=inertia, heat_load=500, cells=5)
    tank = cn.components.Tank("tank", volume=1e-6, fluid="Helium", p_start=6e5, T_start=4.5)
    run = cn.simulate(cn.Network().connect(tank.port, pipe.port_a), 10, rtol=1e-5)
    assert run["pipe.p_cell"][-1] == approx(1.30381e6, rel=1e-3)
    assert run["pipe.T"][-1] == approx(5.9589, rel=1e-3)


def test_a_quench_may_reach_25_mpa_and_300_k():
    """With both ends open and the whole length heated, the peak is near Miller and Dresner's."""
    load = 1e-4 * 5e6
    pipe = Pipe(
        "pipe", length=100, area=1e-4, hydraulic_diameter=6e-4, friction=0.1, inertia=True, heat_load=load
    )
    run = cn.simulate(helium(pipe, p=6e5), 14, rtol=1e-4)
    peak = run["pipe.p_cell"].max(axis=1)
    assert (peak.max(), run.t[peak.argmax()]) == (approx(12.63e6, rel=0.01), approx(5.0, rel=0.1))
    assert run["pipe.T"].max() > 300
    assert run.energy.error < 1e-4
    harder = cn.simulate(helium(pipe.replace(heat_load=2.8 * load), p=6e5), 4, rtol=1e-4)
    assert harder["pipe.p_cell"].max() - 6e5 == approx(
        0.65 * (14e6**2 * 50**3 * 0.025 / 6e-4) ** 0.36, rel=0.06
    )


@pytest.mark.parametrize("inertia", [False, True])
def test_a_burst_past_the_tables_names_the_pipe(inertia):
    pipe = Pipe("coil", length=300, area=1e-4, hydraulic_diameter=3e-4, friction=0.2, heat_load=2e3)
    with pytest.raises(cn.LimitError, match=r"'coil'.*pressure.*properties end") as caught:
        cn.simulate(helium(pipe.replace(inertia=inertia), p=6e5), 10, rtol=1e-4)
    assert caught.value.run["coil.p_cell"].max() > 25e6


@pytest.mark.parametrize("inertia", [False, True])
def test_a_flow_that_comes_to_choke_ends_in_its_steady_state(inertia):
    pipe = Pipe("vent", length=2, diameter=0.005, inertia=inertia, cells=20)
    net = helium(pipe, T=100, p=cn.Ramp(3e6, duration=0.1, initial=3.1e5), p_out=3e5)
    with pytest.warns(cn.ValidityWarning, match=r"'vent'.*outlet is choked"):
        run, state = cn.simulate(net, 0.2, rtol=1e-4), cn.steady(net)
    assert run["vent.m_flow"][-1] == approx(state["vent.m_flow"], rel=1e-3)


@pytest.mark.parametrize("inertia", [False, True])
def test_a_warm_start_gives_up_its_energy(inertia):
    pipe = Pipe("pipe", length=1, diameter=0.01, friction=0.5, inertia=inertia, cells=5)
    run = cn.simulate(helium(pipe, mass_flow=0.01), 6, T_start=20, rtol=1e-3)
    assert run["pipe.T"][0] == approx(20, rel=1e-5)
    assert run["pipe.T"][-1] == approx(4.5, abs=0.01)
    states = zip(run["pipe.p_cell"][[0, -1]], (20, 4.5), strict=True)
    warm, cold = ((HELIUM.density(p, T) * HELIUM.enthalpy(p, T) - p).mean() for p, T in states)
    assert run.energy.stored == approx((cold - warm) * math.pi / 4 * 0.01**2, rel=5e-3)


@pytest.mark.parametrize("T_start", [None, 295])
def test_a_line_on_a_warm_wall_starts_full_of_warm_gas(T_start):
    pipe = Pipe("pipe", length=30, diameter=0.012, T_start=T_start)
    net = line(pipe, fluid="Nitrogen", mass_flow=0.02, T=77, p=1.3e5)
    net.connect(pipe.wall, Bar("tube", length=30, area=4e-5, material="steel", T_start=295).wall)
    run = cn.simulate(net, 1e-5)
    assert run["pipe.T"][0] == approx(295, rel=1e-5)
    assert run["pipe.charge"][0] < 0.02  # Liquid would be 2.7 kg.
    assert run.limited_by is None


def test_inertia_sets_how_fast_a_flow_starts():
    """Two pipes in series, as one rigid column: m = m_end tanh(t / tau)."""
    pipes = [Pipe(f"pipe {i}", length=5, diameter=0.01, friction=0.02, inertia=True, cells=5) for i in (1, 2)]
    run = cn.simulate(helium(*pipes, p=cn.Ramp(6e5 + 100, duration=0.16, initial=6e5)), 8, rtol=1e-4)
    density, later = HELIUM.density(6e5, 4.5), run.t > 3
    final = math.sqrt(2 * 100 / (20 * density))
    expected = final * np.tanh((run.t[later] - 0.08) * 100 / (density * 10 * final))
    assert run["pipe 2.velocity"][later, 0] == approx(expected, rel=0.01)


def test_a_smooth_front_converges_at_second_order():
    t = np.linspace(0, 1, 41)
    inlet = cn.Table(t, 4.5 + 0.3 * (1 - np.cos(np.pi * t)) / 2)

    def tenths(cells):
        pipe = Pipe("pipe", length=2, diameter=0.01, friction=0, cells=cells)
        run = cn.simulate(helium(pipe, T=inlet, mass_flow=0.011), 1.5, t_eval=[1.5])
        return run["pipe.T"][0].reshape(10, -1).mean(axis=1)

    finest = tenths(160)
    coarse, fine = (np.abs(tenths(cells) - finest).mean() for cells in (10, 40))
    assert math.log(coarse / fine, 4) > 1.9


@pytest.mark.parametrize("inertia", [False, True])
def test_a_sharp_front_stays_sharp_and_makes_no_new_extreme(inertia):
    pipe = Pipe("pipe", length=2, diameter=0.01, friction=0, cells=50, inertia=inertia)
    run = cn.simulate(line(pipe, velocity=1, T=cn.Step(23, initial=22)), 1, t_eval=[1], rtol=1e-5)
    rise = run["pipe.T"][0] - 22
    assert rise.min() > -2e-3 and rise.max() < 1 + 2e-3
    assert ((rise > 0.1) & (rise < 0.9)).sum() <= 6  # First order would spread it over 13 cells.


def test_an_inlet_may_follow_a_temperature():
    """Gas that is kept 40 K below a mass cools it at a constant rate."""
    pipe = Pipe("pipe", length=30, diameter=0.015, heat_transfer_coefficient=1e4)
    net = helium(pipe, T=cn.Reading("coil.T") - 40, mass_flow=0.005, gas=True)
    net.chain(pipe.wall, Contact("clip", conductance=1), ThermalMass("coil", capacity=4e5, T_start=300))
    T = cn.simulate(net, 3600, t_eval=[600, 3600])["coil.T"]
    stream = 0.005 * HELIUM.specific_heat(6e5, 260)
    assert (T[0] - T[1]) * 4e5 / 3000 == approx(40 * stream * -math.expm1(-30 / stream), rel=5e-3)
