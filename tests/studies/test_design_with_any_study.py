"""sweep, size and compare on transients, on fields of a result, and with new kinds of values."""

import math
import random

import pint
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import FixedTemperature, HeatSource, ThermalConductor, ThermalMass

PULSE = cn.Pulse(1, duration=1)
RISE = 1 - math.exp(-1)  # Of the mass, in K, for each W of the pulse.


def cooled_mass(power=PULSE):
    mass = ThermalMass("mass", capacity=1, T_start=4)
    net = cn.Network().chain(mass, ThermalConductor("link", conductance=1), FixedTemperature("sink", T=4))
    return net.connect(HeatSource("source", power=power), mass)


def test_a_sweep_reads_extremes_and_fields_for_each_signal():
    powers = [PULSE, 2 * PULSE, pint.Quantity(0.003, "kW") * PULSE]
    read = ["mass.T", "min link.port_b.Q", "energy.supplied"]
    table = cn.sweep(cooled_mass(), {"source.power": powers}, cn.simulate, t_end=2, read=read)
    assert table["max mass.T"].tolist() == approx([4 + n * RISE for n in (1, 2, 3)], rel=1e-3)
    assert table["min link.port_b.Q"].tolist() == approx([-n * RISE for n in (1, 2, 3)], rel=1e-2)
    assert table["energy.supplied"].tolist() == approx([1, 2, 3], rel=1e-3)


def test_size_meets_a_limit_on_the_peak_of_a_run():
    limit = pint.Quantity(4000 + 500 * (1 - math.exp(-2)), "mK")
    sized = cn.size(cooled_mass(), "link.conductance", limit, cn.simulate, t_end=2, read="max mass.T")
    assert sized.value == approx(2, rel=1e-2)
    with pytest.raises(cn.ParameterError, match="dimension of K"):
        cn.size(cooled_mass(), "link.conductance", pint.Quantity(1, "W"), cn.steady, read="mass.T")


def test_size_does_not_chase_the_noise_of_a_study():
    trials = []

    def noisy(net):
        trials.append(conductance := net["link"].conductance)
        return 100 / conductance * (1 + 1e-4 * random.Random(conductance).uniform(-1, 1))

    assert cn.size(cooled_mass(), "link.conductance", 30, noisy).value == approx(10 / 3, rel=3e-4)
    assert len(trials) < 20


def test_compare_takes_any_study():
    layouts = {"low": cooled_mass(1), "high": cooled_mass(3)}
    table = cn.compare(layouts, study=cn.steady, read="mass.T")
    assert table["mass.T"].to_dict() == approx({"low": 5, "high": 7})
    with pytest.raises(cn.ParameterError, match="'t_end' only together with study="):
        cn.compare(layouts, t_end=1)
    with pytest.raises(cn.UnknownNameError, match="Did you mean 'energy'"):
        cn.compare(layouts, study=cn.steady, read="enrgy")
