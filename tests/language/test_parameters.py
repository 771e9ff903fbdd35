import math

import numpy as np
import pint
import pytest
from circuits import duct, heater, plain
from pytest import approx

import cryonet as cn
from cryonet import components as parts

Q = pint.get_application_registry().Quantity
SLOT = {"width": 0.04, "gap": 0.01}
VALID = {
    parts.Bath: {"T": 1.8},
    parts.Volume: {"volume": 1e-3, "T_start": 1.8},
    parts.HeatedSurface: {"length": 0.01, "width": 0.04, "angle": 90.0},
    parts.HeatedWire: {"diameter": 1e-4, "length": 0.05},
    parts.Duct: {"length": 0.1, **SLOT},
    parts.HeatedDuct: {"length": 0.1, **SLOT},
    parts.Orifice: {"length": 0.1, **SLOT},
    parts.Mouth: SLOT,
    parts.FixedTemperature: {"T": 4.0},
    parts.HeatSource: {"power": 1.0},
    parts.ThermalMass: {"capacity": 1.0},
    parts.ThermalConductor: {"conductance": 1.0},
}
EVERY_PARAMETER = [(kind, name) for kind in VALID for name in kind.declared(cn.Parameter)]


def build(kind, name, value):
    others = {k: v for k, v in VALID[kind].items() if k not in SLOT or name not in ("diameter", "area")}
    if name == "inclination":
        others["depth"] = 1.0
    if name == "T_start" and "heat_capacity" in kind.arguments:
        others["heat_capacity"] = 1.0
    if name.startswith("channel_"):
        others["gap"] = 1e-3
    if name == "T_typical":
        others = {"T": cn.Reading("other.T"), "saturated": True}
    if name == "mass":
        others = {"material": "copper"}
    return kind("part", **others | {name: value})


@pytest.mark.parametrize(("kind", "name"), EVERY_PARAMETER)
def test_every_parameter_converts_quantities_and_refuses_bad_values_by_name(kind, name):
    declared = kind.arguments[name]
    value = VALID[kind].get(name) or declared.default or {"T_typical": 1.8}.get(name, 0.5)
    foreign = Q(value, declared.unit) * Q(1.0, "inch/cm") / 2.54
    assert getattr(build(kind, name, foreign.to_base_units()), name) == approx(value)
    assert getattr(build(kind, name, foreign), name) == approx(value)
    bad = [Q(value, declared.unit) * Q(1, "A"), math.nan, math.inf, "1", True, [1.0]]
    for wrong in bad + [0, -1.0] * declared.positive:
        with pytest.raises(cn.ParameterError, match=f"'part': {name}"):
            build(kind, name, wrong)


def test_every_unit_of_every_built_in_is_one_that_pint_reads():
    kinds = [getattr(parts, name) for name in parts.__all__]
    for declared in (d for kind in kinds for d in kind.declared(cn.Parameter).values()):
        with pytest.raises(cn.ParameterError, match=declared.name):
            declared.accept(Q(1, declared.unit) * Q(1, "cd"), "part")


def test_everyday_units():
    bath = parts.Bath("bath", T=Q(-271.35, "degC"), p=Q(1, "atm"))
    assert (bath.T, bath.p) == approx((1.8, 101325))
    assert heater(angle=Q(math.pi, "rad")).angle == approx(180)
    assert cn.lifetime(plain(), Q(10, "W/cm^2")).value == approx(cn.lifetime(plain(), 1e5).value)
    run = cn.simulate(plain(), Q(2, "ms"), t_eval=Q(np.array([1, 2]), "ms"))
    assert run.t == approx([1e-3, 2e-3])


def test_signals_take_quantities():
    pulse = cn.Pulse(Q(1, "W/cm^2"), start=Q(1, "ms"), duration=Q(10, "us"))
    assert heater(heat_flux=pulse).heat_flux(1.005e-3) == approx(1e4)
    assert cn.Table(Q([0, 2], "ms"), Q([0, 2], "kW"))(1e-3) == approx(1e3)
    with pytest.raises(cn.ParameterError, match="heat_flux"):
        heater(heat_flux=cn.Step(Q(1, "W")))
    with pytest.raises(cn.ParameterError, match="start"):
        cn.Step(1, start=Q(1, "m"))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: parts.Duct("d", lenght=0.1, area=1.0), "'d'.*Did you mean 'length'"),
        (lambda: parts.Duct("d", area=1.0), "'d' needs length"),
        (lambda: parts.Duct("d", length=1, width=1), "'d' needs its section"),
        (lambda: parts.Duct("d", length=1, area=1, diameter=1), "'d' needs its section"),
        (lambda: duct("a.b"), "dots"),
        (lambda: duct(cells=0), "cells"),
        (lambda: duct(length=cn.Step(1.0)), "length"),
        (lambda: heater(heat_flux=cn.Step(-1.0)), "heat_flux"),
        (lambda: heater(angle=181), "angle"),
        (lambda: heater(surface="coper"), "Did you mean 'copper'"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(cn.ParameterError, match=message):
        make()


def test_assignment_is_checked_and_a_refusal_changes_nothing():
    part = duct()
    part.length = Q(20, "cm")
    for name, value in (("length", -1), ("lenght", 1), ("area", 1.0)):
        with pytest.raises(cn.ParameterError):
            setattr(part, name, value)
    assert repr(part) == repr(duct(length=0.2))
