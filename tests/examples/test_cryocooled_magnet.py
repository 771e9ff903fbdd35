"""The cryocooled magnet cools down, and its heat budget agrees with sums by hand."""

from pytest import approx


def test_cryocooled_magnet(run_example):
    run, state = run_example("cryocooled_magnet")
    assert run["coil.T"][-1] < 3 < 25 < run["shield.T"][-1] < 35 and run.energy.error < 1e-3
    assert state["blanket.port_a.Q"] == approx(5.67e-8 * 0.008 * 295**4, rel=1e-3)
    assert -state["leads.port_b.Q"] == approx(0.2 * 43, rel=0.1)  # Near the optimum of 43 W/kA.
    assert 2.7 < state["coil.T"] < 3.5
