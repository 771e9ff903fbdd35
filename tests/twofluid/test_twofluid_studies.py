import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

from cryonet.errors import LimitError, ParameterError, SolverError, ValidityWarning
from cryonet.fluids import HeliumII
from cryonet.plots.fields import plot_field
from cryonet.twofluid import (
    Case,
    Field,
    Geometry,
    Rectangle,
    Segment,
    SideHeater,
    Transient,
    averaging,
    critical_heat_flux,
    duct,
    konishi_duct,
    lifetime,
    settling,
    steady,
)

QUICK = "gorter-mellink"
HALF_OPEN = konishi_duct(0.02, 0.5)
STRAIGHT = Case(duct([(0.1, 0.04)], 0.01), 1.8)


@pytest.fixture(scope="module")
def limit():
    return critical_heat_flux(HALF_OPEN)


def test_steady_state_up_to_the_limit(limit):
    gentle, full = steady(HALF_OPEN, 0.2 * limit.value), steady(HALF_OPEN, limit.value)
    assert full.equivalent_length == pytest.approx(limit.equivalent_length, rel=1e-3)
    assert gentle.equivalent_length == pytest.approx(limit.equivalent_length, rel=0.01)
    integral = HeliumII().conductivity_integral(1.8, gentle.value)
    assert integral == pytest.approx(gentle.peak_equivalent_length * gentle.heat_flux**3, rel=0.005)
    assert gentle.energy.supplied == pytest.approx(0.2 * limit.value * 0.04 * 0.01)


@pytest.mark.parametrize("T_end", [1.8, 2.16])
def test_an_orifices_resistance_is_smooth_through_the_limit(T_end):
    case = Case(duct([(0.04, 0.04), (0.004, 0.0036), (0.03, 0.02)], 0.01), T_end)
    limit = critical_heat_flux(case)
    for share in (0.999, 1, 1.02):
        result = steady(case, share * limit.value, cap=True)
        assert result.equivalent_length == pytest.approx(limit.equivalent_length, rel=1e-3)
        assert abs(result.energy.error) < 1e-3


def test_steady_state_beyond_the_limit(limit):
    with pytest.raises(LimitError, match=r"critical heat flux is 28\.\d+ kW/m2"):
        steady(HALF_OPEN, 1.01 * limit.value)
    capped = steady(HALF_OPEN, 2 * limit.value, cap=True)
    assert (capped.heat_flux, capped.value) == pytest.approx((limit.value, 2.168))


def test_lifetime_is_infinite_just_below_the_limit_and_finite_just_above(limit):
    assert lifetime(HALF_OPEN, 0.995 * limit.value).value == math.inf
    assert lifetime(HALF_OPEN, 1.05 * limit.value).value < lifetime(HALF_OPEN, 1.005 * limit.value).value < 10


def test_a_long_transient_ends_in_the_steady_state():
    run = Transient(HALF_OPEN)
    settled = steady(HALF_OPEN, 2e4).field
    assert pytest.approx(settled.T - 1.8, abs=5e-4) == run.advance(20, 2e4).T - 1.8
    assert run.time == pytest.approx(20)
    assert abs(run.energy.error) < 0.005
    assert pytest.approx(1.8, abs=1e-4) == run.advance(20).T


@pytest.mark.parametrize("model", ["two-fluid", QUICK])
def test_a_warm_start_gives_its_heat_to_the_bath(model):
    run = Transient(STRAIGHT, model, initial_temperature=lambda x, y: 2.0)
    run.advance(10)
    he = HeliumII()
    assert run.energy.released == pytest.approx(
        4e-5 * (he.heat_to_lambda(1.8) - he.heat_to_lambda(2.0)), rel=0.005
    )


def test_transient_guards():
    with pytest.raises(LimitError, match="reached its limit"):
        Transient(STRAIGHT, QUICK, peak_flux=1e5).advance(1, 1e5)
    with pytest.raises(ParameterError, match=r"too coarse.*peak_flux"):
        Transient(STRAIGHT, QUICK).advance(1, 3e5)
    with pytest.raises(ParameterError, match="too coarse"):
        lifetime(konishi_duct(opening=1, cell_size=2e-3), 1e5)
    for start in (lambda x, y: 2.3, lambda x, y: math.nan, lambda x, y: [1.8, 1.9], 1.8):
        with pytest.raises(ParameterError, match="initial_temperature"):
            Transient(STRAIGHT, initial_temperature=start)


def test_mirroring_changes_little(limit):
    whole = critical_heat_flux(konishi_duct(0.02, 0.5, mirror=False))
    assert whole.cells > 1.9 * limit.cells
    assert whole.value == pytest.approx(limit.value, rel=0.003)
    assert whole.energy.supplied == pytest.approx(limit.energy.supplied, rel=0.003)


@pytest.mark.filterwarnings("ignore:.*heater in a side wall")
def test_turning_a_geometry_changes_nothing():
    upright = Geometry(
        [Rectangle(-0.02, -0.02, 0.04, 0.02), Rectangle(0.001, -0.05, 0.01, 0.03)],
        [Segment(-0.02, 0, 0.02, 0)],
        [Segment(0.001, -0.05, 0.011, -0.05)],
        gap=0.01,
    )
    level = duct([(0.02, 0.04), (0.03, 0.01, 0.006)], 0.01)
    first, second = (lifetime(Case(g, 1.9, resolution=0.5), 2e4) for g in (upright, level))
    assert first.value == pytest.approx(second.value, rel=1e-6)
    assert first.field.pressure.T[::-1] == pytest.approx(second.field.pressure, abs=1e-4)


