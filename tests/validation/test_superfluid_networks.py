"""He II networks against values computed by separate solvers of the same equations, and closed forms.

The computed values verify code, at 1 atm with Shiotsu's conductivity function. They are no experiment.
"""

import numpy as np
import pytest
from circuits import (
    AREA,
    SPREADING,
    conduction,
    duct,
    heater,
    immersed,
    konishi,
    plain,
    side_heated,
    time_to_lambda,
)
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, Duct, FixedTemperature, HeatedSurface, HeatedWire, Volume
from cryonet.fluids import HeliumII
from cryonet.language import Dimension, Setting, soft_cube_root

BATHS = (1.8, 1.9, 2.0, 2.1)
ORIFICE_LIFETIMES = {
    0.005: (0.1468, 0.0495, 0.0238, 0.0114, 0.0048),
    0.02: (0.541, 0.1733, 0.0754, 0.0258, 0.0056),
    0.08: (1.924, 0.552, 0.1693, 0.0283, 0.0056),
}


def pairs(*columns):
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize(("T", "expected"), pairs(BATHS, (16150, 14314, 10651, 4506)))
def test_a_metre_of_duct_carries_the_cube_root_of_the_conduction_integral(T, expected):
    assert cn.critical_heat_flux(plain(length=1.0, T=T)).value == approx(expected, rel=0.01)


@pytest.mark.parametrize(("T", "expected"), pairs(BATHS, (300.8e3, 250.4e3, 183.3e3, 91.6e3)))
def test_a_closed_volume_takes_the_enthalpy_to_lambda(T, expected):
    assert time_to_lambda(Volume("volume", volume=1e-3, T_start=T)) / 1e-3 == approx(expected, rel=0.01)


@pytest.mark.parametrize(("T", "expected"), pairs(BATHS[1:], (65378, 48650, 20582)))
def test_plate(T, expected):
    net = immersed(HeatedSurface("plate", length=0.0103, width=0.04), T)
    assert cn.critical_heat_flux(net).value == approx(expected, rel=0.01)


@pytest.mark.parametrize("diameter", [0.08e-3, 0.7e-3])
def test_wire(diameter):
    chf = cn.critical_heat_flux(immersed(HeatedWire("wire", diameter=diameter, length=0.05)))
    assert chf.value == approx(0.58 * (2 * conduction() / (diameter / 2)) ** (1 / 3), rel=1e-6)


@pytest.mark.parametrize(
    ("T", "half", "narrow"), pairs(BATHS, (23298, 20649, 15366, 6501), (7071, 6267, 4664, 1973))
)
def test_duct_with_orifice(T, half, narrow):
    for ratio, expected in ((0.5, half), (0.09, narrow)):
        chf = cn.critical_heat_flux(konishi(ratio, T=T))
        assert chf.value == approx(expected, rel=0.01)
        assert (chf.limited_by, chf.mechanism) == ("heater", "lambda transition")


@pytest.mark.parametrize(
    ("gap", "expected"), pairs((2, 3, 5, 10, 15, 20), (17593, 25863, 40217, 59621, 65421, 67326))
)
def test_side_heated_duct(gap, expected):
    d, w, half = gap * 1e-3, 0.04, 0.005
    length = half**4 / (4 * d**3) + (half / d) ** 3 * (0.045 + d * w / (SPREADING * (d + w)))
    chf = cn.critical_heat_flux(side_heated(d))
    assert chf.value == approx(expected, rel=0.01)
    assert chf.value == approx((conduction() / (length + 0.01 / SPREADING)) ** (1 / 3), rel=1e-5)


@pytest.mark.parametrize(
    ("T", "expected", "shiotsu"),
    pairs(BATHS, (0.1856, 0.0978, 0.02662, 0.000917), (0.1120, 0.0649, 0.01958, 0.000741)),
)
def test_endless_duct(T, expected, shiotsu):
    life = cn.lifetime(plain(length=100.0, T=T), 5e4)
    assert life.value == approx(expected, rel=0.03)
    # At 2.1 K the lifetime is so short that the correlation's other branch may be the larger.
    assert life.correlation == approx(shiotsu, rel=0.01) if T < 2.1 else life.correlation > 0.99 * shiotsu


@pytest.mark.parametrize(("flux", "expected"), [(4e4, 0.5405), (5e4, 0.1886), (1e5, 0.01160)])
def test_plain_duct_lifetime(flux, expected):
    assert cn.lifetime(plain(), flux).value == approx(expected, rel=0.03)


