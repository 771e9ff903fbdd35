"""The alloys, Stycast and the metals of a tape, and the tables that equations use."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet import materials as m
from cryonet.media.solid import blend_tables, solid_tables

NEW = ["Al 6061", "Al 1100", "brass", "Ti-6Al-4V", "Stycast", "Hastelloy", "silver"]
INTEGRATED = {
    "steel 304 (NIST)": (m.StainlessSteel(), 5e-4),
    "G10 normal (cryonet)": (m.G10(), 5e-4),
    "G10 warp (cryonet)": (m.G10("warp"), 5e-4),
    "polyimide (cryonet)": (m.Polyimide(), 5e-4),
    "copper RRR 100 (cryonet)": (m.Copper(100), 5e-4),
    "aluminium RRR 3000 ~5N (cryonet)": (m.Aluminium(3000), 5e-4),
    "Al6061-T6 (NIST)": (m.Aluminium6061(), 5e-4),
    "Al1100 (NIST)": (m.Aluminium1100(), 5e-4),
    "brass-C26000 (NIST)": (m.Brass(), 5e-4),
    "Ti-6Al-4V (NIST)": (m.Ti6Al4V(), 5e-4),
    "copper RRR 50 (NIST)": (m.Copper(50), 0.01),  # Another fit of the same measurements.
}


def table(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


@pytest.mark.parametrize("row", table("nist_fits.csv"), ids=lambda row: row["material"] + row["property"])
def test_nist_check_values(row):
    solid = m.by_name(row["material"])
    quantity = {"k": "conductivity", "cp": "specific_heat"}[row["property"]]
    low, high = float(row["T_min"]), float(row["T_max"])
    listed = [float(row[name]) for name in ("y_at_T_min", "y_at_77K", "y_at_T_max")]
    assert getattr(solid, quantity)([low, 77, high]) == approx(listed, rel=1e-4)
    assert solid.valid_range(quantity) == (low, high)


@pytest.mark.parametrize("name", INTEGRATED)
def test_conductivity_integrals(name):
    (row,) = (row for row in table("conductivity_integrals.csv") if row["material"] == name)
    (solid, tolerance), T_from = INTEGRATED[name], float(row["T_from"])
    listed = {float(key[3:-1]): float(value) for key, value in row.items() if key[:3] == "to_" and value}
    integral = solid_tables(solid, T_rest=T_from).conduction.value(list(listed))
    assert integral == approx(list(listed.values()), rel=tolerance)


def test_tape_metals():
    columns = {
        key: [float(row[key]) for row in rows] for rows in [table("tape_materials.csv")] for key in rows[0]
    }
    T = columns["T"]
    for solid, prefix in ((m.Hastelloy(), "hastelloy"), (m.Silver(), "silver_RRR30")):
        assert solid.conductivity(T) == approx(columns[f"{prefix}_k"])
        assert solid.resistivity(T) == approx(columns[f"{prefix}_rho"], rel=1e-9, abs=0)
    for solid in (m.Hastelloy(), m.Silver(), m.Brass()):
        assert solid.heat_capacity(T, warn=False) == approx(columns[f"{solid.name.lower()}_C"])


def test_stycast():
    assert m.Stycast().conductivity([4, 6, 8]) == approx([0.07, 0.11, 0.15])
    assert m.Stycast().heat_capacity([4, 6, 8]) == approx(2400 * np.array([0.44, 1.70, 3.70]))


@pytest.mark.parametrize("name", ["Al 6061", "Al 1100", "brass", "Ti-6Al-4V", "Hastelloy", "silver"])
def test_a_warm_metal_is_near_dulong_and_petit(name):
    molar_mass = {"brass": 0.0641, "Ti-6Al-4V": 0.0467, "Hastelloy": 0.0635, "silver": 0.1079}.get(
        name, 0.027
    )
    assert m.by_name(name).specific_heat(300) * molar_mass == approx(3 * 8.314, rel=0.1)


@pytest.mark.parametrize("name", NEW)
def test_properties_are_positive_and_continuous_far_outside_their_range(name):
    solid, T = m.by_name(name), np.geomspace(0.8, 1500, 4000)
    for quantity in ("heat_capacity", "conductivity", *(["resistivity"] if solid.is_conductor else [])):
        values = getattr(solid, quantity)(T, warn=False)
        assert (values > 0).all() and np.abs(np.diff(np.log(values))).max() < 0.012
    assert pickle.loads(pickle.dumps(solid)) == solid


@pytest.mark.parametrize(("name", "T"), [("brass", 200), ("brass", 4), ("Ti-6Al-4V", 10), ("Stycast", 77)])
def test_a_warning_is_also_a_value(name, T):
    solid = m.by_name(name)
    with pytest.warns(cn.ValidityWarning, match=f"{name} holds from .* used at {T} K") as caught:
        solid.conductivity(T)
    assert solid.range_messages(T, quantities="conductivity") == [str(caught[0].message)]


def test_each_property_has_its_own_range():
    assert m.Brass().range_messages(200, quantities=["heat_capacity", "resistivity"]) == []
    assert solid_tables(m.G10()).range_messages([4, 300.01]) == []


def test_an_alloy_takes_a_measured_resistivity():
    assert m.Brass(residual_resistivity=4e-8).resistivity(5) == approx(4e-8, rel=1e-9, abs=0)
    with pytest.raises(cn.PropertyError, match="residual_resistivity"):
        m.Ti6Al4V().resistivity(77)


def test_a_blend_has_its_metals_in_parallel():
    tables = blend_tables([(m.Copper(), 0.5), (m.Silver(), 0.25), (m.G10(), 0.25)])
    conductance = 0.5 / m.Copper().resistivity(77) + 0.25 / m.Silver().resistivity(77)
    assert tables.resistivity.value(77.0) * conductance == approx(1, rel=1e-3)
    assert tables.enthalpy(40.0)[1] == approx(tables.heat_capacity.value(40.0), rel=2e-3)
