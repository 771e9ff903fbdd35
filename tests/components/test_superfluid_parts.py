import math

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
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedDuct,
    HeatedSurface,
    HeatedWire,
    Mouth,
    Orifice,
    Volume,
)
from cryonet.fluids import HeliumII

untested = pytest.mark.filterwarnings("ignore:.*was tested only")


def equivalent_length(*parts):
    net = cn.Network().chain(heater(), *parts, Bath("bath", T=1.8))
    return conduction() / cn.critical_heat_flux(net).value ** 3


def orifice(name="orifice", width=0.02, gap=0.01):
    return Orifice(name, length=0.004, width=width, gap=gap)


@pytest.mark.parametrize("section", [{"area": AREA}, {"diameter": math.sqrt(4 * AREA / math.pi)}])
@pytest.mark.parametrize("cells", [None, 7])
def test_a_steady_duct_is_exact_with_any_section_and_cells(section, cells):
    assert equivalent_length(Duct("duct", length=0.1, cells=cells, **section)) == approx(0.1)


@untested
@pytest.mark.parametrize("r", [0.02, 0.5, 0.95, 1.0])
def test_orifice(r):
    own = (0.004 + 0.04 * r / SPREADING * math.tanh(5 * (1 / r - 1))) / r**3
    assert equivalent_length(duct("a"), orifice(width=0.04 * r), duct("b")) == approx(0.2 + own)


@untested
def test_an_orifice_into_a_bath_spreads_fully():
    assert equivalent_length(duct(), orifice(width=0.04)) == approx(0.104 + 0.04 / SPREADING)


@pytest.mark.parametrize(
    "sizes", [{"width": 0.05}, {"width": 0.05, "gap": 0.001}, {"width": 0.04, "gap": 0.02}]
)
def test_an_orifice_wider_than_its_duct(sizes):
    with pytest.raises(cn.ModelError, match=r"'orifice' is wider than Duct 'a'"):
        equivalent_length(duct("a"), orifice(**sizes), duct("b"))


def test_a_mouth_either_way_round_is_a_plate():
    plate, mouth = immersed(heater()), Mouth("mouth", width=0.04, gap=0.01)
    forward = cn.Network().chain(heater(), mouth, Bath("bath", T=1.8))
    backward = cn.Network().chain(Bath("bath", T=1.8), mouth, heater())
    for net in (plate, forward, backward):
        assert cn.critical_heat_flux(net).value == approx((conduction() * SPREADING / 0.008) ** (1 / 3))
        assert cn.lifetime(net, 1.5e5).value == approx(cn.lifetime(plate, 1.5e5).value, rel=5e-3)


@untested
@pytest.mark.parametrize("cells", [None, 3])
def test_a_heated_duct_with_a_closed_end(cells):
    net = immersed(HeatedDuct("h", length=0.1, width=0.04, gap=0.005, cells=cells))
    length = 0.1**4 / (4 * 0.005**3) + 0.1 / SPREADING
    assert cn.critical_heat_flux(net).value == approx((conduction() / length) ** (1 / 3))


@untested
def test_a_heated_duct_holds_its_own_helium_and_no_more():
    part = HeatedDuct("h", length=0.1, width=0.04, gap=0.005)
    net, left = cn.Network().chain(part, Volume("v", volume=1e-9, T_start=1.8)), HeliumII().heat_to_lambda
    life = cn.lifetime(net, 100.0, resolution=0.5)
    # Near the lambda point k vanishes and the helium is no longer even, so look half way.
    enthalpy = np.interp(7.0, life.history.t, life.history["v.port.H"])
    assert enthalpy == approx(7.0 * 100 / 0.005, rel=1e-3)
    assert 0.95 < life.value / (left(1.8) * 0.005 / 100) < 1