@pytest.mark.parametrize(
    ("first", "flux", "expected"),
    [
        (first, *case)
        for first, row in ORIFICE_LIFETIMES.items()
        for case in pairs((15, 30, 50, 80, 120), row)
    ],
)
def test_orifice_lifetime(first, flux, expected):
    life = cn.lifetime(konishi(first=first), flux * 1e3)
    assert life.value == approx(expected, rel=0.03)
    assert life.energy.error < 1e-4


def test_constant_properties_give_the_similarity_solution():
    """No helium has constant properties, so the cells are those of a user."""
    capacity, k, rise, flux = 8e5, 1e13, 0.3, 5e4

    class Column(cn.Component):
        port = cn.HeatPort()
        heat_flux = cn.Load("W/m^2")
        cells = Dimension(150)
        T = cn.Variable("K", cells + 1)
        q = cn.Variable("W/m^2", cells + 1, scale=1e4)
        width = Setting("m", cells)
        volume = Setting("m", cells)

        def setup(self, site):
            widths = 1e-5 * 1.08 ** np.arange(self.cells)
            return {"width": widths, "volume": np.convolve(widths, [0.5, 0.5])[:-1]}

        def equations(self):
            T, q = self.T, self.q
            yield cn.Eq(q[0], self.heat_flux)
            yield cn.Eq(q[1:], soft_cube_root(k * (T[:-1] - T[1:]) / self.width, (flux / 100) ** 3))
            yield cn.Eq(capacity * self.volume * cn.der(T[:-1]), q[:-1] - q[1:])
            yield cn.Eq(T[-1], self.port.T)
            yield cn.Eq(self.port.Q, -q[-1])

        def margins(self):
            yield cn.Margin(1 - (self.T[0] - self.port.T) / rise, "too warm")

    life = cn.lifetime(cn.Network().chain(Column("column"), FixedTemperature("sink", T=1.8)), flux, rtol=1e-6)
    assert life.value == approx(1.44183 * capacity * k * rise**2 / flux**4, rel=3e-3)


def test_built_in_duct_gives_the_similarity_solution_over_a_narrow_range():
    """A slight head over a saturated bath leaves so few millikelvin that rho cp is constant."""
    k, flux = 1e13, 2e4
    net = plain(length=100.0, T=None, p=1640.0, depth=0.01, conductivity=lambda T: k + 0 * T)
    life = cn.lifetime(net, flux)
    cold, warm = life.history["heater.T_coolant"][[0, -1]]
    helium, middle = HeliumII(1660.0), (cold + warm) / 2
    capacity = helium.density(middle) * helium.specific_heat(middle)
    assert life.value == approx(1.44183 * capacity * k * (warm - cold) ** 2 / flux**4, rel=0.01)


def test_unequal_ducts_in_parallel():
    hot, bath = heater(), Bath("bath", T=1.8)
    net = (
        cn.Network()
        .chain(hot, duct("wide", 0.3), bath)
        .chain(hot, Duct("thin", length=0.02, area=5e-5), bath)
    )
    flows = [area * (conduction() / length) ** (1 / 3) for area, length in ((AREA, 0.3), (5e-5, 0.02))]
    with pytest.warns(cn.ValidityWarning, match="step in section"):
        chf = cn.critical_heat_flux(net)
    assert chf.value == approx(sum(flows) / AREA, rel=1e-8)
    assert [chf.state["wide.port_a.Q"], chf.state["thin.port_a.Q"]] == approx(flows, rel=1e-8)


def bridge(lengths):
    names = ("in_a", "in_b", "out_a", "out_b", "cross")
    in_a, in_b, out_a, out_b, cross = map(duct, names, lengths)
    hot, bath = heater(), Bath("bath", T=1.8)
    net = cn.Network().chain(hot, in_a, out_a, bath).chain(hot, in_b, out_b, bath)
    return net.chain(in_a.port_b, cross, in_b.port_b)


def test_balanced_bridge_carries_nothing_across():
    chf = cn.critical_heat_flux(bridge((0.1, 0.3, 0.2, 0.6, 0.05)))
    assert chf.value == approx(sum((conduction() / length) ** (1 / 3) for length in (0.3, 0.9)), rel=1e-7)
    assert chf.state["cross.port_a.Q"] == approx(0, abs=1e-3)


def test_unbalanced_bridge():
    """Flows of 3, 2, 2, 3 and 1 parts drop Phi by 0.27, 0.4, 0.4, 0.27 and 0.13 times a part cubed."""
    with pytest.warns(cn.ValidityWarning, match="smaller than the ducts"):
        chf = cn.critical_heat_flux(bridge((0.01, 0.05, 0.05, 0.01, 0.13)))
    part = (conduction() / 0.67) ** (1 / 3)
    assert chf.value == approx(5 * part, rel=1e-7)
    assert chf.state["cross.port_a.Q"] == approx(part * AREA, rel=1e-6)
