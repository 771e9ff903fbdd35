"""The duct of Konishi et al., "Effect of Orifice Location on Heat Transfer in a Duct Filled With Pressurized
He II" (2004). The findings are the paper's; the figures are computed, by separate solvers of its equations.
"""

import runpy
from pathlib import Path

import numpy as np
import pytest

from cryonet.fluids import HeliumII
from cryonet.twofluid import critical_heat_flux, konishi_duct, lifetime

PLACES = (0.005, 0.02, 0.08)


@pytest.mark.parametrize(
    ("model", "opening", "L1", "length"),
    [
        ("gorter-mellink", 0.5, 0.02, 0.1784),
        ("gorter-mellink", 0.5, 0.08, 0.1784),
        ("gorter-mellink", 0.09, 0.048, 8.02),
        ("two-fluid", 0.5, 0.048, 0.1785),
        ("two-fluid", 0.09, 0.048, 8.02),
    ],
)
def test_equivalent_length(model, opening, L1, length):
    result = critical_heat_flux(konishi_duct(L1, opening), model)
    assert result.peak_equivalent_length == pytest.approx(length, rel=0.03)
    assert result.value**3 * result.peak_equivalent_length == pytest.approx(
        HeliumII().conductivity_integral(1.8)
    )
    assert abs(result.energy.error) < 0.005


@pytest.mark.parametrize(("L1", "flux", "time"), [(0.005, 3e4, 0.049), (0.02, 5e4, 0.076)])
def test_lifetime(L1, flux, time):
    result = lifetime(konishi_duct(L1, 0.09), flux)
    assert result.value == pytest.approx(time, rel=0.06)
    assert abs(result.energy.error) < 0.005


@pytest.mark.parametrize("model", ["two-fluid", "gorter-mellink"])
def test_error_falls_at_order_one_and_a_half_and_its_estimate_bounds_it(model):
    results = [
        critical_heat_flux(konishi_duct(0.048, 0.5, resolution=r), model, check_grid=r == 1)
        for r in (0.5, 1, 2)
    ]
    coarse, fine = np.diff([result.equivalent_length for result in results])
    assert np.log2(coarse / fine) == pytest.approx(1.5, abs=0.3)
    error = abs(results[1].peak_equivalent_length / 0.1784 - 1) / 3
    assert error < results[1].grid_error < 3 * error


@pytest.mark.parametrize("opening", [0.5, 0.09])
def test_chf_hardly_depends_on_the_orifices_place(opening):
    near, middle, far = (critical_heat_flux(konishi_duct(L1, opening)).value for L1 in PLACES)
    assert middle == pytest.approx(far, rel=0.01)
    assert 0.9 * far < near < far


def test_lifetime_depends_strongly_on_the_orifices_place():
    near, middle, far = (lifetime(konishi_duct(L1, 0.09), 3e4).value for L1 in PLACES)
    assert far > 3 * middle > 9 * near


def test_vortices_on_both_sides_of_the_orifice():
    field = critical_heat_flux(konishi_duct(0.048, 0.5)).field
    share = HeliumII().superfluid_fraction(field.T)
    normal, superfluid = field.normal_velocity[0], field.superfluid_velocity[0]
    upstream, downstream = np.searchsorted(field.centres[0], (0.038, 0.065))
    # Counterflow alone has the normal fluid going out everywhere, and the superfluid coming in.
    assert normal[upstream].min() < 0 < superfluid[downstream].max()
    mean = (1 - share) * normal + share * superfluid
    for section in mean[[upstream, downstream]]:
        assert 0.05 < np.ptp(section) < 0.5
        assert np.average(section, weights=np.diff(field.y)) == pytest.approx(0, abs=1e-3)


def test_jets_that_do_not_come_to_rest_are_given_as_a_mean():
    restless, resting = (critical_heat_flux(konishi_duct(0.048, opening)) for opening in (0.5, 0.09))
    assert 0 < restless.fluctuation < 0.005 and "do not come to rest" in repr(restless)
    assert resting.fluctuation == 0 and "do not come to rest" not in repr(resting)


@pytest.mark.slow
def test_the_peak_of_the_mean_flow_converges_in_the_half_open_duct():
    peaks = []
    for resolution in (2, 4):
        field = critical_heat_flux(konishi_duct(0.048, 0.5, resolution=resolution)).field
        share = HeliumII().superfluid_fraction(field.T)
        peaks.append(
            np.hypot(*((1 - share) * field.normal_velocity + share * field.superfluid_velocity)).max()
        )
    assert peaks[1] == pytest.approx(peaks[0], rel=0.05)


@pytest.mark.slow
def test_on_the_papers_grid():
    result = critical_heat_flux(konishi_duct(0.048, 0.5, cell_size=0.25e-3))
    assert result.peak_equivalent_length == pytest.approx(0.1785, rel=0.03)


@pytest.mark.slow
def test_against_the_papers_explicit_compressible_scheme():
    baseline = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "super2d_baseline.py"))
    explicit = baseline["Super2D"](L1=0.005, open_cells=7, heat_flux=3e4)
    result = lifetime(konishi_duct(0.005, 0.0875), 3e4)
    assert result.value == pytest.approx(explicit.lifetime(), rel=0.02)

    field = result.field
    share = HeliumII().superfluid_fraction(field.T)
    mean = (1 - share) * field.normal_velocity[0] + share * field.superfluid_velocity[0]
    T, v = (
        values.reshape(explicit.shape)[2:, 1:] for values in (explicit.T, explicit.j[0, 0] / explicit.rho[0])
    )
    for cell in (8, 16, 28, 44):  # Along the axis.
        assert field.temperature((cell + 0.5) * 0.25e-3, 0) == pytest.approx(T[cell, 0], abs=0.002)
    # The flow that circulates on either side. The explicit scheme is of first order, and blunts the jets.
    circulating = np.abs(mean) @ np.diff(field.y) / 2
    assert np.interp([0.002, 0.011], field.centres[0], circulating) == pytest.approx(
        np.abs(v[[8, 44]]).sum(axis=1) * 0.25e-3, rel=0.3
    )
