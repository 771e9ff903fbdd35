import math
import pickle

import numpy as np
import pandas
import pytest
from pytest import approx
from scipy.optimize import curve_fit

import cryonet as cn
from cryonet.components import Bar, FixedTemperature, HeatSource, ThermalConductor, ThermalMass
from cryonet.materials import Material
from cryonet.studies.design.fitting import least_squares
from cryonet.studies.design.held_mesh import on_mesh_of

TIMES = np.linspace(0, 20, 30)
PLAIN = Material("plain", density=8e3, specific_heat=10.0, conductivity=5.0)
BOTH = ["strap.conductance", "mass.capacity"]


def stage(conductance=0.2, capacity=5.0, *more):
    source, strap = HeatSource("heater", power=1.0), ThermalConductor("strap", conductance=conductance)
    net = cn.Network().chain(source, strap, *more, FixedTemperature("sink", T=4.0))
    return net.connect(source, ThermalMass("mass", capacity=capacity))


def warming(t, conductance=0.5, capacity=2.0, power=1.0):
    return 4 + power / conductance * -np.expm1(-conductance * t / capacity)


def noisy(values, sigma, seed=0):
    return values + np.random.default_rng(seed).normal(0, sigma, np.shape(values))


def test_a_run_gives_the_values_and_errors_of_its_closed_form():
    data = pandas.DataFrame({"t": TIMES, "mass.port.T": noisy(warming(TIMES), 0.02)})
    found = cn.fit(net := stage(), BOTH, data)
    values, covariance = curve_fit(warming, TIMES, data["mass.port.T"], [0.5, 2.0])
    assert list(found.parameters.values()) == approx(values, rel=1e-4)
    assert found.covariance.to_numpy() == approx(covariance, rel=0.01)
    assert list(found.errors.values()) == approx(np.sqrt(covariance.diagonal()), rel=0.01)
    assert found.network["mass"].capacity == found.parameters["mass.capacity"] and net["mass"].capacity == 5
    assert found.converged and "+-" in str(pickle.loads(pickle.dumps(found)))
    assert found.plot().lines[1].get_ydata() == approx(warming(TIMES, *values), rel=1e-4)


@pytest.mark.slow
def test_the_errors_cover_the_truth_as_often_as_they_claim():
    """Two columns with very different noise, of which the fit is told nothing."""
    misses = []
    for seed in range(30):
        T = warming(TIMES)
        data = {
            "t": TIMES,
            "mass.port.T": noisy(T, 0.1, seed),
            "sink.port.Q": noisy(T / 2 - 2, 0.005, 999 + seed),
        }
        found = cn.fit(stage(0.5, 2.0), BOTH, pandas.DataFrame(data), rtol=1e-5)
        misses += [(found.parameters[k] - v) / found.errors[k] for k, v in zip(BOTH, (0.5, 2.0), strict=True)]
    assert np.mean(np.abs(misses) < 1) == approx(0.683, abs=2.5 * 0.465 / math.sqrt(len(misses)))
    assert np.std(misses) == approx(1, abs=2 / math.sqrt(len(misses)))


def test_steady_points_with_a_parameter_column_and_a_known_noise():
    powers = np.array([0.5, 1.0, 2.0])
    data = pandas.DataFrame({"heater.power": powers, "mass.port.T": 4 + powers / 0.5})
    found = cn.fit(stage(), "strap.conductance", data, sigma=0.01)
    assert found.parameters == approx({"strap.conductance": 0.5}, rel=1e-6)
    assert found.errors["strap.conductance"] == approx(0.01 * 0.25 / np.linalg.norm(powers), rel=1e-4)
    assert found.plot().get_xlabel().startswith("heater.power")


def test_several_runs_in_any_order_and_with_their_own_loads():
    runs = [
        pandas.DataFrame(
            {"heater.power": power, "mass.port.T": warming(t, power=power)}, pandas.Index(t, name="t")
        )
        for power, t in ((1.0, TIMES[::-3]), (3.0, np.array([1.0, 1.0, 5.0])))
    ]
    assert list(cn.fit(stage(), BOTH, runs).parameters.values()) == approx([0.5, 2.0], rel=1e-4)


def test_a_measured_load_drives_the_run_and_a_column_may_name_one_cell():
    ramp = 4 + 0.2 * (TIMES + 4 * np.expm1(-TIMES / 4))
    found = cn.fit(stage(0.4, 2.0), BOTH[0], {"t": TIMES, "heater.power": 0.1 * TIMES, "mass.port.T": ramp})
    assert found.parameters[BOTH[0]] == approx(0.5, rel=1e-4)
    bar = Bar("bar", length=0.2, area=0.03, material=PLAIN)
    net = cn.Network().chain(HeatSource("heater", power=1.0), bar, FixedTemperature("sink", T=4.0))
    found = cn.fit(net, "bar.area", pandas.DataFrame({"bar.T[0]": [6.0], "max bar.T": [6.0]}), sigma=0.1)
    assert found.parameters["bar.area"] == approx(0.02, rel=1e-5)
    with pytest.raises(cn.ParameterError, match=r"Name the column 'bar.T\[0\]'"):
        cn.fit(net, "bar.area", pandas.DataFrame({"bar.T": [6.0]}))