def test_two_holes_are_two_half_ducts():
    pair = duct([(0.02, 0.04), (0.004, 0.004, (-0.01, 0.01)), (0.02, 0.04)], 0.01)
    single = duct([(0.02, 0.02), (0.004, 0.004), (0.02, 0.02)], 0.01)
    both, one = (critical_heat_flux(Case(g, 1.8, resolution=0.5)).value for g in (pair, single))
    assert both == pytest.approx(one, rel=0.005)


@pytest.mark.filterwarnings("ignore:.*heater in a side wall")
def test_side_heater_in_a_thin_duct_has_the_one_dimensional_limit():
    heated, gap, rest = 0.04, 0.001, 0.03
    geometry = duct([(0.1, gap)], 0.04, SideHeater(rest, heated), open_ends=("start", "end"))
    length = (heated / 2 / gap) ** 3 * (heated / 8 + rest)
    assert critical_heat_flux(Case(geometry, 1.8)).peak_equivalent_length == pytest.approx(length, rel=0.02)


def test_boiling_limits_a_bath_at_low_pressure():
    helium = HeliumII(p=2500)
    result = critical_heat_flux(Case(STRAIGHT.geometry, 1.8, helium))
    assert result.value**3 * 0.1 == pytest.approx(
        helium.conductivity_integral(1.8, helium.T_saturation), rel=0.01
    )
    assert result.field.T.max() < helium.T_saturation


@pytest.mark.filterwarnings("ignore:.*vortex tangle")
def test_second_sound_can_reach_a_close_limit_below_the_chf():
    helium = HeliumII(p=2500)
    case = Case(STRAIGHT.geometry, helium.T_saturation - 2e-5, helium)
    assert lifetime(case, 0.9 * critical_heat_flux(case).value).value < 0.01


def test_a_cold_bath_warns():
    with pytest.warns(ValidityWarning, match="from 1.7 K"):
        critical_heat_flux(konishi_duct(T_bath=1.6), QUICK)


@settings(derandomize=True, deadline=None, max_examples=10)
@given(
    widths=st.lists(st.floats(0.002, 0.04), min_size=2, max_size=4),
    shift=st.floats(-0.4, 0.4),
    length=st.floats(0.002, 0.03),
    T_bath=st.floats(1.7, 2.15),
)
def test_any_stepped_duct(widths, shift, length, T_bath):
    sections = [(length, width, shift * min(widths) * (n % 2)) for n, width in enumerate(widths)]
    case = Case(duct(sections, 0.01), T_bath, resolution=0.5)
    quick, full = critical_heat_flux(case, QUICK), critical_heat_flux(case)
    # Spreading only adds to the resistance of the sections in series.
    assert quick.equivalent_length > 0.999 * sum(length * (widths[0] / width) ** 3 for width in widths)
    assert full.equivalent_length == pytest.approx(quick.equivalent_length, rel=0.03)
    life = lifetime(case, 1.5 * full.value)
    assert 0 < life.energy.stored < HeliumII().heat_to_lambda(T_bath) * length * sum(widths) * 0.01
    assert max(abs(full.energy.error), abs(life.energy.error)) < 0.005


def test_a_solve_that_diverges_raises():
    # The counterflow would be far faster than second sound.
    with pytest.raises(SolverError, match="diverged"):
        lifetime(STRAIGHT, 1e7)


def test_a_flow_that_never_settles_raises(monkeypatch):
    monkeypatch.setattr(averaging, "_MOST_FLUCTUATION", 0)
    monkeypatch.setattr(settling, "_MOST_STEPS", 60)
    with pytest.raises(SolverError, match="no settled mean"):
        critical_heat_flux(HALF_OPEN)


def test_progress_and_interruption(capsys, monkeypatch):
    critical_heat_flux(HALF_OPEN, QUICK, progress=False)
    assert not capsys.readouterr().err

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(settling, "_relax", interrupt)
    with pytest.raises(KeyboardInterrupt):
        critical_heat_flux(HALF_OPEN, progress=True)
    assert "Critical heat flux" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*vortex tangle")
def test_results_are_values_and_print_with_units(limit):
    assert pickle.loads(pickle.dumps(limit)) == limit
    assert Field.from_dict(json.loads(json.dumps(limit.field.to_dict(), allow_nan=False))) == limit.field
    assert "kW/m2" in repr(limit)
    assert "vortex tangle" in repr(lifetime(STRAIGHT, 3e5, QUICK))
    with pytest.raises(ValueError, match="read-only"):
        limit.field.T[0, 0] = 0


@pytest.mark.parametrize("damage", [{"T": [[1.8]]}, {"x": [1, 0]}, {"pressure": "high"}, {"extra": 1}])
def test_a_damaged_field_is_refused(limit, damage):
    with pytest.raises(ParameterError, match="field"):
        Field.from_dict(limit.field.to_dict() | damage)


def test_probe(limit):
    field = limit.field
    x, y = field.centres
    assert field.temperature(x[5], y[3]) == pytest.approx(field.T[5, 3])
    for point in ((0.022, 0.015), (0.2, 0)):
        with pytest.raises(ParameterError, match="no helium"):
            field.temperature(*point)


def test_picture_has_isotherms_and_both_components(limit):
    ax = plot_field(
        limit.field, Figure().add_subplot(), isotherm_step=0.005, x_range=(0.01, 0.05), density=0.3
    )
    assert ax.get_xlim() == pytest.approx((10, 50))
    assert np.diff(ax.collections[0].levels) == pytest.approx(0.005)
    normal, superfluid = (np.vstack(c.get_segments()) for c in ax.collections if hasattr(c, "get_segments"))
    assert normal[:, 1].min() >= -1e-9 and superfluid[:, 1].max() <= 1e-9
    with pytest.raises(ParameterError, match=r"result\.field"):
        plot_field(limit)
