"""Helium below 3 K, as a stream has it: against NIST's rows, the still He II, and thermodynamics."""

import liquid_helium_svp as donnelly
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.correlations.pool_boiling import minimum_film_flux, natural_convection_coefficient
from cryonet.errors import PropertyError
from cryonet.fluids import P_LAMBDA, T_LAMBDA, Cryogen, HeliumII, helium_cold, vapour_pressure
from cryonet.fluids.helium_lines import nist_table
from cryonet.fluids.state_table.table import StateTable
from cryonet.media import Stream

HELIUM = Cryogen("Helium")
PRESSURES = [200, 1638, 5030, P_LAMBDA, 5050, 1.2e4, 101325, 2.28e5, 6e5, 2e6, 2.5e6]


def liquid_states(p, count=200):
    """Enthalpies from 1.3 K to boiling or 3.3 K."""
    low, high = HELIUM.table.liquid_enthalpy(p, [1.3, 3.3])[0]
    return np.linspace(low, high, count, endpoint=False)


def test_just_above_the_lambda_line_it_is_nists_and_not_coolprops():
    table, h = HELIUM.table, HELIUM.enthalpy(101325, 2.178)
    assert HELIUM.specific_heat(101325, 2.178) == pytest.approx(5105, rel=1e-3)  # CoolProp has 3134.
    assert 1 / table.temperature(101325, h)[2] == pytest.approx(5105, rel=0.01)
    assert table.viscosity(101325, h)[0] == pytest.approx(donnelly.viscosity(2.18), rel=0.03)


def test_it_passes_through_nists_rows():
    rows = nist_table("isobars")
    rows = rows[
        (rows["T_K"] >= 1.3) & (rows["T_K"] <= 2.4) & (rows["p_Pa"] < 2.5e6) & (rows["offset_K"] == 0)
    ]
    p, T = rows["p_Pa"], rows["T_K"]
    assert HELIUM.density(p, T) == pytest.approx(rows["rho_kg_m3"], rel=5e-4)
    assert HELIUM.specific_heat(p, T) == pytest.approx(rows["cp_J_kgK"], rel=0.01)
    assert HELIUM.enthalpy(p, T) - HELIUM.enthalpy(101325, 2.7) == pytest.approx(
        rows["h_J_kg"] - 4927, abs=20
    )


@pytest.mark.parametrize(
    ("p", "T", "alpha_T"), [(101325, 1.8, -0.01372), (101325, 2.268, 0.04671), (1e6, 2.058, -0.1397)]
)
def test_its_expansivity_is_nists_though_none_was_fitted(p, T, alpha_T):
    assert HELIUM.expansivity(p, T) * T == pytest.approx(alpha_T, rel=0.03)


@pytest.mark.parametrize("p", [4000, 101325, 1.5e6])
def test_it_is_the_helium_of_ducts_and_baths(p):
    still, table = HeliumII(p), HELIUM.table
    T = np.linspace(1.4, 2.4 if p > P_LAMBDA else still.T_limit - 1e-3, 80)
    h = table.enthalpy(p, T)[0]
    assert h - h[0] == pytest.approx(still.enthalpy(T) - still.enthalpy(T[0]), abs=1)
    assert 1 / table.specific_volume(p, h)[0] == pytest.approx(still.density(T), rel=7e-4)
    if p < 2e5:
        cold = still.T_lambda > T
        assert table.viscosity(p, h[cold])[0] == pytest.approx(still.viscosity(T[cold]), rel=3e-3)


@pytest.mark.parametrize("p", PRESSURES)
def test_the_table_follows_the_look_ups(p):
    table, h = HELIUM.table, liquid_states(p, 12)[1:]
    T = table.temperature(p, h)[0]
    assert HELIUM.enthalpy(p, T) == pytest.approx(h, abs=5)  # 3 mK where cp is least.
    assert table.specific_volume(p, h)[0] * HELIUM.density(p, T) == pytest.approx(1, abs=1e-4)
    assert table.viscosity(p, h)[0] == pytest.approx(HELIUM.viscosity(p, T), rel=0.01)


@pytest.mark.parametrize("p", PRESSURES)
def test_the_liquid_is_stable_and_obeys_maxwells_relation(p):
    table, h = HELIUM.table, liquid_states(p)
    (T, T_p, T_h), (v, _, v_h) = table.temperature(p, h), table.specific_volume(p, h)
    assert (T_h > 0).all()
    # ds = (dh - v dp) / T is exact. Under 10 kPa these derivatives by p move T by microkelvins.
    assert -T_p / T_h == pytest.approx(v - T * v_h / T_h, rel=0.025 if p > 1e4 else 0.25)
    speed = table.sound_speed(p, h)[0]
    assert speed.min() > 200 and speed.max() < 380


