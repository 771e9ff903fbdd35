"""The examples of boiling and of hydrogen flow run, draw their plots and give the expected numbers."""

import math
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from pytest import approx

from cryonet.correlations.flow_boiling import dnb_heat_flux
from cryonet.correlations.pool_boiling import film_coefficient

pytestmark = pytest.mark.filterwarnings("error::cryonet.ValidityWarning")


def run_example(name, folder):
    result = runpy.run_path(str(Path(__file__).parents[2] / "examples" / f"{name}.py"))["main"](folder)
    plt.close("all")
    assert plt.imread(folder / f"{name}.png").std() > 0
    return result


def test_boiling_angle(tmp_path):
    by_angle = run_example("boiling_angle", tmp_path)
    assert [by_angle[angle][0] / 6118 for angle in (0, 90, 180)] == approx([1, 0.725, 0.229], abs=1e-3)
    for angle, (_, h) in by_angle.items():
        assert h == approx(film_coefficient("Helium", 101325, superheat=1e4 / h, angle=angle), rel=5e-3)


def test_dnb_velocity(tmp_path):
    fluxes = run_example("dnb_velocity", tmp_path)
    at_5_m_per_s = [fluxes[case][5] for case in ((0.008, 0), (0.008, 5), (0.012, 0))]
    assert at_5_m_per_s == approx([140510, 249015, 160989], rel=5e-3)


def test_manifold(tmp_path):
    unthrottled, throttled = run_example("manifold", tmp_path).values()
    G = unthrottled.state["narrow.port_a.m_flow"] / (math.pi / 4 * (0.006**2 - 0.0007**2))
    expected = dnb_heat_flux(0.006, 0.2, 0.0007, p=7e5, mass_flux=G, subcooling=29.014 - 26)
    assert (unthrottled.limited_by, unthrottled.value) == ("narrow", approx(expected, rel=2e-3))
    assert throttled.value > 1.15 * unthrottled.value
