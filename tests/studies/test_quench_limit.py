"""The steady quench limit and proportional loads, against closed forms and against runs."""

import math
import pickle

import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import cryonet as cn
from cryonet.components import (
    Bath,
    Conductor,
    Contact,
    CurrentSource,
    Duct,
    HeatSource,
    Inlet,
    Outlet,
    Pores,
    UpflowChannel,
)
from cryonet.materials import Copper, MgB2, NbTi

D, RATIO, FIELD = 5e-4, 1.5, 5.0
PERIMETER, SECTION = math.pi * D, math.pi / 4 * D**2
LOAD = "wire.heat_load"


def wire(**options):
    return Conductor(
        "wire", **({"length": 0.1, "diameter": D, "copper_ratio": RATIO, "field": FIELD} | options)
    )


def in_bath(T, **options):
    return cn.Network().chain(wire(**options), Bath("bath", T=T))


def sharing_temperature(net):
    return net["bath"].T + cn.temperature_margin(net).value


def critical_current(T, field=FIELD):
    return float(NbTi().critical_current(T, field, SECTION / (1 + RATIO)))


def test_a_fixed_coefficient_gives_the_closed_form():
    net = in_bath(4.2, current=100, heat_transfer_coefficient=500)
    limit = cn.quench_limit(net, LOAD)
    assert limit.value == approx(500 * PERIMETER * (sharing_temperature(net) - 4.2), rel=1e-3)
    assert (limit.limited_by, limit.mechanism, limit.earlier_limits) == ("wire", "current sharing", [])
    assert (limit.unit, limit.power) == ("W/m", approx(0.1 * limit.value))


def saturated(film_coefficient):
    bath = Bath("bath", T=1.9, saturated=True, depth=0.1)
    return cn.Network().chain(wire(current=20, film_coefficient=film_coefficient), bath)


def test_under_a_film_the_limit_is_that_of_the_film_coefficient():
    net = saturated(3e4)
    first, limit = cn.critical_load(net, LOAD), cn.quench_limit(net, LOAD)
    helium = limit.state["wire.layer.T"][0, 0]
    assert limit.value == approx(3e4 * PERIMETER * (sharing_temperature(net) - helium), rel=2e-3)
    assert limit.value > 1.2 * first.value
    assert limit.earlier_limits == [(first.value, "wire", first.mechanism)]
    assert pickle.loads(pickle.dumps(limit)).state["wire.T"] == approx(sharing_temperature(net), rel=1e-3)


def test_a_poor_film_quenches_as_it_forms():
    net = saturated(300)
    limit = cn.quench_limit(net, LOAD)
    assert (limit.value, limit.mechanism) == (cn.critical_load(net, LOAD).value, "current sharing")
    assert "jumps" in limit.notes[-1]


def insulated_cable(load=0.0, current=5e3):
    sizes = {"diameter": None, "area": 25e-6, "perimeter": 0.094, "wetted_fraction": 0.5, "cells": 2}
    cable = wire(current=current, heat_load=load, **sizes)
    inside, bath = Duct("helium", length=0.1, area=1.3e-6, cells=2), Bath("bath", T=1.9)
    net = cn.Network().connect(cable.port, inside.wall)
    net.chain(inside.wall, Pores("pores", area=1e-5, path=0.005), bath)
    return net.chain(cable.wall, Contact("polyimide", conductance=0.3), bath)


def test_a_run_past_the_lambda_point_settles_at_the_sharing_temperature():
    limit = cn.quench_limit(insulated_cable(), LOAD)
    assert limit.earlier_limits[0].mechanism == "lambda transition"
    assert limit.value > 1.5 * limit.earlier_limits[0].value
    with pytest.warns(cn.ValidityWarning, match="lambda transition"):
        run = cn.simulate(insulated_cable(cn.Ramp(limit.value, duration=10), current=0), 200, rtol=1e-4)
    assert run["wire.T"][-1] == approx(sharing_temperature(insulated_cable()), rel=2e-3)


def test_a_poorly_cooled_wire_runs_away_at_its_critical_current():
    limit = cn.quench_limit(in_bath(4.2, current=1e3, heat_transfer_coefficient=500), "wire.current")
    assert (limit.value, limit.mechanism) == (approx(critical_current(4.2), rel=2e-3), "thermal runaway")


