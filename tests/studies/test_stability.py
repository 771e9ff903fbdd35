"""Quench energy, velocity, recovery current and hot spot, with real materials and coolants."""

import math

import numpy as np
import pytest
from circuits import plain
from conductors import behind_orifice, ideal, in_bath, in_duct, in_hydrogen, lhc_strand
from expected import FAST_OUTCOME, OUTSIDE_SIZES, expects
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, HeatedWire
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.materials import Copper, NbTi
from cryonet.media.walls.boiling_tables import whole_curve

pytestmark = expects(OUTSIDE_SIZES, FAST_OUTCOME, "crossed its limit", "for Rising")
DIAMETER, COPPER_SHARE = 1.065e-3, 1.65 / 2.65
AREA = math.pi / 4 * DIAMETER**2


def dry(**changes):
    return in_bath(lhc_strand(wetted_fraction=0, **changes))


def in_he_i(**changes):
    return in_bath(lhc_strand(**{"field": 5, **changes}), T=4.2)


def fate(net, energy):
    """The highest temperature that is left long after the default pulse."""
    pulsed = net.with_parameters({"wire.disturbance": cn.Pulse(energy / 1e-5, duration=1e-5)})
    return cn.simulate(pulsed, 5e-3, rtol=1e-5)["wire.T"][-1].max()


@pytest.mark.parametrize("build", [dry, in_he_i])
def test_long_runs_bear_the_bracket_out(build):
    found = cn.minimum_quench_energy(build())
    low, high = found.bracket
    assert low < found.value < high <= 1.02 * low and found.transients <= 12
    assert found.history.t[-1] < 2e-3
    assert fate(build(), 0.99 * low) < 4.5 and fate(build(), 1.01 * high) > 9


@pytest.mark.parametrize(
    "build",
    [
        dry,
        in_he_i,
        pytest.param(lambda: in_bath(lhc_strand()), marks=pytest.mark.slow, id="He II"),
        pytest.param(lambda: in_duct(lhc_strand()), marks=pytest.mark.slow, id="He II duct"),
        pytest.param(in_hydrogen, marks=pytest.mark.slow),
    ],
)
def test_halving_the_cells_hardly_changes_a_quench_energy(build):
    coarse, fine = (cn.minimum_quench_energy(build(), tolerance=0.005, resolution=r).value for r in (1, 2))
    assert coarse == approx(fine, rel=0.03)


def test_a_long_pulse_on_a_dry_conductor_needs_its_enthalpy_margin():
    net = dry(length=1.0)
    found = cn.minimum_quench_energy(net, length=1.0, tolerance=1e-3)
    assert found.value == approx(cn.enthalpy_margin(net).value * AREA, rel=2e-3)


@settings(max_examples=4, deadline=None, derandomize=True)
@given(share=st.floats(0.45, 0.97), length=st.floats(-4, -1), duration=st.floats(-6, -1))
def test_any_search_takes_twelve_transients_at_most(share, length, duration):
    found = cn.minimum_quench_energy(ideal(share), length=10**length, duration=10**duration)
    assert found.transients <= 12 and found.bracket[1] <= 1.02 * found.bracket[0]


def test_he_ii_helps_and_says_where_its_law_ends():
    with pytest.warns(cn.ValidityWarning, match="Gorter-Mellink"):
        wetted = cn.minimum_quench_energy(in_bath(lhc_strand(length=0.04)), tolerance=0.5)
    assert wetted.bracket[0] > 5 * cn.minimum_quench_energy(dry()).value


def test_a_slow_pulse_behind_an_orifice_is_limited_by_the_helium():
    """It quenches once the helium reaches the lambda point, as it would beside a heater of that power."""
    net = behind_orifice(0.02, lhc_strand(length=0.04, current=300, cells=2))
    found = cn.minimum_quench_energy(net, length=0.04, duration=1.0)
    heater = HeatedWire("wire", diameter=DIAMETER, length=0.04)
    life = cn.lifetime(behind_orifice(0.02, heater), found.value / heater.heated_area())
    assert life.value == approx(1.0, rel=0.03)


def joule_heat(T, current, field):
    """In W/m."""
    excess = np.maximum(current - NbTi().critical_current(T, field, AREA * (1 - COPPER_SHARE)), 0)
    return Copper(rrr=70).resistivity(T, field) * current * excess / (AREA * COPPER_SHARE)


def equal_area_current(T, flux, field):
    """Maddock's criterion, for a flux over the temperatures from the bath's up."""

    def surplus(current):
        net = (joule_heat(T, current, field) - math.pi * DIAMETER * flux) * Copper(rrr=70).conductivity(
            T, field
        )
        hot = np.flatnonzero(net > 0)
        return trapezoid(net[: hot[-1] + 1], T[: hot[-1] + 1]) if hot.size else -1.0

    return brentq(surplus, 20, 200)


