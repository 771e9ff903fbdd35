"""What a conductor shares with its coat, and with the coolant that it displaces or warms."""

import math

import pytest
from conductors import AREA, CAPACITY, PERIMETER, T_BATH, ideal, lhc_strand
from pytest import approx

import cryonet as cn
from cryonet.components import Conductor, Inlet, Outlet, UpflowChannel, Volume
from cryonet.materials import Material


def test_the_coat_of_a_dry_conductor_takes_its_share_of_a_pulse():
    coat = {"insulation": Material("coat", 1000, 5.0, 0.05), "insulation_thickness": 2e-4}
    net = ideal(0.1, wetted_fraction=0, length=0.01, disturbance=cn.Pulse(100, duration=1e-6), **coat)
    run = cn.simulate(net, 0.1)
    capacity = 0.01 * (CAPACITY * AREA + 5000 * (PERIMETER + 2 * math.pi * 2e-4) * 2e-4)
    assert run["wire.T"][-1] - T_BATH == approx(1e-4 / capacity, rel=1e-4) and run.energy.error < 1e-6


def test_strands_take_their_own_area_from_a_channel():
    section = {"area": 7 * math.pi / 4 * 0.8e-3**2, "perimeter": 7 * math.pi * 0.8e-3}
    cable = Conductor("cable", length=0.1, copper_ratio=1.5, field=5, current=100, **section)
    channel = UpflowChannel("channel", diameter=6e-3, length=0.1)
    net = cn.Network().chain(Inlet("inlet", velocity=1, T=4.5, fluid="Helium"), channel, Outlet("out", p=6e5))
    assert cn.steady(net.connect(channel.wall, cable.port))["channel.m_flow"] == approx(3.449e-3, rel=1e-3)


@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_a_strand_and_a_little_helium_end_at_one_temperature():
    """3.24 K follows from their enthalpies."""
    pulse = {"disturbance": cn.Pulse(3, duration=1e-3), "disturbance_length": 0.1}
    helium = Volume("helium", volume=0.05 * 0.1 * math.pi / 4 * 1.065e-3**2, T_start=1.9)
    run = cn.simulate(cn.Network().chain(lhc_strand(length=0.1, rrr=200, current=0, **pulse), helium), 1000)
    assert (run["wire.T"][-1].mean(), run["helium.T"][-1]) == approx((3.24, 3.24), rel=2e-3)
