"""Saturated baths, the head of liquid, a temperature that varies, and the lambda plate."""

import math

import numpy as np
import pytest
from circuits import SPREADING, conduction, duct, heater, plain
from pytest import approx
from scipy.constants import g
from scipy.integrate import quad

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    LambdaPlate,
    Mouth,
    ThermalConductor,
    Volume,
)
from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import vapour_pressure
from cryonet.materials import by_name

pytestmark = pytest.mark.filterwarnings("error::cryonet.ValidityWarning")
SECTION = math.pi / 4 * 0.055**2


def chimney(*parts, T=2.0, **bath):
    bath = Bath("bath", T=T, **{"saturated": True} | bath)
    return cn.Network().chain(HeatSource("cavity", power=1), *parts, bath)


def pipe(name="chimney", length=0.15, **options):
    return Duct(name, length=length, diameter=0.055, **options)


def power(net):
    return cn.critical_load(net, "cavity.power").value


def integral_to_boiling(T, depth, conductivity="shiotsu"):
    p = vapour_pressure(T)
    return HeliumII(p + HeliumII(p).density(T) * g * depth, conductivity).conductivity_integral(T)


def test_a_depth_suggests_a_saturated_bath():
    with pytest.warns(cn.ValidityWarning, match="saturated=True"):
        assert power(chimney(pipe(), depth=0.05, saturated=False)) == approx(47.6, rel=0.05)
    assert power(chimney(pipe(), depth=0.05)) == approx(22.5, rel=0.02)


@pytest.mark.parametrize(
    ("T", "fluxes"), [(1.8, (1.43, 1.45, 1.46)), (2.0, (1.35, 1.31, 1.05)), (2.1, (0.80, 0.73, 0.47))]
)
def test_the_chimneys_limit_against_depth(T, fluxes):
    """The fluxes, in W/cm2, are computed with the limit at the bottom."""
    for depth, flux in zip((0.05, 0.2, 1.0), fluxes, strict=True):
        net = chimney(pipe(length=depth), T=T, depth=depth, conductivity="nist")
        assert power(net) / SECTION == approx(1e4 * flux, abs=70)


@pytest.mark.parametrize("T", [1.8, 2.0])
def test_an_upright_chimney_boils_at_whichever_depth_is_weakest(T):
    depths = np.linspace(0, 0.2, 49)[1:]
    flux = min((integral_to_boiling(T, depth) / depth) ** (1 / 3) for depth in depths)
    net = chimney(pipe(length=0.2, depth=0.2, inclination=90), T=T)
    assert power(net) == approx(flux * SECTION, rel=1e-3)


def test_parts_without_a_depth_take_their_neighbours():
    expected = SECTION * (integral_to_boiling(2.0, 0.2) / 0.15) ** (1 / 3)
    wall = HeatedSurface("wall", length=0.1, width=0.1)
    for parts in (
        [Volume("vessel", volume=0.02, depth=0.2), pipe()],
        [Volume("vessel", volume=0.02), pipe(depth=0.2, inclination=90)],
        [pipe(length=0.05, depth=0.2, inclination=90), pipe("upper", 0.1, depth=0.15, inclination=90)],
    ):
        assert power(chimney(*parts, depth=0.05)) == approx(expected, rel=1e-3)
    net = cn.Network().chain(wall, pipe(depth=0.2, inclination=90), Bath("bath", T=2.0, saturated=True))
    assert cn.critical_heat_flux(net).power == approx(expected, rel=1e-3)


def test_a_deep_vessel_holds_more_heat_before_it_boils():
    vessel = Volume("vessel", volume=0.02, depth=0.5)
    net = chimney(vessel, Duct("vent", length=0.5, diameter=1e-3))
    with pytest.warns(cn.ValidityWarning, match="crossed"):
        run = cn.simulate(net.with_parameters({"cavity.power": 100}), 20.0, rtol=1e-4)
    helium = HeliumII(vapour_pressure(2.0) + 145.7 * g * 0.5)
    heat = helium.heat_to_lambda(2.0) - helium.heat_to_lambda(helium.T_limit)
    assert run.limit_time == approx(heat * 0.02 / 100, rel=0.01)


def test_no_head_warns_only_where_helium_would_boil():
    with pytest.warns(cn.ValidityWarning, match="any heat boils it at once"):
        assert cn.critical_heat_flux(plain(saturated=True)).value == 0
    behind_a_wall = cn.Network().chain(
        heater(), duct(), ThermalConductor("wall", conductance=1), Bath("bath", T=1.8, saturated=True)
    )
    assert cn.critical_heat_flux(behind_a_wall).value > 0


def test_a_depth_in_pressurised_helium_is_not_ignored_in_silence():
    with pytest.warns(cn.ValidityWarning, match="'duct'.*depth has no effect"):
        cn.steady(plain().with_parameters({"duct.depth": 0.3}))