def test_it_warns_when_only_a_combination_can_be_told():
    net = stage(0.8, 5.0, ThermalConductor("joint", conductance=2.0))
    data = pandas.DataFrame({"t": TIMES, "mass.port.T": noisy(warming(TIMES), 0.02)})
    with pytest.warns(cn.ValidityWarning, match="combination of strap.conductance and joint.conductance can"):
        found = cn.fit(net, [*BOTH, "joint.conductance"], data)
    assert found.errors["strap.conductance"] == found.errors["joint.conductance"] == math.inf
    assert found.errors["mass.capacity"] == approx(
        cn.fit(stage(), BOTH, data).errors["mass.capacity"], rel=0.05
    )


@pytest.mark.parametrize(
    ("parameters", "data", "options", "message"),
    [
        (BOTH, {"mass.port.T": [6.0, 6.1, 5.9]}, {}, "do not depend on mass.capacity"),
        (BOTH[:1], {"mass.port.T": [6.0]}, {}, "errors are unknown"),
        (BOTH[:1], {"mass.port.T": [6.0, 7.0]}, {"sigma": 0.01}, "71 times sigma"),
        ({BOTH[0]: (0.1, 0.3)}, {"mass.port.T": [6.0, 6.1]}, {}, "at its upper bound"),
        (BOTH[:1], {"t": np.arange(60), "mass.port.T": warming(np.arange(60))}, {}, "follow a curve"),
    ],
)
def test_errors_that_do_not_hold_are_warned_of(parameters, data, options, message):
    with pytest.warns(cn.ValidityWarning, match=message):
        cn.fit(stage(), parameters, pandas.DataFrame(data), **options)


def test_gaps_are_refused_or_skipped():
    data = pandas.DataFrame({"t": TIMES, "mass.port.T": warming(TIMES)})
    data.loc[[3, 7], "mass.port.T"] = np.nan
    with pytest.raises(cn.ParameterError, match=r"'mass.port.T' of data has gaps: 2 of its 30.*row 3 and 7"):
        cn.fit(stage(), BOTH, data)
    found = cn.fit(stage(0.4, 2.0), BOTH, data, skip_gaps=True)
    assert len(found.table) == 28 and list(found.parameters.values()) == approx([0.5, 2.0], rel=1e-4)


def test_an_interruption_keeps_the_best_so_far(monkeypatch):
    solved, calls = least_squares.Prediction.solved, []

    def interrupted(prediction, case):
        calls.append(case)
        if len(calls) == 7:
            raise KeyboardInterrupt
        return solved(prediction, case)

    monkeypatch.setattr(least_squares.Prediction, "solved", interrupted)
    with pytest.warns(UserWarning, match="not converged: it was interrupted"):
        found = cn.fit(stage(), BOTH[0], pandas.DataFrame({"mass.port.T": [6.0, 6.1]}))
    assert not found.converged and 0.25 < found.parameters[BOTH[0]] < 0.6


@pytest.mark.parametrize(
    ("parameters", "data", "error", "message"),
    [
        ("strap.conductanse", {"mass.port.T": [5]}, cn.UnknownNameError, "Did you mean 'strap.conductance'"),
        (BOTH, {"t": [1, 2], "mas.port.T": [5, 6]}, cn.UnknownNameError, "Did you mean 'mass.port.T'"),
        (BOTH, {"time": [1, 2], "mass.port.T": [5, 6]}, cn.UnknownNameError, "A column is 't'"),
        (BOTH, {"t": [1, None], "mass.port.T": [5, 6]}, cn.ParameterError, "'t' of data has gaps"),
        (BOTH, {"t": [-1, 2], "mass.port.T": [5, 6]}, cn.ParameterError, "goes on from 0 s"),
        (BOTH, {"t": [1], "mass.port.T": [5]}, cn.ParameterError, "cannot tell 2 parameters"),
        (BOTH, {"heater.power": [1, 2]}, cn.ParameterError, "no column with a measured result"),
        (BOTH, {"mass.capacity": [1], "mass.port.T": [5]}, cn.ParameterError, "is to be fitted"),
    ],
)
def test_messages(parameters, data, error, message):
    with pytest.raises(error, match=message):
        cn.fit(stage(), parameters, pandas.DataFrame(data))


def test_the_derivatives_of_a_run_that_changes_its_mesh_are_taken_on_one_mesh():
    """With constant properties, the rise in temperature is proportional to the load."""
    bar = Bar(
        "bar",
        length=0.2,
        area=1e-4,
        material=PLAIN,
    )
    source = HeatSource("heater", power=cn.Pulse(1.0, start=0.5, duration=0.01))
    net = cn.Network().chain(source, bar, FixedTemperature("sink", T=4.0))
    times = np.array([0.505, 0.51, 0.53, 0.6])
    run = cn.simulate(net, 0.6, t_eval=times)
    found = cn.fit(
        net, "bar.area", pandas.DataFrame({"t": times, "bar.port_a.T": run["bar.port_a.T"]}), sigma=1
    )
    assert found.errors["bar.area"] == approx(1e-4 / np.linalg.norm(run["bar.port_a.T"] - 4), rel=1e-3)
    held = cn.simulate(on_mesh_of(net, run).with_parameters({"bar.area": 1e-6}), 0.6, t_eval=times)
    assert held.statistics.meshes == 1 < run.statistics.meshes and held["bar.x"][0] == approx(run["bar.x"][0])
