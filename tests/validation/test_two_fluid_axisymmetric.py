"""The 2-D solver round an axis, against exact solutions and a separate solver."""

import math

import numpy as np
import pytest

from cryonet.errors import ValidityWarning
from cryonet.fluids import HeliumII
from cryonet.twofluid import (
    Case,
    Geometry,
    Rectangle,
    Segment,
    SideHeater,
    critical_heat_flux,
    lifetime,
    pipe,
    steady,
)

HE = HeliumII()
MODELS = ["two-fluid", "gorter-mellink"]
HOLE = pipe([(0.05, 0.04), (0.004, 0.01), (0.05, 0.04)])


def discs(inner, outer, gap):
    """Heated at the inner rim, and open at the outer."""
    rims = ([Segment(0, radius, gap, radius)] for radius in (inner, outer))
    return Geometry([Rectangle(0, inner, gap, outer - inner)], *rims, axisymmetric=True)


@pytest.mark.parametrize("model", MODELS)
def test_plain_pipe(model):
    case = Case(pipe([(0.1, 0.04)]), 1.8)
    limit, life = critical_heat_flux(case, model), lifetime(case, 5e4, model)
    assert limit.value == pytest.approx((HE.conductivity_integral(1.8) / 0.1) ** (1 / 3), rel=1e-3)
    assert limit.energy.released == pytest.approx(limit.value * math.pi * 0.02**2, rel=1e-3)
    assert life.value == pytest.approx(0.1886, rel=0.02)  # Computed by a separate 1-D solver.
    assert abs(life.energy.error) < 1e-3


@pytest.mark.parametrize("model", MODELS)
def test_radial_flow_between_discs_converges_at_second_order(model):
    inner, outer = 0.002, 0.02
    exact = inner / 2 * (1 - (inner / outer) ** 2)
    with pytest.warns(ValidityWarning, match="side wall"):
        lengths = [
            critical_heat_flux(Case(discs(inner, outer, 0.005), 1.8, resolution=r), model).equivalent_length
            for r in (0.5, 1, 2)
        ]
    assert lengths[1] == pytest.approx(exact, rel=0.01)
    coarse, fine = np.diff(lengths)
    assert np.log2(coarse / fine) == pytest.approx(2, abs=0.3)


def test_a_thin_pipe_heated_all_round_has_the_one_dimensional_limit():
    heated, rest, diameter = 0.04, 0.03, 0.002
    case = Case(pipe([(heated + rest, diameter)], SideHeater(0, heated)), 1.8, resolution=0.5)
    with pytest.warns(ValidityWarning, match="side wall"):
        length = critical_heat_flux(case, "gorter-mellink").peak_equivalent_length
    assert length == pytest.approx((4 * heated / diameter) ** 3 * (heated / 4 + rest), rel=0.01)


def poiseuille_ratios(resolution):
    bore, flux, T = 1e-5, 10.0, 1.8
    field = steady(Case(pipe([(0.01, bore)]), T, resolution=resolution), flux).field
    (x, r), entropy = field.centres, HE.density(T) * HE.entropy(T)
    speed, middle = flux / (entropy * T), len(x) // 2
    parabola = 2 * speed * (1 - (2 * r / bore) ** 2)
    assert field.normal_velocity[0, middle] == pytest.approx(parabola, abs=0.03 * speed)
    gradient = -32 * HE.viscosity(T) * speed / bore**2
    pressure, temperature = (np.gradient(values[:, 0], x)[middle] for values in (field.pressure, field.T))
    return pressure / gradient, temperature * entropy / gradient


def test_laminar_counterflow_in_a_round_bore_converges_at_second_order():
    coarse, fine = poiseuille_ratios(1), poiseuille_ratios(2)
    assert coarse == pytest.approx((1, 1), rel=0.02)
    assert fine == pytest.approx((1, 1), rel=0.01)
    assert np.log2((1 - coarse[0]) / (1 - fine[0])) == pytest.approx(2, abs=0.1)


def test_round_hole_converges_to_a_separate_solution():
    lengths = [
        critical_heat_flux(Case(HOLE, 1.8, resolution=r), "gorter-mellink").equivalent_length
        for r in (0.5, 1, 2)
    ]
    assert lengths[1] == pytest.approx(26.7, rel=0.01)
    assert lengths[2] == pytest.approx(26.7, rel=0.004)
    coarse, fine = np.diff(lengths)
    assert np.log2(coarse / fine) == pytest.approx(1.6, abs=0.3)


def test_the_flow_through_a_round_hole_carries_no_mass_and_changes_its_resistance_little():
    result = critical_heat_flux(Case(HOLE, 1.8, resolution=0.5))
    field = result.field
    share = HE.superfluid_fraction(field.T)
    mean = (1 - share) * field.normal_velocity[0] + share * field.superfluid_velocity[0]
    section = mean[np.searchsorted(field.centres[0], 0.06)]
    rings = np.abs(field.centres[1]) * np.diff(field.y)
    assert abs(section @ rings) < 0.01 * (np.abs(section) @ rings)
    assert result.equivalent_length == pytest.approx(26.7, rel=0.03)
    assert abs(result.energy.error) < 0.002


def test_a_jet_from_a_small_hole_may_stir_helium_that_is_all_but_at_the_lambda_point():
    case = Case(pipe([(0.02, 0.04), (0.004, 0.004), (0.03, 0.04)]), 1.8, resolution=0.5)
    result = critical_heat_flux(case)
    assert result.value == pytest.approx(critical_heat_flux(case, "gorter-mellink").value, rel=0.01)
    assert abs(result.energy.error) < 0.002
    at_limit = steady(case, result.value)
    assert at_limit.equivalent_length == pytest.approx(result.equivalent_length, rel=1e-3)
