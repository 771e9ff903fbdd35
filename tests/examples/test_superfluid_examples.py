"""The examples of He II run, draw their plots and give the expected numbers."""

import numpy as np
import pytest
from pytest import approx

import cryonet as cn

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
