import dataclasses
import json
import math
import pickle

import numpy as np
import pytest

from cryonet import materials as m
from cryonet.errors import ParameterError, PropertyError, ValidityWarning

pytestmark = pytest.mark.filterwarnings("error::cryonet.errors.ValidityWarning")

METALS = [m.Copper(), m.Copper(3000), m.Aluminium(), m.Aluminium(5000, 3e-11), m.StainlessSteel()]
INSULATORS = [m.G10(), m.G10("warp"), m.Polyimide()]
SHIPPED = [*METALS, *INSULATORS, m.NbTi(), m.Nb3Sn(strain=-0.003), m.MgB2([(20, 300)], Tc=33)]
OWN = [
    m.Material("brass", 8500, [(2, 0.03), (20, 10)], 5, 4e-8),
    m.MeasuredSuperconductor([(4, 100), (6, 0)], heat_capacity=[(2, 900), (10, 2e4)]),
    m.NbTi(scale=1.1),
]
WIDE = np.geomspace(1, 1500, 20001)


@pytest.mark.parametrize("material", SHIPPED, ids=repr)
@pytest.mark.parametrize("B", [0, 5, 30])
def test_heat_capacity_is_sensible_and_smooth_between_its_breaks(material, B):
    C = material.heat_capacity(WIDE, B, warn=False)
    assert C.min() > 10 and 1e6 < C[-1] < 5e6
    slope = np.diff(np.log(C)) / np.diff(np.log(WIDE))
    breaks = np.array([0, *material.break_temperatures(B)])
    assert (np.diff(breaks) > 0).all()
    for T in WIDE[1:-1][np.abs(np.diff(slope)) > 0.02]:
        assert np.abs(breaks / T - 1).min() < 1e-3


@pytest.mark.parametrize("material", METALS + INSULATORS, ids=repr)
@pytest.mark.parametrize("B", [0, 1e-4, 12])
def test_conductivity_is_sensible_and_continuous(material, B):
    k = material.conductivity(WIDE, B, warn=False)
    assert k.min() > 1e-3 and k.max() < 1e5 and k[-1] < 500
    assert np.abs(np.diff(np.log(k))).max() < 0.01


@pytest.mark.parametrize("material", METALS, ids=repr)
def test_resistivity_rises_with_temperature_and_field(material):
    rho = material.resistivity(WIDE[:, None], [0, 1e-4, 0.1, 12], warn=False)
    assert (np.diff(rho[:, 0]) >= 0).all() and (np.diff(rho, axis=1) >= 0).all()
    assert rho[-1, -1] == pytest.approx(rho[-1, 0], rel=0.01, abs=0)


@pytest.mark.parametrize("metal", [m.Copper(), m.Aluminium(resistivity_in_field=8e-11)], ids=repr)
def test_cold_metals_obey_wiedemann_franz_in_a_field(metal):
    assert metal.conductivity(2, 8) * metal.resistivity(2, 8) / 2 / 2.44e-8 == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("material", SHIPPED + OWN, ids=repr)
def test_materials_are_values(material):
    saved = json.loads(json.dumps(material.arguments()))
    for copy in (pickle.loads(pickle.dumps(material)), getattr(m, type(material).__name__)(**saved)):
        assert copy == material and hash(copy) == hash(material)
    assert [hash(other) for other in SHIPPED + OWN].count(hash(material)) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        material.density = 1


@pytest.mark.parametrize("material", SHIPPED + OWN, ids=repr)
def test_floats_and_arrays_agree(material):
    assert type(material.heat_capacity(5)) is float
    assert material.heat_capacity(np.full((2, 3), 5)) == pytest.approx(
        np.full((2, 3), material.heat_capacity(5))
    )
    assert material.heat_capacity([]).shape == (0,)


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (lambda: m.G10().conductivity([4, 400]), "G10 holds from 1.8 to 300 K, but is used at 400 K"),
        (lambda: m.Copper().specific_heat(1.2), "at 1.2 K"),
        (lambda: m.Copper(3000).resistivity(4, 10), "magnetoresistance"),
        (lambda: m.Aluminium().resistivity(4, 5), "resistivity_in_field"),
        (lambda: OWN[0].specific_heat(30), "brass holds from 2 to 20 K"),
        (lambda: m.manganin_conductivity(400), "1.1 to 295"),
    ],
)
def test_warnings_give_the_range_at_the_callers_line(use, words):
    with pytest.warns(ValidityWarning, match=words) as caught:
        use()
    assert caught[0].filename == __file__


@pytest.mark.parametrize("T", [0, -1, math.nan, math.inf, "cold", None, [4, -4], 1j])
def test_impossible_temperatures_are_refused(T):
    with pytest.raises(PropertyError, match="temperature"):
        m.Copper().conductivity(T)


@pytest.mark.parametrize("material", [*INSULATORS, m.Material("foam", 30, 1, 1)], ids=repr)
def test_insulators_have_no_resistivity(material):
    with pytest.raises(PropertyError, match="insulator"):
        material.resistivity(4)


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: m.Copper(0), "rrr"),
        (lambda: m.Copper("100"), "rrr"),
        (lambda: m.Aluminium(100, 1e-11), "below"),
        (lambda: m.G10("wrap"), "Did you mean 'warp'"),
        (lambda: m.Material(1, 1, 1, 1), "name"),
        (lambda: m.Material("x", 1, -1, 1), "x's specific_heat"),
        (lambda: m.Material("x", 1, [1, 2], 1), "pairs"),
        (lambda: m.Material("x", 1, [(1, 2)], 1), "two"),
        (lambda: m.Material("x", 1, [(1, 2), (1, 3)], 1), "at least two"),
        (lambda: m.Material("x", 1, 1, [(1, 0), (2, 3)]), "positive"),
        (lambda: m.by_name("coper"), "Did you mean 'copper'"),
        (lambda: m.by_name("MgB2"), r"Ic\(T\) and Tc"),
    ],
)
def test_bad_arguments_are_named(build, words):
    with pytest.raises(ParameterError, match=words):
        build()


def test_own_material_takes_tables_and_functions():
    own = m.Material("own", 2, np.array([(10, 1000), (1, 1)]), lambda T: math.sqrt(T), np.poly1d([1, -3]))
    assert own.heat_capacity([2, 5]) == pytest.approx([16, 250])
    assert own.conductivity([4, 100]) == pytest.approx([2, 10])
    assert own.T_range == own.break_temperatures() == (1, 10)
    assert own in {own}
    with pytest.raises(PropertyError, match="own's resistivity must be positive, but is -1 at 2 K"):
        own.resistivity([4, 2])


def test_quantities_are_converted():
    from pint import Quantity

    own = m.Material(
        "own", Quantity(2, "g/cm^3"), Quantity(1, "J/g/K"), [(1, Quantity(1, "W/cm/K")), (9, 100)]
    )
    assert own.heat_capacity(4) == pytest.approx(2e6)
    assert own.conductivity(Quantity(4000, "mK")) == pytest.approx(100)
    with pytest.raises(ParameterError, match="density"):
        m.Material("own", Quantity(2, "m"), 1, 1)


def test_names():
    assert m.by_name("Nb-Ti") == m.NbTi("lhc")
    assert m.by_name("Aluminum") == m.Aluminium(1000)
    for name in ("NbTi", "Nb3Sn", "copper", "aluminium", "steel", "G10", "polyimide"):
        assert m.by_name(name).name == name