@pytest.mark.parametrize(
    ("surface", "a", "n"), [("copper", 460, 3.46), ("kapton", 23.7, 4), ((100, 3), 100, 3)]
)
@pytest.mark.parametrize("heat_capacity", [None, 1.0])
def test_kapitza(surface, a, n, heat_capacity):
    net = plain(2e4).with_parameters({"heater.surface": surface, "heater.heat_capacity": heat_capacity})
    state = cn.steady(net)
    assert a * (state["heater.T_wall"] ** n - state["heater.T_coolant"] ** n) == approx(2e4)


def test_a_heated_ducts_wall_is_hottest_in_its_middle():
    wall = cn.steady(side_heated(0.002).with_parameters({"heater.heat_flux": 1.5e4}))["heater.T_wall"]
    assert wall == approx(wall[::-1])
    assert wall.argmax() == wall.size // 2
    assert wall.min() > (1.8**3.46 + 1.5e4 / 460) ** (1 / 3.46)


def test_a_walls_capacity_delays_the_limit_and_keeps_the_balance():
    life = cn.lifetime(plain().with_parameters({"heater.heat_capacity": 100.0}), 1e5)
    assert life.value > 0.0116 + 100 * (life.history["heater.T_wall"][-1] - 1.8) / 1e5 / 2
    assert life.energy.error < 1e-4


def test_past_the_limit_a_film_covers_the_wall():
    with pytest.warns(cn.ValidityWarning, match="crossed"):
        run = cn.simulate(konishi(heat_flux=1e5), 0.0125, rtol=1e-4)
    assert run["heater.T_wall"][-1] == approx(HeliumII().T_lambda + 1e5 / 250)


def test_an_untested_wire_warns_with_the_range():
    with pytest.warns(cn.ValidityWarning, match=r"wire.*0\.08 to 0\.7 mm"):
        cn.critical_heat_flux(immersed(HeatedWire("wire", diameter=2e-3, length=0.1)))


@pytest.mark.parametrize(("model", "p"), [("nist", 101325), ("nist", 2e6), ("van_sciver", 101325)])
def test_a_bath_gives_its_pressure_and_conductivity_to_the_network(model, p):
    expected = (HeliumII(p, model).conduction_to_lambda(1.7) / 0.1) ** (1 / 3)
    assert cn.critical_heat_flux(plain(T=1.7, p=p, conductivity=model)).value == approx(expected)


@pytest.mark.parametrize(
    "state", [{"T": 1.8, "p": 1000}, {"T": 0.3}, {"T": 1.5, "p": 5e6}, {"fluid": "Helum"}]
)
def test_impossible_baths(state):
    with pytest.raises(cn.ParameterError, match="'bath'"):
        Bath("bath", **state)


def test_a_closed_volume_at_another_pressure_is_not_taken_for_one_at_an_atmosphere():
    can = Volume("can", volume=1e-3, T_start=1.8, p=1e6, conductivity="nist")
    assert time_to_lambda(can) == approx(HeliumII(1e6, "nist").heat_to_lambda(1.8) * 1e-3, rel=1e-4)


@pytest.mark.parametrize("sink", [FixedTemperature("sink", T=1.8), Bath("sink", T=1.8)])
def test_a_volumes_pressure_is_refused_where_it_would_be_ignored(sink):
    net = cn.Network().chain(heater(), Volume("can", volume=1e-3, p=1e6, conductivity="nist"), duct(), sink)
    with pytest.raises(cn.ModelError, match="Volume 'can' has a p or a conductivity of its own"):
        cn.critical_heat_flux(net)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (
            [HeatedSurface("small", length=0.005, width=0.005), duct()],
            "'small'.*spreading into them is left out",
        ),
        (
            [heater(), duct("a", 0.001), Orifice("o", length=0.004, width=0.02, gap=0.01), duct()],
            "nearer to a heater",
        ),
        (
            [heater(), duct("a"), Orifice("o", length=0.004, width=0.04, gap=0.002), duct()],
            "narrows the width",
        ),
    ],
)
def test_a_geometry_that_the_model_does_not_cover_warns(parts, cause):
    with pytest.warns(cn.ValidityWarning, match=cause):
        cn.critical_heat_flux(cn.Network().chain(*parts, Bath("bath", T=1.8)))
