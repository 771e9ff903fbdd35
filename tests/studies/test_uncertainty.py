import math
import pickle

import numpy as np
import pytest
from circuits import duct, heater, konishi
from pytest import approx
from scipy import stats

import cryonet as cn
from cryonet.components import Bath

Z = stats.norm.ppf(0.05)
NET = cn.Network().chain(heater(), duct("duct", 0.1), Bath("bath", T=1.8))
NORMALS = {"a": stats.norm(0, 3), "b": stats.norm(0, 1), "c": stats.uniform(-1, 2)}


def formula(network, a=0.0, b=0.0, c=0.0):
    return a + b


def test_a_lognormal_length_gives_a_lognormal_chf():
    spread = cn.uncertainty(NET, {"duct.length": stats.lognorm(0.3, scale=0.1)}, samples=64)
    middle = cn.critical_heat_flux(NET).value
    assert spread.values == approx(middle * (0.1 / spread.table["duct.length"].to_numpy()) ** (1 / 3))
    for share in (0.05, 0.5, 0.9):
        found = spread.quantile(share)
        assert found == approx(stats.lognorm(0.1, scale=middle).ppf(share), abs=3 * found.error)
        assert 0 < found.error < 0.03 * middle and found.bounds == (found, found)
    assert spread.mean == approx(middle * math.exp(0.005), abs=3 * spread.mean.error)
    assert spread.unit == "W/m^2" and "5% quantile" in str(pickle.loads(pickle.dumps(spread)))
    assert spread.plot().lines[0].get_xdata()[0] == spread.quantile(0.05)


def test_the_sampling_error_is_as_large_as_the_errors_are():
    found = [
        cn.uncertainty(NET, NORMALS, formula, samples=128, seed=seed).quantile(0.05) for seed in range(20)
    ]
    misses = [(each - Z * math.sqrt(10)) / each.error for each in found]
    assert 0.6 < np.sqrt(np.mean(np.square(misses))) < 1.6


def test_importance_is_the_share_of_the_variance_also_without_a_trend():
    spread = cn.uncertainty(NET, NORMALS, formula)
    assert list(spread.importance) == ["a", "b", "c"]
    assert list(spread.importance.values()) == approx([0.9, 0.1, 0], abs=0.02)
    valley = cn.uncertainty(NET, NORMALS, lambda net, a, b, c: 5 * b**2 + a / 3)
    assert next(iter(valley.importance)) == "b"
    assert len(cn.plots.plot_importance(spread).patches) == 3


def test_a_seed_repeats_the_samples():
    tables = [cn.uncertainty(NET, NORMALS, formula, samples=20, seed=seed).table for seed in (1, 1, 2)]
    assert len(tables[0]) == 20 and tables[0].equals(tables[1]) and not tables[0].equals(tables[2])


def test_scatter_acts_by_the_share_of_its_correlation():
    net = konishi()
    chf = cn.critical_heat_flux(net)
    spread = cn.uncertainty(net, scatter=True, samples=32)
    ((name, scatter),) = chf.scatter.items()
    share = chf.shares[chf.bottleneck]
    assert spread.values == approx(chf.value * np.exp(share * scatter * spread.table[name].to_numpy()))
    assert list(spread.importance) == [name]


def test_scatter_in_a_lifetime_is_one_of_the_flux():
    net, options = konishi(), {"scatter": True, "samples": 8}
    factors = cn.uncertainty(net, **options).values / cn.critical_heat_flux(net).value
    coarse = {"resolution": 0.3, "rtol": 1e-3}
    lives = cn.uncertainty(net, study=cn.lifetime, heat_flux=5e4, **options, **coarse).values
    assert lives[0] == approx(cn.lifetime(net, 5e4 / factors[0], **coarse).value)


def test_scatter_that_cannot_act_is_not_passed_over():
    with pytest.warns(cn.ValidityWarning, match="adds nothing"):
        cn.uncertainty(NET, {"duct.length": stats.uniform(0.1, 0.1)}, samples=8, scatter=True)
    with pytest.raises(cn.ParameterError, match="for a limiting flux"):
        cn.uncertainty(konishi(), study=cn.steady, read="heater.T_wall", scatter=True)


def test_failed_samples_are_counted_and_bound_the_quantiles():
    with pytest.warns(cn.ValidityWarning, match="8 of 32 samples failed.*must be positive"):
        spread = cn.uncertainty(NET, {"duct.length": stats.uniform(-0.1, 0.4)}, samples=32)
    assert (spread.failed, len(spread.table), spread.values.size) == (8, 32, 24)
    median = spread.quantile(0.5)
    assert median.bounds[0] < median < median.bounds[1] and spread.quantile(0.05).bounds[0] == -math.inf
    assert "with the failed samples" in str(spread) and "8 failed" in spread.plot().get_title()


def test_infinite_results_count():
    spread = cn.uncertainty(NET, NORMALS, lambda net, a, b, c: a if a < 0 else math.inf, samples=64)
    assert spread.quantile(0.25) == approx(-2.02, abs=0.2) and spread.quantile(0.9) == math.inf
    assert "nan" not in str(spread) and spread.quantile(0.001).error == math.inf


def test_an_interruption_keeps_the_finished_samples():
    calls = []

    def interrupted(network, a):
        calls.append(a)
        if len(calls) > 16:
            raise KeyboardInterrupt
        return a

    with pytest.warns(UserWarning, match="48 of 64 samples did not finish"):
        spread = cn.uncertainty(NET, {"a": stats.norm()}, interrupted, samples=64)
    assert list(spread.values) == calls[:16] and (spread.failed, spread.unfinished) == (0, 48)


@pytest.mark.parametrize(
    ("inputs", "options", "error", "message"),
    [
        ({"duct.lenght": stats.norm()}, {}, cn.UnknownNameError, "Did you mean 'duct.length'"),
        ({"duct.length": (0.1, 0.2)}, {}, cn.ParameterError, "needs a distribution"),
        ({"duct.length": stats.norm}, {}, cn.ParameterError, "needs a distribution"),
        ({"duct.length": stats.norm(1, -1)}, {}, cn.ParameterError, "positive scale"),
        ({"duct.length": stats.norm(1, 0.1)}, {"samples": 0.5}, cn.ParameterError, "whole number"),
        ({"duct.length": stats.norm(-9)}, {"samples": 8}, cn.SolverError, "None of the 8.*must be positive"),
        ({"duct.length": stats.norm(1, 0.1)}, {"study": cn.steady}, cn.ParameterError, "Pass read="),
        ({}, {}, cn.ParameterError, "or scatter=True"),
    ],
)
def test_messages(inputs, options, error, message):
    with pytest.raises(error, match=message):
        cn.uncertainty(NET, inputs, **options)
