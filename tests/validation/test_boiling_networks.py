"""Boiling networks against measured values, against values computed by separate solvers, and against TESPy.

The sources are those of `test_boiling_correlations.py`.
"""

import math

import numpy as np
import pytest
from channels import channel, line
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, HeatedSurface
from cryonet.fluids.cryogen import Cryogen

pytestmark = pytest.mark.filterwarnings("error::cryonet.ValidityWarning")


def pool(fluid="Helium", **options):
    return cn.Network().chain(
        HeatedSurface("wall", length=0.02, width=0.02, **options), Bath("bath", fluid=fluid)
    )


def dnb(diameter=0.008, p=7e5, velocity=5, subcooling=0):
    return cn.critical_heat_flux(
        line(channel(diameter=diameter), p=p, velocity=velocity, subcooling=subcooling)
    ).value


@pytest.mark.parametrize(
    ("fluid", "angle", "computed", "digit"),
    [
        ("Helium", 0, 6118, 1),
        ("Helium", 90, 0.725 * 6118.5, 6.2),
        ("Helium", 180, 0.229 * 6118.5, 6.2),
        ("ParaHydrogen", 0, 72e3, 1e3),
    ],
)
def test_computed_pool_chf(fluid, angle, computed, digit):
    assert cn.critical_heat_flux(pool(fluid, angle=angle)).value == approx(computed, abs=digit / 2)


@pytest.mark.parametrize(("fluid", "flux", "computed"), [("Helium", 5e3, 6.5e4), ("ParaHydrogen", 6e4, 4880)])
def test_computed_nucleate_curve(fluid, flux, computed):
    state = cn.steady(pool(fluid, heat_flux=flux))
    assert flux / (state["wall.T_wall"] - state["bath.port.T"]) ** 2.5 == approx(computed, rel=0.01)


def test_computed_minimum_film_flux():
    with pytest.warns(cn.ValidityWarning, match="crossed its limit"):
        run = cn.simulate(pool(heat_flux=cn.Table([0, 1], [8e3, 0])), 1)
    has_recovered = (run.t > 0.1) & (run["wall.T_wall"] < run["bath.port.T"] + 0.5)
    assert run["wall.heat_flux"][has_recovered][0] == approx(2600, abs=50)


def test_iwamotos_angle_law_with_his_measured_chf():
    up = [cn.critical_heat_flux(pool(angle=angle, measured_chf=6900)).value for angle in (0, 30, 60)]
    down = [cn.critical_heat_flux(pool(angle=angle, measured_chf=6900)).value for angle in (90, 120, 170)]
    assert up == approx(6900 * np.cos(np.radians([0, 30, 60])) ** 0.25)
    assert down == approx(down[0] * np.sin(np.radians([90, 120, 170])) ** 0.25)


@pytest.mark.parametrize(
    ("diameter", "p", "velocity", "subcooling", "computed"),
    [
        (0.008, 4e5, 0.5, 0, 61185),
        (0.008, 4e5, 15, 5, 418387),
        (0.008, 7e5, 5, 0, 140510),
        (0.008, 7e5, 5, 5, 249015),
        (0.008, 11e5, 5, 0, 68459),
        (0.012, 7e5, 5, 0, 160989),
    ],
)
def test_computed_dnb(diameter, p, velocity, subcooling, computed):
    """The computed values leave out the pressure drop."""
    assert dnb(diameter, p, velocity, subcooling) == approx(computed, rel=0.005)


def test_measured_heated_pipe():
    """Tatsumoto et al., AIP Conf. Proc. 1573, 44, as digitised by the XCALibre.jl developers."""
    pipe = channel(diameter=0.006, length=0.25, wire_diameter=None)
    assert 64e3 < cn.critical_heat_flux(line(pipe, p=4e5, velocity=5.53)).value < 69e3


@pytest.mark.parametrize("p", [4e5, 7e5, 11e5])
def test_dnb_rises_with_velocity_and_subcooling(p):
    flux = [[dnb(p=p, velocity=v, subcooling=s) for v in (0.5, 2, 6, 14)] for s in (0, 3, 8)]
    assert (np.diff(flux, axis=0) > 0).all()
    assert (np.diff(flux, axis=1) > 0).all()


@pytest.mark.parametrize("velocity", [1.5, 10])
def test_saturated_dnb_falls_with_pressure_and_is_higher_in_the_wider_channel(velocity):
    flux = [[dnb(D, p, velocity) for p in (4e5, 7e5, 9e5, 11e5)] for D in (0.008, 0.012)]
    assert (np.diff(flux, axis=0) > 0).all()
    assert (np.diff(flux, axis=1) < 0).all()


def test_dnb_is_continuous_as_subcooling_vanishes():
    assert dnb(subcooling=1e-5) == approx(dnb(), rel=1e-5)
    flux = [dnb(subcooling=subcooling) for subcooling in np.linspace(0, 0.6, 13)]
    assert 0 < np.diff(np.log(flux)).max() < 0.015


def test_dnb_is_continuous_across_the_weber_branches():
    boiling, slenderness = Cryogen("ParaHydrogen").saturation(7e5), 0.2 * 0.0007 / (0.008**2 - 0.0007**2)
    weber = ((0.025 * slenderness**-0.3 - 0.001) / 0.29) ** (-1 / 0.45)
    velocities = math.sqrt(weber * boiling.sigma / (boiling.rho_l * 0.0073)) * np.geomspace(0.98, 1.02, 9)
    powers = np.diff(np.log([dnb(velocity=v) for v in velocities])) / np.diff(np.log(velocities))
    assert powers[0] == approx(1, abs=0.01)
    assert 0.1 < powers[-1] < 0.2
    assert (np.diff(powers) < 0.01).all()


@pytest.mark.parametrize(("T", "flux"), [(22, 2e4), (28.5, 3e4)])
def test_a_heated_pipe_against_tespy(T, flux):
    """The first stays liquid, and the second boils."""
    from tespy.components import Pipe, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    pipe = Pipe("pipe", D=0.012, L=0.5, ks=1e-6, Q=flux * math.pi * 0.012 * 0.5)
    before, after = (
        Connection(Source("inlet"), "out1", pipe, "in1"),
        Connection(pipe, "out1", Sink("outlet"), "in1"),
    )
    peer = Network(iterinfo=False)
    peer.add_conns(before, after)
    before.set_attr(fluid={"ParaHydrogen": 1}, m=0.02, T=T)
    after.set_attr(p=7e5)
    peer.solve("design")
    peer.assert_convergence()

    heated = channel(diameter=0.012, length=0.5, wire_diameter=None, roughness=1e-6, heat_flux=flux)
    state = cn.steady(line(heated, mass_flow=0.02, T=T))
    assert state["outlet.port.h"] == approx(after.h.val_SI, abs=1e-3 * (after.h.val_SI - before.h.val_SI))
    assert state["outlet.T_fluid"] == approx(after.T.val_SI, rel=1e-4)