def test_recovery_in_he_i_obeys_the_equal_area_theorem():
    T = np.linspace(4.2, 30, 5000)
    flux = whole_curve(BoilingCurve("Helium", 101325, 4.2, diameter=DIAMETER)).value(T)
    found = cn.recovery_current(in_he_i())
    uniform = brentq(
        lambda current: (joule_heat(T, current, 5) - math.pi * DIAMETER * flux)[1:].max(), 20, 200
    )
    assert (found.value, found.stekly) == approx((equal_area_current(T, flux, 5), uniform), rel=0.015)


@pytest.mark.slow
def test_recovery_in_he_ii_obeys_the_equal_area_theorem():
    T = np.linspace(1.9, 30, 5000)
    flux = np.where(T < 4.3, 460 * (T**3.46 - 1.9**3.46), 250 * (T - 1.9))
    found = cn.recovery_current(in_bath(lhc_strand()), resolution=2)
    assert found.value == approx(equal_area_current(T, flux, 8.6), rel=0.01)


def test_a_dry_hot_spot_follows_the_current_integral():
    net = dry(current=cn.Exponential.dump(423, start=0.05, tau=0.2), length=2.0)
    T, copper = np.geomspace(7, 300, 5000), Copper(rrr=70)
    capacity = COPPER_SHARE * copper.heat_capacity(T, 8.6) + (1 - COPPER_SHARE) * NbTi().heat_capacity(T, 8.6)
    integral = cumulative_trapezoid(
        COPPER_SHARE * AREA**2 * capacity / copper.resistivity(T, 8.6), T, initial=0
    )
    expected = np.interp(423**2 * (0.05 + 0.2 / 2), integral, T)
    assert cn.hot_spot_temperature(net).value == approx(expected, rel=0.01)


def test_a_hot_spot_needs_an_end():
    with pytest.raises(cn.ParameterError, match="dumped"):
        cn.hot_spot_temperature(dry())
    with pytest.raises(cn.LimitError, match="melts"):
        cn.hot_spot_temperature(dry(), t_end=100)


@pytest.mark.parametrize(
    "study", [cn.minimum_quench_energy, cn.steady, cn.propagation_velocity, cn.temperature_margin]
)
@pytest.mark.parametrize(
    ("changes", "cause"), [({"current": 900}, "above its critical current of 747"), ({"field": 15}, "Bc2")]
)
def test_a_conductor_that_is_not_superconducting_is_refused(study, changes, cause):
    with pytest.raises(cn.LimitError, match=f"'wire'.*{cause}"):
        study(dry(**changes))


def test_a_pulse_longer_than_the_conductor_is_refused():
    with pytest.raises(cn.ParameterError, match=r"'wire' is 0\.3 m long"):
        cn.minimum_quench_energy(dry(), length=0.5)


@pytest.mark.parametrize(
    "net", [ideal(0.25), ideal(0.38), dry(current=0)], ids=["Stekly", "Maddock", "no current"]
)
def test_a_conductor_that_no_pulse_quenches_says_so(net):
    found = cn.minimum_quench_energy(net)
    assert found.value == math.inf and found.transients <= 4
    assert "no pulse" in str(found).lower()


def test_nothing_recovers_without_cooling():
    assert cn.recovery_current(dry()).value == 0


def test_one_conductor_is_chosen_by_name():
    bath, other = Bath("bath", T=4.2), lhc_strand("other", field=5, current=200)
    net = cn.Network().connect(lhc_strand(field=5).port, other.port, bath.port)
    with pytest.raises(cn.ModelError, match="choose with of="):
        cn.minimum_quench_energy(net)
    alone = cn.minimum_quench_energy(in_he_i(), tolerance=0.1).value
    assert cn.minimum_quench_energy(net, of="wire", tolerance=0.1).value == approx(alone)


@pytest.mark.parametrize("wetted_fraction", [0, 1])
@pytest.mark.parametrize("load", [3e4, cn.Step(3e4, start=1)])
def test_other_loads_use_up_the_margin_as_in_a_steady_state(load, wetted_fraction):
    net = plain(heat_flux=load)
    T_helium = cn.steady(net)["heater.T_coolant"]
    net.connect(net["heater"].port, lhc_strand(wetted_fraction=wetted_fraction).port)
    assert T_helium > 1.95 and cn.temperature_margin(net).T_operating == approx(T_helium, abs=1e-3)


def test_a_hot_spot_that_would_be_too_low_says_so():
    with pytest.raises(cn.ParameterError, match="no current at t = 0"):
        cn.hot_spot_temperature(dry(current=cn.Exponential(400, start=0.02, tau=-0.1)))
    with pytest.warns(cn.ValidityWarning, match="still heating"):
        cn.hot_spot_temperature(dry(), t_end=0.01)
