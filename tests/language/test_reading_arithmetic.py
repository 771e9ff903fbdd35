"""Readings that are clipped, or that follow the extreme of an array."""

import pickle

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import Bar, FixedTemperature, HeatSource, ThermalConductor, ThermalMass


def following(power, T=45.0):
    net = cn.Network().connect(HeatSource("heater", power=power), FixedTemperature("sink", T=4.0))
    return net.connect(ThermalMass("a", capacity=1.0), FixedTemperature("clamp", T=T))


@pytest.mark.parametrize(("T", "power"), [(45, 10), (60, 20)])
def test_a_clipped_reading_is_saved_and_sent_to_workers(tmp_path, T, power):
    cn.save(following((cn.Reading("a.T") - 40).clip(10), T), tmp_path / "net.json")
    net = pickle.loads(pickle.dumps(cn.load(tmp_path / "net.json")))
    assert cn.steady(net)["heater.power"] == approx(power)


def test_clipped_readings_nest_and_combine_with_signals():
    excess = (cn.Reading("a.T") - cn.Reading("sink.port.T") - cn.Ramp(50, duration=1)).clip(0)
    t = np.linspace(0, 1, 11)
    run = cn.simulate(following(1 + 2 * (excess - 5).clip(maximum=20)), 1, t_eval=t)
    assert run["heater.power"][1:] == approx(
        1 + 2 * np.minimum(np.maximum(41 - 50 * t[1:], 0) - 5, 20), abs=1e-3
    )


def test_a_clipped_reading_closes_a_loop_inside_a_subsystem():
    class Stage(cn.Subsystem):
        port = cn.HeatPort()

        def assemble(self, net):
            heater = HeatSource("heater", power=(10 * (20 - cn.Reading("link.port_a.T"))).clip(0, 3))
            net.chain(heater, ThermalConductor("link", conductance=1.0), self.port)

    state = cn.steady(cn.Network().connect(Stage("stage"), FixedTemperature("sink", T=4.0)))
    assert state["stage.link.port_a.T"] == approx(7)


@pytest.mark.parametrize(("word", "extreme"), [("max", np.max), ("min", np.min)])
def test_a_reading_follows_an_extreme_from_cell_to_cell(word, extreme):
    net = following(cn.Reading(f"{word} steel.T") + 0 * cn.Reading("max a.T"))
    ends = FixedTemperature("left", T=cn.Ramp(20, duration=50, initial=80)), FixedTemperature("right", T=50)
    net.chain(ends[0], Bar("steel", length=0.02, area=1e-4, material="steel", cells=30), ends[1])
    state, run = cn.steady(net), cn.simulate(net, 100)
    assert state["heater.power"] == approx(extreme(state["steel.T"]))
    assert run["heater.power"] == approx(extreme(run["steel.T"], axis=1), rel=1e-4)


def test_a_profile_is_not_clipped():
    with pytest.raises(cn.ParameterError, match="Clip its values"):
        (cn.Profile([0, 1], [0, 1]) * cn.Reading("a.T")).clip(0)