@pytest.mark.parametrize(("fluid", "T", "p"), [("Helium", 4.224, 101325), ("Nitrogen", 77.355, 101325)])
def test_any_liquid_can_be_saturated_at_a_temperature(fluid, T, p):
    assert Bath("bath", T=T, fluid=fluid, saturated=True).supplied_coolant().p == approx(p, rel=1e-3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Bath("x", T=1.8, p=2e3, saturated=True), "not both"),
        (lambda: Bath("x", T=6.0, saturated=True), "boils from"),
        (lambda: Bath("x", T=cn.Ramp(2.5, duration=1, initial=1.8)), "lambda point"),
        (lambda: Bath("x", T=cn.Ramp(0.5, duration=1, initial=1.8)), "outside"),
        (lambda: Bath("x", T=1.8, T_typical=1.8), "only if"),
        (lambda: pipe("x", inclination=90), "needs the depth"),
        (lambda: pipe("x", depth=0.1, inclination=90), "out of the liquid"),
        (lambda: LambdaPlate("x", area=1e-4, thickness=0.1, leak_area=1), "leak_area"),
    ],
)
def test_impossible_arguments(make, cause):
    with pytest.raises(cn.ParameterError, match=f"'x'.*{cause}"):
        make()


def test_the_limit_follows_a_bath_that_warms():
    net = plain(T=cn.Ramp(2.0, duration=1000, initial=1.8))
    assert cn.critical_heat_flux(net).value == approx((conduction(2.0) / 0.1) ** (1 / 3))
    assert cn.steady(net, t=500)["duct.T"] == approx(1.9)
    flux = (conduction(1.9) / 0.1) ** (1 / 3)
    assert cn.lifetime(net, flux, rtol=1e-4).value == approx(500, rel=0.01)


def test_a_bath_that_cools_takes_the_heat_out_of_a_volume():
    bath = Bath("bath", T=cn.Ramp(1.8, duration=1, initial=2.1))
    run = cn.simulate(cn.Network().chain(Volume("vessel", volume=1e-4), duct(), bath), 20.0, rtol=1e-4)
    heat = HeliumII().heat_to_lambda(1.8) - HeliumII().heat_to_lambda(2.1)
    assert run["vessel.T"][[0, -1]] == approx([2.1, 1.8], abs=1e-4)
    assert run.energy.removed == approx(heat * (1e-4 + 4e-5), rel=2e-3)


@pytest.mark.parametrize(
    "parts",
    [
        lambda: [HeatedSurface("heater", length=0.02, width=0.01)],
        lambda: [heater(), Duct("duct", length=0.2, area=1e-4, depth=0.2, inclination=90)],
    ],
)
def test_the_limit_of_a_saturated_bath_follows_its_temperature(parts):
    def net(T):
        return cn.Network().chain(*parts(), Bath("bath", T=T, saturated=True, depth=0.1))

    warming = cn.Ramp(2.15, duration=1e5, initial=2.0)
    for T, final in [(cn.Ramp(1.8, duration=1, initial=2.1), 1.8), (warming, 2.15)]:
        assert cn.critical_heat_flux(net(T)).value == approx(
            cn.critical_heat_flux(net(final)).value, rel=2e-3
        )
    flux = cn.critical_heat_flux(net(2.1)).value
    assert warming(cn.lifetime(net(warming), flux).value) == approx(2.1, abs=1e-3)


def test_a_vessel_boils_if_its_bath_is_pumped_down_too_fast():
    """The chimney carries V C dT/dt, and the vessel may lag by no more than its head allows."""

    def net(T):
        chimney = Duct("chimney", length=0.02, diameter=0.01, depth=0.02, inclination=90)
        return cn.Network().chain(Volume("vessel", volume=0.1), chimney, Bath("bath", T=T, saturated=True))

    heated = net(1.9)
    heated.connect(HeatSource("source", power=1), heated["vessel"].port)
    helium = HeliumII(vapour_pressure(1.9))
    capacity = 0.1 * helium.density(1.9) * helium.specific_heat(1.9)
    fastest = cn.critical_load(heated, "source.power").value / capacity
    slow, fast = (cn.Ramp(1.87, duration=0.06 / (share * fastest), initial=1.93) for share in (0.7, 1.5))
    assert cn.lifetime(net(slow)).value == float("inf")
    limit = cn.lifetime(net(fast))
    assert limit.value < fast.duration and limit.mechanism == "boiling"


def test_a_boiling_curve_moves_with_its_pool_and_warns():
    T = cn.Ramp(3.0, duration=1, initial=4.0)
    bath = Bath("bath", T=T, saturated=True, depth=0.1)
    with pytest.warns(cn.ValidityWarning, match="for a pool at 4 K, but the pool moved by 1 K"):
        assert cn.steady(cn.Network().chain(heater(), bath))["heater.T_wall"] == approx(3.0)
    net = cn.Network().chain(HeatSource("source", power=1), ThermalConductor("link", conductance=2), bath)
    assert cn.steady(net)["source.port.T"] == approx(T(1.0) + 0.5)


