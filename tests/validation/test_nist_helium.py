"""He II against NIST Technical Note 1334, and against Donnelly and Barenghi's fits to measurements."""

import liquid_helium_svp as donnelly
import numpy as np
import pytest
from numpy.testing import assert_allclose

from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import lambda_temperature, nist_table, vapour_pressure
from cryonet.fluids.helium_liquid import Liquid

ROWS = nist_table("isobars")
PRESSURES = np.unique(ROWS["p_Pa"])[:-1]  # The last lies beyond 2.5 MPa.
# Four digits leave the density 0.035 % uncertain; the interpolation of cp is good to 0.6 %.
DENSITY, SPECIFIC_HEAT = 1e-3, 6e-3


def isobar(p):
    rows = ROWS[ROWS["p_Pa"] == p]
    return rows, np.where(rows["offset_K"] != 0, lambda_temperature(p) + rows["offset_K"], rows["T_K"])


def saturated(name, temperatures):
    return [getattr(HeliumII(vapour_pressure(T)), name)(T) for T in temperatures]


def test_lambda_line_is_within_the_rounding_of_the_table():
    table = nist_table("lambda_line")
    assert_allclose(lambda_temperature(table["p_Pa"]), table["T_lambda_K"], rtol=0, atol=5e-4)


@pytest.mark.parametrize("p", PRESSURES)
def test_isobar(p):
    """Enthalpy and entropy test the interpolation, since only their values at 0.8 K are read."""
    (rows, T), he = isobar(p), HeliumII(p)
    cold = np.less(T, he.T_lambda)
    assert_allclose(he.density(T), rows["rho_kg_m3"], rtol=DENSITY)
    assert_allclose(he.specific_heat(T[cold]), rows["cp_J_kgK"][cold], rtol=SPECIFIC_HEAT)
    assert_allclose(he.specific_heat(T), rows["cp_J_kgK"], rtol=0.01)
    assert_allclose(he.enthalpy(T), rows["h_J_kg"], rtol=3e-3)
    assert_allclose(he.entropy(T), rows["s_J_kgK"], rtol=0.01)
    last = np.flatnonzero(cold)[-1]
    assert he.enthalpy(T[last]) - he.enthalpy(T[0]) == pytest.approx(
        rows["h_J_kg"][last] - rows["h_J_kg"][0], rel=0.01
    )


def test_saturated_liquid():
    for row in nist_table("saturated_liquid"):
        he, T = HeliumII(row["p_Pa"]), row["T_K"]
        assert he.density(T) == pytest.approx(row["rho_kg_m3"], rel=DENSITY)
        assert he.specific_heat(T) == pytest.approx(row["cp_J_kgK"], rel=SPECIFIC_HEAT)
        assert he.enthalpy(T) == pytest.approx(row["h_J_kg"], rel=2e-3)
        assert he.entropy(T) == pytest.approx(row["s_J_kgK"], rel=2e-3)
        assert he.T_saturation == pytest.approx(T if he.T_lambda > T else np.inf, rel=1e-12)


@pytest.mark.parametrize("p", PRESSURES[PRESSURES > 101325])
def test_isobar_left_out(p):
    liquid, (rows, T) = Liquid(p, ROWS[ROWS["p_Pa"] != p]), isobar(p)
    cp, usual = liquid.evaluate("specific_heat", T), (T > 1.1) & (liquid.T_lambda > T)
    assert_allclose(cp, rows["cp_J_kgK"], rtol=0.01)
    assert_allclose(cp[usual], rows["cp_J_kgK"][usual], rtol=3e-3)
    assert_allclose(liquid.evaluate("density", T), rows["rho_kg_m3"], rtol=2 * DENSITY)


@pytest.mark.parametrize("p", [101325, 1e6, 2e6])
@pytest.mark.parametrize("T", [1.4, 1.6, 1.8])
def test_row_left_out(p, T):
    out = (ROWS["p_Pa"] == p) & (ROWS["T_K"] == T)
    liquid = Liquid(p, ROWS[~out])
    assert_allclose(liquid.evaluate("specific_heat", ROWS["T_K"][out]), ROWS["cp_J_kgK"][out], SPECIFIC_HEAT)
    assert_allclose(liquid.evaluate("density", ROWS["T_K"][out]), ROWS["rho_kg_m3"][out], DENSITY)


def test_highest_pressure_lies_between_its_neighbours():
    he = HeliumII(2.5e6)
    for T in (1.4, 1.6):
        below, above = ROWS[(ROWS["T_K"] == T) & (ROWS["p_Pa"] >= 2.4e6)]
        assert below["cp_J_kgK"] < he.specific_heat(T) < above["cp_J_kgK"]
        assert below["rho_kg_m3"] < he.density(T) < above["rho_kg_m3"]
    # At 0.8 K the isobar above is solid; NIST has 170.0 and 171.7 kg/m3, 75.97 and 81.40 J/(kg K) below.
    assert he.density(0.8) == pytest.approx(171.7 + 1.7 / 2, rel=DENSITY)
    assert he.specific_heat(0.8) == pytest.approx(81.40 + 5.43 / 2, rel=0.01)


def test_entropy_at_the_lambda_point_is_that_of_the_conductivity_fits():
    he = HeliumII()
    assert he.entropy(he.T_lambda) == pytest.approx(1559, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "reference", "coldest", "warmest", "tolerance"),
    [
        ("density", donnelly.density, 0.8, 2.17, 1e-3),
        ("specific_heat", donnelly.specific_heat_SVP, 1.15, 2.17, 0.03),
        ("viscosity", donnelly.viscosity, 1.4, 2.17, 0.01),
        (
            "superfluid_fraction",
            lambda T: donnelly.density_superfluid(T) / donnelly.density(T),
            0.8,
            2.1,
            0.05,
        ),
        ("second_sound_speed", donnelly.sound_velocity_second, 1.2, 2.1, 0.04),
    ],
)
def test_against_donnelly_and_barenghi(name, reference, coldest, warmest, tolerance):
    T = np.linspace(coldest, warmest, 30)
    assert_allclose(saturated(name, T), reference(T), rtol=tolerance)


def test_the_sources_themselves_differ_in_specific_heat_near_1_k():
    """NIST's printed rows lie over 3 % below the fit there, which is why the test above starts at 1.15 K."""
    rows = nist_table("saturated_liquid")
    rows = rows[np.isin(rows["T_K"], [1.0, 1.05, 1.1])]
    shortfall = 1 - rows["cp_J_kgK"] / donnelly.specific_heat_SVP(rows["T_K"])
    assert ((shortfall > 0.03) & (shortfall < 0.036)).all()


def test_vapour_pressure_against_donnelly_and_barenghi():
    T = np.linspace(0.8, 2.17, 60)
    assert_allclose(vapour_pressure(T), donnelly.pressure_SVP(T), rtol=3e-3)


def test_van_sciver_carries_less_than_nist_at_saturation():

    T = np.array([1.4, 1.7, 1.8, 1.9])
    van_sciver, nist = (HeliumII(5041.8, model).conductivity_integral(T) for model in ("van_sciver", "nist"))
    shortfall = 1 - np.cbrt(van_sciver / nist)
    assert ((shortfall > 0.07) & (shortfall < 0.10)).all()
