"""A run that is driven from outside is the run that `simulate` gives for the same loads."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from seeding import seeds

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    Inlet,
    Outlet,
    Pipe,
    ThermalConductor,
    ThermalMass,
    Trigger,
    Valve,
)


def stage(power=0.0):
    mass = ThermalMass("stage", capacity=2)
    net = cn.Network().chain(mass, ThermalConductor("link", conductance=1), FixedTemperature("sink", T=4))
    return net.connect(mass, HeatSource("heater", power=power))


def duct():
    heater = HeatedSurface("heater", length=0.01, width=0.04)
    return cn.Network().chain(heater, Duct("duct", length=0.1, width=0.04, gap=0.01), Bath("bath", T=1.8))


def line():
    pipe = Pipe("pipe", length=3, diameter=0.01, heat_load=2)
    ends = Inlet("inlet", fluid="Helium", p=6e5, T=4.5), Outlet("outlet", p=5.5e5)
    return cn.Network().chain(ends[0], Valve("valve", kv=0.1, opening=0.5), pipe, ends[1])


# The network, what is set, its lowest and highest value, what is read, and a step.
CASES = [
    (stage, "heater.power", (0, 5), "stage.T", 0.5),
    (stage, "sink.T", (3, 6), "stage.T", 0.5),
    (duct, "heater.heat_flux", (0, 2e4), "duct.port_a.T", 0.05),
    (line, "valve.opening", (0.2, 1), "outlet.T_fluid", 3.0),
]


@pytest.mark.parametrize("seed", seeds(24, quick=range(4)))
def test_steps_from_outside_give_the_run_of_one_table(seed):
    build, path, limits, result, step = CASES[seed % len(CASES)]
    values, times = np.random.default_rng(seed).uniform(*limits, 6), step * np.arange(1, 7)
    sim, seen = cn.Simulation(build(), start="steady"), []
    first = sim[path]
    for value in values:
        sim.set({path: value})
        sim.advance(step)
        seen.append(sim[result])
    table = cn.Table(np.append(0, times).repeat(2)[:-1], np.append(first, values.repeat(2)))
    run = cn.simulate(build().with_parameters({path: table}), times[-1], t_eval=times, start="steady")
    assert seen == approx(run[result], abs=3e-3 * np.ptp(run[result]))
    assert sim.run[result][-1] == approx(seen[-1]) and sim.run.energy.error < 1e-3
    assert sim.run.energy.removed == approx(run.energy.removed, rel=3e-3)


def test_a_held_load_has_its_closed_form_and_shows_at_once():
    sim = cn.Simulation(stage(power=1), start="steady")
    assert (sim.t, sim["stage.T"]) == (0, approx(5))
    sim.set({"heater.power": 3})
    assert (sim["heater.power"], sim["stage.T"]) == (3, approx(5))
    for _ in range(10):
        sim.advance(0.1)
    assert (sim.t, sim["stage.T"]) == (1.0, approx(7 - 2 * math.exp(-0.5), rel=1e-5))
    sim.set({"heater.power": 2})
    sim.advance(1)
    run = sim.run
    assert (np.diff(run.t) > 0).all() and run.energy.supplied == approx(5)
    assert run["heater.power"].tolist() == np.where(run.t < 1, 3, 2).tolist()


def test_values_within_those_set_before_build_nothing_again():
    sim = cn.Simulation(stage())
    for power in (4, 0, 1, 3, 2):
        sim.set({"heater.power": power})
        sim.advance(0.1)
    assert sim.run.statistics.meshes == 1


def test_a_signal_can_be_set_and_a_copy_goes_on_alike():
    sim = cn.Simulation(stage())
    sim.set({"heater.power": 1})
    sim.advance(1)
    twin = pickle.loads(pickle.dumps(sim))
    for each in (sim, twin):
        each.set({"heater.power": cn.Pulse(2, start=2, duration=1)})
        each.advance(3)
        assert each.run.energy.supplied == approx(3)
    assert twin["stage.T"] == approx(sim["stage.T"], rel=1e-5)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"stage.capacity": 3}, "takes no signal"),
        ({"heater.powr": 3}, "Did you mean 'power'"),
        ({"heater.power": 1, "sink.T": -1}, "sink"),
        ({"heater.power": math.nan}, "heater"),
    ],
)
def test_a_refused_value_changes_nothing(values, message):
    sim = cn.Simulation(stage())
    with pytest.raises(cn.CryonetError, match=message):
        sim.set(values)
    sim.advance(1)
    assert sim["stage.T"] == approx(4)


def test_a_range_that_is_left_raises_with_the_run_so_far():
    sim = cn.Simulation(stage())
    sim.set({"heater.power": -8})
    for _ in range(2):
        with pytest.raises(cn.LimitError, match="More heat is drawn") as caught:
            sim.advance(5)
        assert caught.value.run.t[-1] == sim.t == approx(2 * math.log(2), rel=1e-4)


@pytest.mark.parametrize("level", [cn.Step(1, start=0.7), cn.Ramp(5 / 7, duration=1)])
def test_a_trigger_that_is_due_exactly_at_the_end_fires(level):
    net = cn.Network(Trigger("trigger", input=level, threshold=0.5, delay=0.3))
    assert cn.simulate(net, 1.0)["trigger.output"][-1] == 1
    assert cn.simulate(net, 1.0, t_eval=[0.999, 1.0])["trigger.output"].tolist() == [0, 1]