def test_the_speed_of_sound_is_nists_on_the_saturation_line():
    rows = nist_table("saturated_liquid")
    rows = rows[rows["T_K"] >= 1.4]
    speed = HELIUM.table.sound_speed(rows["p_Pa"], HELIUM.table.h_l(rows["p_Pa"])[0] - 1)[0]
    assert speed == pytest.approx(rows["u1_m_s"], rel=0.015)


@pytest.mark.parametrize("p", [5100, 101325, 2e6])
def test_temperature_and_volume_are_smooth_across_the_lambda_line(p):
    h = HELIUM.enthalpy(p, HeliumII(p).T_lambda) + np.array([-1e-6, 1e-6])
    for look_up in (HELIUM.table.temperature, HELIUM.table.specific_volume):
        value, _, by_h = look_up(p, h)
        assert value[0] == pytest.approx(value[1], rel=1e-9)
        assert by_h[0] == pytest.approx(by_h[1], rel=0.1)


@pytest.mark.parametrize("T", [1.4, 1.6, 1.8, 2.0, 2.17])
def test_saturated_he_ii_obeys_clausius_and_clapeyron(T):
    p, table = vapour_pressure(T), HELIUM.table
    s, (boiling, by_p) = HELIUM.saturation(p), table.T_sat(p)
    assert boiling == pytest.approx(T, abs=1e-5)
    assert s.h_fg == pytest.approx(T * (1 / s.rho_v - 1 / s.rho_l) / by_p, rel=3e-3)
    assert table.temperature(p, s.h_l + s.h_fg / 2)[0] == pytest.approx(T, abs=1e-5)
    assert s.sigma == pytest.approx(donnelly.surface_tension(T), rel=2e-3)
    assert s.cp_v * s.mu_v / s.k_v == pytest.approx(2 / 3, rel=0.12)  # A dilute gas of atoms.


@pytest.mark.parametrize("p", [P_LAMBDA, PropsSI("P", "T", 3, "Q", 0, "Helium")])
def test_the_saturation_line_has_no_step_where_its_sources_meet(p):
    for values in HELIUM.saturated(
        p * (1 + np.array([-1e-9, 1e-9])), "T", "h_l", "h_v", "rho_l", "mu_l", "k_v"
    ):
        assert values[0] == pytest.approx(values[1], rel=1e-6)


def test_from_3_kelvin_it_is_coolprops():
    h = HELIUM.enthalpy(101325, [3 - 1e-9, 3])
    assert h == pytest.approx(PropsSI("H", "P", 101325, "T", 3, "Helium"), abs=1e-4)


def test_pumped_vapour_warms_as_an_ideal_gas():
    h = HELIUM.table.enthalpy(300, [1.5, 11.5])[0]
    assert h[1] - h[0] == pytest.approx(10 * 5193, rel=2e-3)


def test_the_laws_of_ordinary_liquids_refuse_he_ii():
    for call in (
        lambda: BoilingCurve("Helium", 1638),
        lambda: BoilingCurve("Helium", 101325, T_bath=1.9),
        lambda: minimum_film_flux("Helium", 3000),
        lambda: natural_convection_coefficient("Helium", 101325, T=2.0, dT=0.1),
    ):
        with pytest.raises(PropertyError, match="He II"):
            call()
    assert BoilingCurve("Helium", 101325, T_bath=T_LAMBDA - 0.005).chf > 0


@pytest.mark.parametrize(
    ("p", "model"), [(3000, "shiotsu"), (101325, "shiotsu"), (1.3e5, "nist"), (7e5, "nist")]
)
def test_a_stream_conducts_as_still_he_ii_does(p, model):
    still, look_ups = HeliumII(p, model), Stream(HELIUM).counterflow(model)
    T = np.array([1.4, 1.7, 1.9, 2.05, 2.1, 2.2, 4])
    below = look_ups["T_lambda"](p)[0] - T
    integral, _, k = look_ups["conduction_to_lambda"](p, below)
    assert integral == pytest.approx(still.conduction_to_lambda(np.minimum(T, 3)), rel=3e-3)
    assert k == pytest.approx(still.conductivity_function(np.minimum(T, 3)), rel=0.01)
    assert look_ups["laminar_factor"](p, below)[0][:4] == pytest.approx(
        k[:4] * still.laminar_resistivity(T[:4]), rel=0.01
    )


def test_a_warm_stream_builds_nothing_of_the_cold_liquid(monkeypatch):
    monkeypatch.setattr(helium_cold, "liquid", lambda p: pytest.fail(f"It was built at {p} Pa."))
    table = StateTable(HELIUM)
    for p, T in [(1.3e5, 4.3), (6e5, 4.5), (1e5, 300), (2e6, 5)]:
        h = table.enthalpy(p, T)[0]
        v = table.specific_volume(p, h)[0]
        assert table.pressure(1 / v, h - p * v)[0] == pytest.approx(p)
        assert table.T_min(p)[0] == 1.3
