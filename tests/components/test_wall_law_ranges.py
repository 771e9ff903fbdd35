"""A wall law's warnings reach every part that uses it, and no other."""

import math
import warnings

import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Bath,
    Conductor,
    Duct,
    FixedTemperature,
    HeatedWire,
    HeatSource,
    Pores,
    ThermalConductor,
    Volume,
    Wall,
)
from cryonet.correlations import wire_chf


def warnings_of(study, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        study(*arguments)
    return " ".join(str(each.message) for each in caught)


def conductor(**options):
    return Conductor("part", **{"length": 0.05, "copper_ratio": 1.5, "field": 1, "current": 0} | options)


def cable(**options):
    return conductor(length=1, area=25e-6, perimeter=0.094, wetted_fraction=0.5, **options)


@pytest.mark.parametrize(("diameter", "is_tested"), [(2e-5, False), (5e-4, True), (0.019, False)])
def test_a_conductor_has_the_range_of_a_wire(diameter, is_tested):
    wire = HeatedWire("part", diameter=diameter, length=0.05, heat_flux=100)
    for part in (conductor(diameter=diameter, heat_load=300 * diameter), wire):
        said = warnings_of(cn.steady, cn.Network().chain(part, Bath("bath", T=1.9)))
        assert not said if is_tested else "wire correlation was tested only on diameters" in said


def test_a_conductor_that_does_not_use_the_correlation_is_silent():
    bath, duct = Bath("bath", T=1.9), Duct("duct", length=1, area=1.3e-6)
    heated, given = cable(heat_load=1e-3), cable(heat_load=1e-3, heat_transfer_coefficient=500)
    assert not warnings_of(cn.steady, cn.Network().chain(given, bath))
    assert not warnings_of(cn.steady, cn.Network().chain(duct, bath).connect(heated.port, duct.wall))
    assert not warnings_of(cn.steady, cn.Network().chain(conductor(diameter=0.019), bath))  # It has no heat.


def test_a_layer_is_no_deeper_than_the_helium_in_a_volume():
    """The link takes 0.71 K, and 14 um of He I at rest with 0.014 W/(m K) add 0.01 K, as in a Duct."""
    link, sink = ThermalConductor("link", conductance=0.7), FixedTemperature("sink", T=1.9)
    in_volume = cn.Network().chain(cable(heat_load=cn.Step(0.5)), Volume("helium", volume=1.3e-6), link, sink)
    with pytest.warns(cn.ValidityWarning, match="lambda transition"):
        assert cn.simulate(in_volume, 60)["part.T"][-1] == approx(1.9 + 0.5 / 0.7 + 0.01, abs=0.002)


def test_a_conductor_in_a_large_volume_is_in_a_bath():
    part, link = conductor(diameter=5e-4), ThermalConductor("link", conductance=1e7)
    vessel = cn.Network().chain(part, Volume("helium", volume=1e-3), link, FixedTemperature("sink", T=1.9))
    limit = cn.critical_load(vessel, "part.heat_load")
    assert limit.value == approx(math.pi * 5e-4 * wire_chf(diameter=5e-4, T_bath=1.9), rel=1e-3)


@pytest.mark.slow
def test_helium_that_is_only_assumed_is_named():
    duct, bath = Duct("duct", length=0.1, diameter=1e-3), Bath("bath", T=1.9)
    for part in (
        HeatedWire("part", diameter=5e-4, length=0.05, heat_flux=cn.Step(1e3)),
        conductor(diameter=5e-4, heat_load=cn.Step(1e3 * math.pi * 5e-4)),
    ):
        net = cn.Network().chain(part, duct, bath)
        assert "1 % of the duct's is assumed" in warnings_of(cn.simulate, net, 0.05)
    pores = Pores("pores", area=1e-6, path=0.01)
    net = cn.Network().chain(conductor(diameter=5e-4, heat_load=cn.Pulse(1, duration=1e-3)), pores, bath)
    assert "next to none is assumed" in warnings_of(cn.simulate, net, 1e-3)


@pytest.mark.parametrize(("flux", "matters"), [(1e3, False), (5.5e4, True)])
def test_a_wall_warns_of_spreading_where_that_matters(flux, matters):
    def said(*beyond):
        wall = Wall("wall", area=1e-4, thickness=1e-3, material="copper")
        source = HeatSource("source", power=1e-4 * flux)
        return warnings_of(cn.steady, cn.Network().chain(source, wall, *beyond, Bath("bath", T=1.8)))

    assert ("that of a square" in said()) == matters
    assert ("Put a Mouth" in said(Duct("duct", length=0.1, area=1e-3))) == matters


@pytest.mark.parametrize(
    ("diameter", "bath", "message"),
    [
        (1e-6, {}, "so thin"),
        (1e-3, {"p": 2e5, "T": 3.0}, "subcooling is so deep"),
        (1e-4, {"T": 3.0}, None),
    ],
)
def test_a_pool_warns_far_outside_its_data(diameter, bath, message):
    wire = HeatedWire("part", diameter=diameter, length=0.05, heat_flux=100)
    for part in (conductor(diameter=diameter, heat_load=300 * diameter), wire):
        said = warnings_of(cn.steady, cn.Network().chain(part, Bath("bath", **bath)))
        assert message in said if message else not said
