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


def test_best_widths(run_example):
    """At a fixed volume, the sum of L (Q/w)^3 is least where w grows as Q^(3/4)."""
    widths, gain = run_example("best_widths")
    assert widths / widths[0] == approx(np.arange(1, 5) ** 0.75, rel=2e-3)
    assert gain > 1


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
