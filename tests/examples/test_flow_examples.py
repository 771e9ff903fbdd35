"""The examples of forced flow and natural circulation."""

import pytest
from pytest import approx


def test_w7x_quench_begins_as_theas_does(run_example):
    strands, _, _ = run_example("w7x_quench", t_end=0.5, resolution=0.3)
    assert strands[-1] == approx(40.6, rel=0.05)


def test_supercritical_loop(run_example):
    run = run_example("supercritical_loop")
    parts = ("buffer", "exchanger", "cable.helium", "cable.channel")
    charge = sum(run[f"{part}.charge"] for part in parts)
    assert run["buffer.p"].max() == approx(1e6, rel=0.01)
    assert charge + run["relief.vented"] == approx(charge[0], rel=1e-4)
    assert run["relief.vented"][-1] > 0.01 * charge[0] and run.energy.error < 1e-4


def test_thermosiphon(run_example):
    with pytest.warns(UserWarning, match="Katto"):
        limit, run = run_example("thermosiphon")
    assert limit.limited_by == "riser" and limit.state["return.port.m_flow"] > 0
    assert run["return.port.m_flow"][-1] == approx(0.022, rel=0.1)


def test_hydrogen_tank(run_example):
    run = run_example("hydrogen_tank")
    assert run["tank.charge"][0] - run["tank.charge"][-1] == approx(0.003 * run.t[-1], rel=1e-4)
    assert run["tube.T"][0].min() == approx(295) and run["tube.T"][-1].max() < 30
    assert run["coil.T"][-1, -1] > run["line.T"][-1, -1] + 3 and run.energy.error < 1e-4