def following(*parts, T, **options):
    """The parts in a bath that follows another one."""
    bath = Bath("bath", T=cn.Reading("leader.port.T"), **options)
    return cn.Network().chain(*parts, bath).add(FixedTemperature("leader", T=T))


@pytest.mark.parametrize("options", [{}, {"saturated": True, "depth": 0.1}])
def test_a_bath_that_follows_a_reading_is_one_that_is_given_the_signal(options):
    parts, T = (heater(), Duct("duct", length=0.2, area=1e-4)), cn.Ramp(2.1, duration=100, initial=1.9)
    nets = following(*parts, T=T, **options), cn.Network().chain(*parts, Bath("bath", T=T, **options))
    flux, expected = (cn.critical_heat_flux(net).value for net in nets)
    assert flux == approx(expected, rel=2e-3)
    life, expected = (cn.lifetime(net, 1.1 * flux).value for net in nets)
    assert life == approx(expected, rel=1e-2) and 10 < life < 100


def test_a_bath_follows_a_reading_in_any_fluid_and_names_what_he_i_needs():
    plate = HeatedSurface("heater", length=0.02, width=0.01, heat_flux=1e3)
    for T, options in ((4.2, {"T_typical": 4.2}), (77.35, {"fluid": "nitrogen"})):
        fixed = cn.Network().chain(plate, Bath("bath", T=T, fluid=options.get("fluid", "helium")))
        state = cn.steady(following(plate, T=T, **options))
        assert state["heater.T_wall"] == approx(cn.steady(fixed)["heater.T_wall"], abs=0.05)
    with pytest.raises(cn.LimitError, match=r"Bath 'bath'.*T_typical"):
        cn.simulate(following(plate, T=4.2), 1)
    solids = following(HeatSource("source", power=1), ThermalConductor("link", conductance=2), T=4.2)
    assert cn.steady(solids)["source.port.T"] == approx(4.7)
    assert cn.simulate(solids, 1)["source.port.T"][-1] == approx(4.7)


@pytest.mark.parametrize(
    ("options", "latent_heat"),
    [({}, 20564), ({"fluid": "nitrogen"}, 199176), ({"T": 1.8, "saturated": True, "depth": 0.1}, 23200)],
)
def test_a_bath_boils_off_by_its_latent_heat(options, latent_heat):
    state = cn.steady(cn.Network().chain(HeatSource("source", power=2), Bath("bath", **options)))
    assert state["bath.boil_off"] == approx(2 / latent_heat, rel=5e-3 if "T" in options else 1e-4)


def plate(**options):
    return LambdaPlate("plate", area=0.3, thickness=0.05, material="stainless steel", **options)


@pytest.mark.filterwarnings("ignore:.*stainless")
def test_a_lambda_plate_passes_heat_through_its_solid_and_its_leaks():
    state = cn.steady(cn.Network().chain(Bath("upper", T=4.2), plate(leak_area=2e-5), Bath("lower", T=1.9)))
    solid = 0.3 / 0.05 * quad(lambda T: by_name("stainless steel").conductivity(T, warn=False), 1.9, 4.2)[0]
    leak = 2e-5 * (conduction(1.9) / 0.05) ** (1 / 3)
    assert (state["plate.Q_solid"], state["plate.Q_leak"]) == approx((solid, leak), rel=1e-3)
    assert state["lower.port.Q"] == approx(solid + leak, rel=1e-3)


def test_a_lambda_plate_upside_down_is_refused():
    with pytest.raises(cn.ModelError, match="'plate' needs He I at port_a"):
        cn.steady(cn.Network().chain(Bath("lower", T=1.9), plate(), Bath("upper", T=4.2)))


def test_a_depth_is_known_on_both_sides_of_a_mouth():
    """With a mouth at its foot, the chimney is longer by the mouth's equivalent length."""
    expected = SECTION * (integral_to_boiling(2.0, 0.2) / (0.15 + 0.055 / 2 / SPREADING)) ** (1 / 3)
    mouth = Mouth("inlet", diameter=0.055)
    for vessel, riser in (
        (Volume("vessel", volume=0.02), pipe(depth=0.2, inclination=90)),
        (Volume("vessel", volume=0.02, depth=0.2), pipe()),
    ):
        assert power(chimney(vessel, mouth, riser, depth=0.05)) == approx(expected, rel=1e-3)
    net = chimney(
        Volume("vessel", volume=0.02), pipe(depth=0.2, inclination=90), Mouth("top", diameter=0.055)
    )
    (note,) = cn.critical_load(net, "cavity.power").notes
    assert "no Mouth at chimney.port_a" in note and " 6% lower" in note