def test_a_well_cooled_wire_carries_more_than_its_critical_current():
    h = 5e4

    def balancing_current(T):
        """Of the wire when it is normal."""
        resistance = float(Copper(rrr=100).resistivity(T, FIELD)) / (SECTION * RATIO / (1 + RATIO))
        return math.sqrt(h * PERIMETER * (T - 4.2) / resistance)

    limit = cn.quench_limit(in_bath(4.2, current=50, heat_transfer_coefficient=h), "wire.current")
    peak = minimize_scalar(lambda T: -balancing_current(T), bounds=(10, 40))
    assert (limit.value, limit.mechanism) == (approx(-peak.fun, rel=5e-3), "thermal runaway")
    assert limit.earlier_limits == [(approx(critical_current(4.2), rel=2e-3), "wire", "current sharing")]


@pytest.mark.filterwarnings("ignore:.*(Matsumoto|wire).*:cryonet.ValidityWarning")
@pytest.mark.parametrize("has_source", [False, True])
def test_the_dnb_current_makes_the_dnb_heat_flux(has_source):
    part = wire(
        superconductor=MgB2([(20, 100), (30, 20)], 33),
        field=0,
        current=None if has_source else 1,
        diameter=7e-4,
        copper_ratio=9,
    )
    channel = UpflowChannel("channel", length=0.1, diameter=0.008)
    net = cn.Network().chain(Inlet("inlet", velocity=3, subcooling=5), channel, Outlet("outlet", p=4e5))
    net.connect(part.port, channel.wall)
    if has_source:
        source = CurrentSource("source", current=1)
        net.connect(source.pin_b, part.pin_a).connect(part.pin_b, source.pin_a)
    limit = cn.quench_limit(net, "source.current" if has_source else "wire.current")
    assert limit.mechanism == "departure from nucleate boiling"
    assert limit.value > limit.earlier_limits[0].value
    assert limit.power / (math.pi * 7e-4 * 0.1) == approx(limit.state["channel.q_dnb"], rel=0.02)


def test_a_field_that_follows_the_current_gives_the_end_of_the_load_line():
    net = in_bath(4.2, current=40, field=1, field_follows_current=True, heat_transfer_coefficient=500)
    limit = cn.quench_limit(net, "wire.current").value
    assert limit == approx(critical_current(4.2, limit / 40), rel=5e-3)


def test_a_load_that_quenches_nothing_is_named():
    net = in_bath(4.2, current=100, heat_transfer_coefficient=500)
    net.chain(HeatSource("stray", power=1), net["bath"])
    with pytest.raises(cn.LimitError, match=r"stray\.power never quenches"):
        cn.quench_limit(net, "stray.power")
    with pytest.raises(cn.ModelError, match="no conductor"):
        cn.quench_limit(two_loads(), "tip.power")
    with pytest.raises(cn.ModelError, match="nothing cools it"):
        cn.quench_limit(cn.Network(wire(current=100, wetted_fraction=0, T_start=4.2)), LOAD)


def two_loads(factor=1.0, area=1e-4):
    losses = cn.Profile([0, 1], [3, 1]) * factor
    parts = HeatSource("tip", power=0.2 * factor), Duct("duct", length=1, area=area, heat_load=losses)
    return cn.Network().chain(*parts, Bath("bath", T=1.9))


def test_proportional_loads_keep_their_map():
    limit = cn.critical_load(two_loads(), ["tip.power", "duct.heat_load"], proportional=True)
    assert (limit.power, limit.unit) == (approx(2.2 * limit.value), "")
    assert min(cn.steady(two_loads(limit.value * (1 - 1e-8))).margins.values()) == approx(0, abs=1e-4)
    assert limit.sensitivities["duct.area"] * 1e-4 == approx(limit.value, rel=1e-3)
    assert "factor" in str(limit)


def test_loads_that_cannot_be_scaled_are_refused():
    with pytest.raises(cn.ParameterError, match="zero"):
        cn.critical_load(two_loads(0), "tip.power", proportional=True)
    with pytest.raises(cn.ParameterError, match=r"units.*proportional=True"):
        cn.critical_load(two_loads(), ["tip.power", "duct.heat_load"])


def test_compare_takes_both_studies():
    layouts = {"narrow": two_loads(), "wide": two_loads(area=2e-4)}
    table = cn.compare(layouts, load=["tip.power", "duct.heat_load"], proportional=True)
    assert table["value"]["wide"] == approx(2 * table["value"]["narrow"], rel=1e-4)
    layouts = {h: in_bath(4.2, current=100, heat_load=0.1, heat_transfer_coefficient=h) for h in (500, 1000)}
    table = cn.compare(layouts, study=cn.quench_limit, load=LOAD, proportional=True)
    assert table["value"][1000] == approx(2 * table["value"][500])
    assert table["value"][500] == approx(10 * cn.quench_limit(layouts[500], LOAD).value)
