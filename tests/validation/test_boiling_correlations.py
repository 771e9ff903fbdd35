"""The boiling correlations against measured values, and against values computed by separate solvers.

Iwamoto, "Discussion of Heat Transfer to Liquid Helium on Surface Orientation Dependence" (2012).
Matsumoto et al., "DNB heat flux in forced convection of liquid hydrogen for a wire set in central axis of
vertically mounted flow channel" (2017).
"""

import numpy as np
import pytest

from cryonet.correlations import pool_boiling as pool
from cryonet.correlations.flow_boiling import dnb_heat_flux

pytestmark = pytest.mark.filterwarnings("error::cryonet.errors.ValidityWarning")
ATM = 101325


def test_computed_pool_values():
    """Each to the digits to which it is stated."""
    assert pool.zuber_chf("Helium", ATM) == pytest.approx(6118, abs=0.5)
    assert pool.zuber_chf("ParaHydrogen", ATM) == pytest.approx(72e3, abs=500)
    assert pool.nucleate_coefficient("Helium", ATM) == pytest.approx(6.5e4, abs=500)
    assert pool.nucleate_coefficient("ParaHydrogen", ATM) == pytest.approx(4880, abs=5)
    assert pool.minimum_film_flux("Helium", ATM) == pytest.approx(2600, abs=50)
    assert pool.orientation_factor([90, 180]) == pytest.approx([0.725, 0.229], abs=5e-4)


def test_zuber_lies_11_percent_under_iwamotos_measured_chf():
    assert pool.zuber_chf("Helium", ATM) / 6900 == pytest.approx(0.89, abs=0.005)


def test_iwamotos_angle_laws():
    up, down, film = np.array([0, 30, 60]), np.array([90, 120, 170]), np.array([15, 45, 90, 170])
    chf = pool.pool_chf("Helium", ATM, angle=[up, down], q0=6900, q90=5000)
    assert chf[0] == pytest.approx(6900 * np.cos(np.radians(up)) ** 0.25)
    assert chf[1] == pytest.approx(5000 * np.sin(np.radians(down)) ** 0.25)
    h = pool.film_coefficient("Helium", ATM, 1.5, angle=film)
    assert h / h[2] == pytest.approx(np.sin(np.radians(film)) ** 0.25)


@pytest.mark.parametrize(
    ("diameter", "p", "velocity", "subcooling", "computed"),
    [
        (0.008, 4e5, 0.5, 0, 61185),
        (0.008, 4e5, 15, 5, 418387),
        (0.008, 7e5, 5, 0, 140510),
        (0.008, 7e5, 5, 5, 249015),
        (0.008, 11e5, 5, 0, 68459),
        (0.012, 7e5, 5, 0, 160989),
    ],
)
def test_computed_dnb(diameter, p, velocity, subcooling, computed):
    flux = dnb_heat_flux(diameter, 0.2, 0.0007, p=p, velocity=velocity, subcooling=subcooling)
    assert flux == pytest.approx(computed, rel=0.005)


def test_measured_heated_pipe():
    """Tatsumoto et al., AIP Conf. Proc. 1573, 44, as digitised by the XCALibre.jl developers."""
    flux = dnb_heat_flux(0.006, 0.25, p=4e5, velocity=5.53)
    assert 64e3 < flux < 69e3
    assert flux == pytest.approx(65.7e3, abs=50)


def test_matsumotos_trends():
    diameter, p, velocity, subcooling = np.ix_(
        [0.008, 0.012], np.linspace(4e5, 11e5, 8), np.linspace(0.5, 15, 30), [0, 2, 5, 8]
    )
    flux = dnb_heat_flux(diameter, 0.2, 0.0007, p=p, velocity=velocity, subcooling=subcooling)
    assert (np.diff(flux, axis=2) > 0).all()
    assert (np.diff(flux, axis=3) > 0).all()
    assert (np.diff(flux[:, :, 1:, 0], axis=1) < 0).all()  # From 1 m/s; see the next test.
    assert (np.diff(flux[..., 0], axis=0) > 0).all()


def test_in_the_slowest_flow_the_correlation_peaks_near_550_kpa():
    """The low-Weber branch goes as rho_l^0.57 rho_v^0.43 h_fg, though the paper reports a steady fall."""
    p = np.linspace(4e5, 11e5, 71)
    flux = dnb_heat_flux(0.008, 0.2, 0.0007, p=p, velocity=0.5)
    assert 5e5 < p[flux.argmax()] < 6e5
    assert flux.max() < 1.03 * flux[0]
