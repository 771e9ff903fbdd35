"""The pancake's field decays with its slowest mode, and its whole energy heats it."""

import numpy as np
from pytest import approx


def test_no_insulation_pancake(run_example):
    run, field = run_example("no_insulation_pancake")
    assert field[0] == approx(50 * 0.5976e-3, rel=1e-3)
    late = run.t > 0.5
    assert -1 / np.polyfit(run.t[late], np.log(field[late]), 1)[0] == approx(0.4153, rel=2e-3)
    in_field = 109.9e-6 * 50**2 / 2
    assert np.trapezoid(run["winding.port.Q"], run.t) == approx(in_field, rel=0.01)
    assert abs(run.energy.stored) < 1e-3 * in_field
