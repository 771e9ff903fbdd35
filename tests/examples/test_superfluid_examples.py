"""The examples of He II run, draw their plots and give the expected numbers."""

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.fluids import HeliumII

pytestmark = pytest.mark.filterwarnings("error::cryonet.ValidityWarning")


def test_konishi_duct(run_example):
    chf, lifetimes = run_example("konishi_duct")
    assert chf == approx(7071, rel=0.01)
    assert lifetimes[0.02] == approx([0.541, 0.1733, 0.0754, 0.0258, 0.0056], rel=0.03)


def test_two_fluid_orifice(run_example):
    chf, lifetimes = run_example("two_fluid_orifice")
    assert chf == approx(28.7e3, rel=0.01)
    assert lifetimes[1] > 2 * lifetimes[0] and lifetimes == sorted(lifetimes)


def test_winding_pack(run_example):
    layouts, table, bottleneck, sized = run_example("winding_pack")
    assert min(map(len, layouts.values())) >= 500 and list(table.index) == list(layouts)
    assert bottleneck == "collar"
    assert cn.critical_heat_flux(cn.refine(sized.network, bottleneck)).value == approx(800, rel=0.005)


@pytest.mark.slow
def test_winding_pack_widths(run_example):
    even, best = run_example("winding_pack_widths")
    assert best.converged and best.value > 1.5 * even.value and "coolant_volume" in best.active
    assert cn.critical_heat_flux(best.network).value == approx(best.value)


def test_konishi_design_value(run_example):
    """The orifice has nearly all of the resistance, so its 15 % and its width's 3 % add in squares."""
    nominal, spread = run_example("konishi_design_value")
    expected = nominal * 3.8 / 3.6 * np.exp(-1.645 * np.hypot(0.15, 0.03))
    assert spread.quantile(0.05) == approx(expected, rel=0.04)


def test_kapitza_fit(run_example):
    truth, found = run_example("kapitza_fit")
    for (path, value), true in zip(found.parameters.items(), truth, strict=True):
        assert value == approx(true, abs=3 * found.errors[path]) and found.errors[path] < 0.05 * true


def test_lhc_cell(run_example):
    limit, flow = run_example("lhc_cell")
    assert limit.bottleneck == "insulation"
    assert flow * 23.2e3 == approx(14.3 * limit.value + 107 * 0.3, rel=1e-6)
    # The slit alone, from the cold mass to the lambda point. The laminar term takes a little from it.
    drop = HeliumII().conduction_to_lambda(limit.state["insulation.port_b.T"])
    assert 0.9 < 14.3 * limit.value / (40 * 20e-6 * (drop / 0.005) ** (1 / 3)) < 1


def test_cavity_chimney(run_example):
    limit, powers = run_example("cavity_chimney")
    assert (limit.mechanism, limit.notes) == ("boiling", [])
    assert limit.value / (np.pi / 4 * 5.5**2) == approx(1.4, rel=0.12)  # The design rule, in W/cm2.
    assert all(row == sorted(row) for row in powers.values())
