"""Narrow channels in a pool, the angle of a conductor, and the minimum film flux."""

import math

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, Conductor, HeatedSurface
from cryonet.correlations import BoilingCurve, minimum_film_flux, narrow_channel_chf, pool_chf

ATM = 101325


def plate(length=0.1, angle=90, bath=None, **options):
    heater = HeatedSurface("plate", length=length, width=0.01, angle=angle, **options)
    return cn.Network().chain(heater, Bath("bath", **(bath or {})))


def conductor(length=0.1, current=0, **options):
    wire = Conductor(
        "wire", length=length, diameter=1e-3, copper_ratio=3, field=5, current=current, **options
    )
    return cn.Network().chain(wire, Bath("bath"))


def conductor_chf(**options):
    return cn.critical_load(conductor(**options), "wire.heat_load").value / (math.pi * 1e-3)


@pytest.mark.parametrize(("gap", "length", "chf"), [(1e-3, 0.1, 1783), (5e-4, 0.1, 914), (2e-3, 0.5, 957)])
def test_a_channel_takes_the_lower_of_two_laws(gap, length, chf):
    assert narrow_channel_chf("Helium", ATM, gap=gap, length=length) == approx(chf, abs=1)
    assert cn.critical_heat_flux(plate(length, gap=gap)).value == approx(chf, abs=1)
    assert conductor_chf(length=length, gap=gap) == approx(chf, rel=2e-3)
    assert conductor_chf(length=3, gap=gap, channel_length=length, angle=90) == approx(chf, rel=2e-3)


@pytest.mark.parametrize("p", [1e4, ATM, 2e5])
def test_a_channel_rises_to_the_pools_value_and_no_further(p):
    chf = narrow_channel_chf("Helium", p, gap=np.geomspace(1e-6, 1, 40), length=0.1)
    assert chf[0] > 0 and (np.diff(chf) >= 0).all() and chf[-1] <= pool_chf("Helium", p, angle=90)
    wide, none = (cn.critical_heat_flux(plate(0.01, bath={"p": p}, gap=gap)).value for gap in (0.1, None))
    assert wide == none


def test_a_measured_value_replaces_the_laws_up_to_the_pools():
    assert cn.critical_heat_flux(plate(angle=0, gap=1e-3, channel_chf=2500)).value == approx(2500)
    assert cn.critical_heat_flux(plate(gap=1e-3, channel_chf=1e5)).value == approx(4439, abs=1)
    with pytest.raises(cn.ParameterError, match="'plate' needs a gap"):
        plate(channel_chf=2500)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"angle": 0}, "for a vertical one"),
        ({"bath": {"fluid": "Nitrogen"}}, "for helium only"),
        ({"bath": {"T": 1.8}}, "gap has no effect"),
    ],
)
def test_a_channel_warns_where_its_laws_do_not_hold(options, message):
    with pytest.warns(cn.ValidityWarning, match=message):
        cn.steady(plate(0.03, gap=1e-3, **options))


def test_a_film_in_a_channel_is_said_to_be_a_pools():
    net = plate(gap=1e-3, heat_flux=cn.Step(3000), heat_capacity=10)
    with pytest.warns(cn.ValidityWarning, match="boiling crisis"), pytest.warns(match="full of vapour"):
        cn.simulate(net, 1)


@pytest.mark.parametrize("angle", [None, 0, 90, 180])
def test_a_conductor_has_the_chf_of_its_angle(angle):
    assert conductor_chf(angle=angle) == approx(pool_chf("Helium", ATM, angle=angle or 0), rel=2e-3)


@pytest.mark.slow
def test_a_study_that_lengthens_a_conductor_keeps_its_channel():
    short, long = conductor(0.02, 350, gap=2e-4), conductor(1.0, 350, gap=2e-4, channel_length=0.02)
    with pytest.warns(cn.ValidityWarning, match="full of vapour"):
        velocities = [cn.propagation_velocity(net, resolution=0.5).value for net in (short, long)]
    assert velocities[0] == approx(velocities[1], rel=5e-3)


def test_the_constant_of_the_minimum_film_flux_decides_when_a_film_collapses():
    assert minimum_film_flux("Helium", ATM, constant=0.09) == approx(2584 * 9 / 16, rel=1e-3)
    load = cn.Table([0, 0, 1, 1], [0, 8e3, 8e3, 2e3])  # It ends between the two minimum fluxes.
    with pytest.warns(cn.ValidityWarning, match="boiling crisis"):
        wetted, dry = (
            cn.simulate(plate(heat_flux=load, heat_capacity=10, minimum_film_constant=c), 5)["plate.T_wall"][
                -1
            ]
            for c in (0.16, 0.09)
        )
    curve = BoilingCurve("Helium", ATM, angle=90)
    assert (curve.wetted_flux(wetted), curve.film_flux(dry)) == approx((2e3, 2e3), rel=5e-3)
