"""Thermosiphons and still channels: the flow starts the right way, and no flow is not no cooling."""

import math

import numpy as np
import pytest
from channels import channel, line
from pytest import approx
from scipy.constants import g
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Inlet, Outlet, Pipe, UpflowChannel
from cryonet.correlations import dnb_heat_flux, friction_factor
from cryonet.fluids import Cryogen

# A thermosiphon is slower than the tests of its correlations, and says so.
pytestmark = pytest.mark.filterwarnings("ignore:.*for (Matsumoto|Katto|Dittus)")

HELIUM = {"fluid": "Helium", "p": 1.25e5, "down": 0.03, "up": 0.014, "height": 5.0}
HYDROGEN = {"fluid": "ParaHydrogen", "p": 5e5, "down": 0.02, "up": 0.01, "height": 1.0}
NITROGEN = {"fluid": "Nitrogen", "p": 2e5, "down": 0.02, "up": 0.012, "height": 2.0}


def thermosiphon(flux, *, fluid, p, down, up, height, riser="channel", subcooling=0, **options):
    ends = Inlet("inlet", fluid=fluid, p=p, subcooling=subcooling), Outlet("outlet", p=p)
    net = cn.Network().chain(ends[0], Pipe("downcomer", length=height, diameter=down, inclination=-90))
    sizes = {"length": height, "diameter": up, **options}
    if riser == "channel":
        heated = UpflowChannel("riser", heat_flux=flux, **sizes)
    else:
        slope = -90 if riser == "turned pipe" else 90
        heated = Pipe("riser", heat_load=flux * math.pi * up, inclination=slope, **sizes)
    bottom, top = (heated.port_a, heated.port_b)[:: -1 if riser == "turned pipe" else 1]
    return net.connect(net["downcomer"].port_b, bottom).connect(top, ends[1].port)


def homogeneous_flow(flux, *, fluid, p, down, up, height):
    """The flow at which the loop's pressures close, by marching around it."""
    table, steps = Cryogen(fluid).table, 100

    def mismatch(flow):
        pressure, h, dx = p, table.h_l(p)[0], height / steps
        for D, rise, load in ((down, -1, 0), (up, 1, flux * math.pi * up)):
            G, entering = flow / (math.pi / 4 * D**2), table.specific_volume(pressure, h)[0]
            for _ in range(steps):
                gain = (load / flow - g * rise) * dx
                v, mu = (of(pressure, h + gain / 2)[0] for of in (table.specific_volume, table.viscosity))
                pressure -= (friction_factor(G * D / mu) * G**2 * v / (2 * D) + g * rise / v) * dx
                h += gain
            pressure -= G**2 * (table.specific_volume(pressure, h)[0] - entering)
        return pressure - p

    return brentq(mismatch, 1e-3, 0.2, rtol=1e-4)


@pytest.mark.parametrize("riser", ["channel", "pipe", "turned pipe"])
@pytest.mark.parametrize(("loop", "flux"), [(HELIUM, 100), (HYDROGEN, 3000), (NITROGEN, 4000)])
def test_a_thermosiphon_runs_up_its_heated_leg(loop, flux, riser):
    state = cn.steady(thermosiphon(flux, riser=riser, **loop))
    assert state["outlet.port.m_flow"] == approx(homogeneous_flow(flux, **loop), rel=0.02)
    assert not any("downward" in note for note in state.notes)


@pytest.mark.parametrize("flux", [100, cn.Ramp(100, duration=30)], ids=["step", "ramp"])
def test_a_thermosiphon_starts_from_rest_and_reaches_its_steady_flow(flux):
    net = thermosiphon(flux, **HELIUM)
    run = cn.simulate(net, 100, rtol=1e-4)
    assert run["outlet.port.m_flow"][0] == approx(0, abs=1e-4)
    assert run["outlet.port.m_flow"][-1] == approx(cn.steady(net)["outlet.port.m_flow"], rel=0.02)
    assert run["outlet.port.m_flow"][-1] == approx(homogeneous_flow(100, **HELIUM), rel=0.02)
    assert run.limited_by is None


def test_the_limit_of_a_thermosiphon_is_at_its_own_upward_flow():
    chf = cn.critical_heat_flux(thermosiphon(0, **HYDROGEN))
    assert (chf.value, chf.state["outlet.port.m_flow"]) == approx((11.6e3, 5.3e-3), rel=0.03)


def test_a_still_channel_survives_a_small_pulse():
    net = thermosiphon(0, subcooling=2, heat_capacity=300, **HYDROGEN)
    assert cn.lifetime(net, cn.Pulse(2e3, duration=1)).value == math.inf


def test_the_limit_of_a_slow_flow_does_not_fall_to_zero():
    limits = [cn.steady(line(channel(), velocity=u))["channel.q_dnb"] for u in (0, 0.01, 0.5, 1)]
    assert limits == approx(sorted(limits), rel=1e-4)
    assert limits[0] == approx(dnb_heat_flux(0.008, 0.2, 0.0007, p=7e5, velocity=0.5), rel=0.03)


def test_an_unheated_channel_crosses_no_limit_when_its_flow_stops():
    run = cn.simulate(
        line(channel(), velocity=cn.Table([0.1, 0.2, 0.4, 0.5], [2, 0, 0, -2]), subcooling=3), 1
    )
    assert (run.limited_by, run.notes) == (None, [])
    assert np.min(run.margins["channel"]) > 0.5
