import math

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import Bar, Conductor, QuenchHeater, Trigger
from cryonet.materials import Material

FOIL = Material("foil", 1000, specific_heat=1e-3, conductivity=1.0, resistivity=1e-6)
FILM = Material("film", 1000, specific_heat=10.0, conductivity=0.01)
BLOCK = Material("block", 1000, specific_heat=1e3, conductivity=100.0)


def on_block(area=1.0, **options):
    """A strip of 0.4 ohm with next to no heat capacity, on a block of 0.1 m."""
    layers = {
        "material": FOIL,
        "insulation": FILM,
        "insulation_thickness": 1e-4,
        "wrap": FILM,
        "backing": FILM,
    }
    heater = QuenchHeater("heater", **{"length": 0.1, "width": 0.01} | layers | options)
    block = Bar("block", length=0.1, area=area, material=BLOCK, T_start=4.0, checks_mesh=False)
    return cn.Network().connect(heater.wall, block.wall)


def test_the_layers_delay_the_heat_as_a_slab_does():
    t, n = np.array([4e-3, 1e-2, 3e-2]), np.arange(1, 200, 2)[:, None]
    decay = np.exp(-((n * np.pi / 4e-4) ** 2) * 1e-6 * t)
    exact, errors = 1 - (4 / (n * np.pi) * np.sin(n * np.pi / 2) * decay).sum(axis=0), []
    for slices in (6, 12):
        run = cn.simulate(on_block(power=1.0, wrap_thickness=1e-4, slices=slices), t[-1], t_eval=t)
        errors.append(np.abs(run["heater.Q"] - exact).max())
    assert errors[0] < 0.01 and errors[1] < errors[0] / 3


def test_a_capacitor_discharges_when_it_is_fired_and_its_energy_is_kept():
    capacitor = {"capacitance": 0.01, "voltage": 2.0, "series_resistance": 0.1}
    net = on_block(1e-6, **capacitor, is_fired=cn.Reading("trigger.output"), backing_thickness=3e-4)
    net.add(Trigger("trigger", input=cn.Step(1.0), threshold=0.5, delay=0.02))
    run = cn.simulate(net, 5, t_eval=[0.01, 0.025, 5])
    assert run["heater.current"][:2] == approx([0, 4 / math.e], rel=1e-3, abs=1e-9)
    capacity = 0.1 + 1e-3 * 4e-4 * 1e4
    assert run["block.T"][-1] - 4 == approx(0.02 * 0.8 / capacity, rel=2e-3)


def test_a_capacitor_is_fired_as_the_run_begins():
    run = cn.simulate(on_block(capacitance=0.01, voltage=2.0), 4e-3)
    assert run["heater.T"][0] == approx(4) and run["heater.current"][-1] == approx(5 / math.e, rel=1e-3)


@pytest.mark.slow
def test_it_quenches_a_conductor_where_it_lies():
    strand = {"diameter": 1e-3, "copper_ratio": 1.5, "field": 5, "wetted_fraction": 0, "T_start": 4.2}
    wire = Conductor("wire", length=0.5, current=300, **strand)
    shape = {"length": 0.05, "position": 0.3, "width": 1e-3, "insulation_thickness": 50e-6}
    net = cn.Network().connect(QuenchHeater("heater", **shape, power=5.0).wall, wire.wall)
    with pytest.warns(cn.ValidityWarning, match="current sharing"):
        run = cn.simulate(net, 0.01, rtol=1e-4)
    assert (
        run["wire.x"][-1][run["wire.T"][-1].argmax()] == approx(0.325, abs=0.01)
        and run["wire.voltage"][-1] > 0
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs power, or else"),
        ({"capacitance": 1.0}, "needs power, or else"),
        ({"power": 1.0, "capacitance": 1.0, "voltage": 1.0}, "needs power, or else"),
        ({"power": 1.0, "is_fired": cn.Step(1.0)}, "has no capacitor"),
        ({"capacitance": 1.0, "voltage": 1.0, "material": "G10"}, "cannot carry current"),
        ({"power": 1.0, "slices": 0}, "whole number"),
        ({"power": 1.0, "position": 0.05}, "overhangs Bar 'block'"),
    ],
)
def test_what_it_cannot_be_is_refused(options, message):
    with pytest.raises(cn.CryonetError, match=message):
        cn.steady(on_block(**options))
