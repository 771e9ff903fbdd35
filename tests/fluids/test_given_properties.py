"""Fluids whose transport properties the user gives."""

import math
import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from cryonet.errors import ParameterError, PropertyError
from cryonet.fluids import Cryogen

# Round figures of the right size, and no reference.
GIVEN = {
    "viscosity": {"liquid": [(25, 1.5e-4), (30, 9e-5), (40, 4e-5)], "vapour": [(25, 4e-6), (300, 3.2e-5)]},
    "conductivity": {"liquid": 0.11, "vapour": 0.008},
}
NEON = Cryogen("Neon", **GIVEN)


def test_look_ups_and_the_table_pass_through_the_rows():
    p, T = np.array([5e5, 5e5, 1e5]), np.array([25, 30, 162.5])
    expected, h = [1.5e-4, 9e-5, 1.8e-5], NEON.enthalpy(p, T)
    assert NEON.viscosity(p, T) == pytest.approx(expected)
    assert NEON.table.viscosity(p, h)[0] == pytest.approx(expected, rel=3e-3)
    assert NEON.table.conductivity(p, h)[0] == pytest.approx([0.11, 0.11, 0.008])
    assert (NEON.saturation(1e5).k_l, NEON.saturation(1e5).k_v) == (0.11, 0.008)
    assert NEON.density(p, T) == pytest.approx(PropsSI("D", "P", p, "T", T, "Neon"))


def test_above_the_critical_pressure_the_liquid_turns_smoothly_into_gas():
    k = NEON.conductivity(4e6, np.linspace(30, 80, 500))
    assert k[[0, -1]] == pytest.approx([0.11, 0.008])
    assert np.diff(k).max() <= 0 and np.diff(k).min() > -0.005


def test_a_surface_tension_may_be_given_and_repeated_rows_are_averaged():
    fluid = Cryogen("OrthoDeuterium", surface_tension=[(24, 2e-3), (20, 4.1e-3), (20, 3.9e-3)])
    saturation = fluid.saturation(1e5)
    assert saturation.sigma == pytest.approx(4e-3 - 5e-4 * (saturation.T - 20))


def test_it_is_a_value_apart_from_the_plain_fluid():
    assert pickle.loads(pickle.dumps(NEON)) == NEON == Cryogen.from_dict(NEON.to_dict()) != Cryogen("Neon")
    assert Cryogen.argument(NEON) is NEON and Cryogen.argument("neon") == "Neon"
    with pytest.raises(PropertyError, match=r"Cryogen\('Neon', viscosity="):
        Cryogen("Neon").viscosity(1e5, 26)


@pytest.mark.parametrize(
    ("name", "viscosity", "message"),
    [
        ("Neon", -1e-5, "positive"),
        ("Neon", [(25, 1e-4), (30, math.nan)], "finite"),
        ("Neon", [(25, 1e-4)], "two or more"),
        ("Neon", [1e-4, 5e-6], "rows"),
        ("Neon", {"liquid": 1e-4}, "both 'liquid' and 'vapour'"),
        ("Neon", lambda T: 1e-4, "must be a number"),
        ("Helium", 3e-6, "built in"),
    ],
)
def test_bad_data_are_refused(name, viscosity, message):
    with pytest.raises(ParameterError, match=message):
        Cryogen(name, viscosity=viscosity)
