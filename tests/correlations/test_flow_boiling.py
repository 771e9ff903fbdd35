import numpy as np
import pint
import pytest
import sympy

from cryonet.correlations.flow_boiling import dnb_formula, dnb_heat_flux
from cryonet.errors import ParameterError, PropertyError, ValidityWarning
from cryonet.fluids.cryogen import Cryogen

pytestmark = pytest.mark.filterwarnings("error::cryonet.errors.ValidityWarning")

WIRE = {"diameter": 0.008, "length": 0.2, "wire_diameter": 0.0007}
PIPE = {"length": 0.25, "heated_diameter": 0.006, "hydraulic_diameter": 0.006}
PROPERTIES = {"rho_l": 63.0, "rho_v": 4.8, "h_fg": 3.9e5, "sigma": 1e-3}


@pytest.mark.parametrize("slenderness", [1, 2.2, 42, 200])
def test_the_weber_branches_meet_where_the_paper_says(slenderness):
    printed = (0.086 * slenderness**-0.3 - 0.0034) ** (-1 / 0.45)
    weber = printed * np.geomspace(0.9, 1.1, 2001)
    G = np.sqrt(weber * 63 * 1e-3 / 0.006)
    ours = dnb_formula(mass_flux=G, **PIPE | {"length": 0.006 * slenderness}, **PROPERTIES)
    F_b = np.where(weber >= printed, 0.29 * weber**-0.45 + 0.001, 0.025 * slenderness**-0.3)
    assert ours == pytest.approx(G * 3.9e5 * (4.8 / 63) ** 0.43 * slenderness**-0.35 * F_b, rel=3e-3)
    assert 0 < np.diff(np.log(ours)).min() <= np.diff(np.log(ours)).max() < 1.001 * np.log(G[1] / G[0])


def test_continuous_as_subcooling_vanishes():
    flux = dnb_heat_flux(**WIRE, p=7e5, velocity=5, subcooling=[0, 1e-12, 1e-6])
    assert flux == pytest.approx(flux[0], rel=1e-6)


def test_the_formula_takes_sympy_and_is_regular_at_zero_flow():
    symbol, G = sympy.Symbol("G", real=True), np.array([0, 10, 300, 900.0])
    fixed = PIPE | PROPERTIES | {"subcooling_enthalpy": 6e4}
    expression = dnb_formula(mass_flux=symbol, minimum=sympy.Min, maximum=sympy.Max, **fixed)
    value, slope = np.vectorize(sympy.lambdify(symbol, (expression, expression.diff(symbol)), "math"))(G)
    assert value == pytest.approx(dnb_formula(mass_flux=G, **fixed))
    assert slope == pytest.approx((dnb_formula(mass_flux=G + 1e-5, **fixed) - value) / 1e-5, rel=1e-5)


def test_mass_flux_is_inlet_density_times_velocity():
    fluid = Cryogen("ParaHydrogen")
    G = 5 * fluid.density(7e5, fluid.saturation(7e5).T - 5)
    expected = dnb_heat_flux(**WIRE, p=7e5, velocity=5, subcooling=5)
    assert dnb_heat_flux(**WIRE, p=7e5, mass_flux=G, subcooling=5) == pytest.approx(expected)


def test_one_warning_gives_every_range():
    with pytest.warns(
        ValidityWarning, match="only hydrogen.*400 to 1100 kPa.*0.5 to 15 m/s.*0 to 8 K"
    ) as caught:
        dnb_heat_flux(**WIRE, p=2e5, velocity=[20, 30], subcooling=9, fluid="Nitrogen")
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"p": 1.5e6}, PropertyError, "critical pressure"),
        ({"subcooling": 20}, PropertyError, "freezes"),
        ({"subcooling": -1}, ParameterError, "subcooling"),
        ({"velocity": None}, ParameterError, "velocity or mass_flux"),
        ({"mass_flux": 100}, ParameterError, "not both"),
        ({"wire_diameter": 0.008}, ParameterError, "smaller"),
        ({"length": np.nan}, ParameterError, "length"),
    ],
)
def test_bad_arguments(change, error, message):
    with pytest.raises(error, match=message):
        dnb_heat_flux(**WIRE | {"p": 7e5, "velocity": 5} | change)


def test_quantities_are_converted():
    Q = pint.Quantity
    given = dnb_heat_flux(Q(8, "mm"), Q(20, "cm"), Q(0.7, "mm"), p=Q(7, "bar"), velocity=Q(18, "km/h"))
    assert given == pytest.approx(140510, rel=5e-3)
    with pytest.raises(ParameterError, match="diameter"):
        dnb_heat_flux(Q(8, "s"), 0.2, p=7e5, velocity=5)
