"""Wall and ExchangerTube, against closed forms."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    ExchangerTube,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    ThermalMass,
    Volume,
    Wall,
)
from cryonet.correlations import SPREADING, BoilingCurve, kapitza_flux
from cryonet.fluids import HeliumII
from cryonet.materials import Material, by_name

HELIUM = HeliumII()
PERFECT = Material("perfect", 1000, specific_heat=0.1, conductivity=1e8)


def solid(conductivity):
    return Material("solid", 1000, specific_heat=2.0, conductivity=conductivity)


def kapitza_wall(flux, T):
    return (T**3.46 + flux / 460) ** (1 / 3.46)


def between(a, b, **wall):
    return cn.Network().chain(a, Wall("wall", **{"area": 1e-4, "thickness": 1e-3, **wall}), b)


def test_he_i_boils_down_through_a_wall_into_he_ii():
    """Natural convection, conduction and Kapitza's law in series."""
    state = cn.steady(between(Bath("warm", T=4.2), Bath("cold", T=1.8), material=solid(0.5)))
    curve = BoilingCurve("Helium", 101325, 4.2, angle=90)
    flux = brentq(lambda q: curve.wetted_flux(kapitza_wall(q, 1.8) + q * 1e-3 / 0.5) + q, 1, 1200)
    assert state["cold.port.Q"] == approx(flux * 1e-4, rel=1e-3)
    assert state["warm.port.Q"] == approx(-state["cold.port.Q"])


def test_a_steel_wall_between_two_baths_of_he_ii():
    net = between(
        Bath("warm", T=2.1), Bath("cold", T=1.7, p=1.5e5), material="stainless steel", thickness=1e-4
    )
    with pytest.warns(cn.ValidityWarning, match="'wall'.*conductivity"):
        state = cn.steady(net)
    steel = by_name("stainless steel")

    def imbalance(q):
        warm, cold = kapitza_wall(-q, 2.1), kapitza_wall(q, 1.7)
        return quad(lambda T: steel.conductivity(T, 0, warn=False), cold, warm)[0] / 1e-4 - q

    assert state["wall.flux_b"] == approx(brentq(imbalance, 1, 2000), rel=1e-4)


def test_a_wall_that_ends_a_duct_has_a_kapitza_drop_on_each_face():
    net = cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.01),
        Duct("duct", length=1e-3, area=1e-4),
        Wall("wall", area=1e-4, thickness=1e-3, material=PERFECT),
        Bath("bath", T=1.8),
    )
    chf = cn.critical_heat_flux(net)
    T_wall = kapitza_wall(chf.value, chf.state["wall.b_layer.T"][0])
    assert kapitza_wall(chf.value, T_wall) == approx(chf.state["duct.T"][-1], rel=1e-6)
    assert chf.limited_by == "heater"


@pytest.mark.parametrize("turned", [False, True])
def test_a_face_in_a_pool_reaches_that_pools_crisis(turned):
    ends = [HeatSource("source", power=0.1), Bath("bath", T=4.2)][:: -1 if turned else 1]
    limit = cn.critical_load(between(*ends, material=solid(10), angle=0 if turned else 180), "source.power")
    assert limit.value == approx(1e-4 * BoilingCurve("Helium", 101325, 4.2).chf, rel=1e-4)
    assert (limit.limited_by, limit.mechanism) == ("wall", "boiling crisis")


@pytest.mark.filterwarnings("ignore:.*taken to be that of a square")
def test_a_face_in_he_ii_has_the_limit_of_a_plate():
    net = between(HeatSource("source", power=0.1), Bath("bath", T=1.9), material=solid(100))
    flux = (HELIUM.conduction_to_lambda(1.9) * SPREADING / 0.005) ** (1 / 3)
    assert cn.critical_load(net, "source.power").value == approx(1e-4 * flux, rel=1e-4)


def test_liquid_nitrogen_behind_a_wall_boils_helium():
    net = between(Bath("warm", fluid="Nitrogen"), Bath("cold"), material=solid(0.1), thickness=5e-3)
    state = cn.steady(net)
    warm, cold = state["wall.T"]
    flux = 0.1 * (warm - cold) / 5e-3
    assert BoilingCurve("Helium", 101325, angle=90).wetted_flux(cold) == approx(flux, rel=1e-3)
    assert BoilingCurve("Nitrogen", 101325, angle=90).wetted_flux(warm) == approx(-flux, rel=1e-2)
    with pytest.raises(cn.LimitError, match=r"'wall'.*boiling crisis"):
        cn.steady(net.with_parameters({"wall.thickness": 5e-4}))


def test_a_wall_stores_heat_through_its_depth():
    """At first its heated face is that of an endless solid."""
    source = HeatSource("source", power=cn.Step(0.01))
    run = cn.simulate(between(source, Bath("bath", T=4.2), material=solid(0.1), thickness=5e-3), 0.01)
    rise = 2 * 100 * math.sqrt(0.01 / (math.pi * 0.1 * 2000))
    assert run["wall.T"][-1, 0] - 4.2 == approx(rise, rel=0.02)
    assert run.energy.error < 1e-6


def test_two_closed_volumes_end_at_one_temperature():
    warm, cold = Volume("warm", volume=1e-6, T_start=2.0), Volume("cold", volume=2e-6, T_start=1.7)
    run = cn.simulate(between(warm, cold, material=PERFECT), 60, rtol=1e-4, resolution=0.5)
    left = (HELIUM.heat_to_lambda(2.0) + 2 * HELIUM.heat_to_lambda(1.7)) / 3
    T = brentq(lambda T: HELIUM.heat_to_lambda(T) - left, 1.7, 2.0)
    assert [run["warm.T"][-1], run["cold.T"][-1]] == approx([T, T], abs=3e-4)


@pytest.mark.filterwarnings("ignore:.*taken to be that of a square")
def test_a_saturated_bath_behind_a_face_needs_a_depth():
    def limit(depth):
        bath = Bath("bath", T=1.9, saturated=True, depth=depth)
        return cn.critical_load(between(HeatSource("s", power=0.1), bath, material=PERFECT), "s.power")

    assert limit(0.1).mechanism == "boiling"
    with pytest.warns(cn.ValidityWarning, match="at face b.*any heat boils it"):
        assert limit(0.0).value == approx(0, abs=1e-6)


def tube(**changes):
    arguments = {"length": 10, "diameter": 0.053, "thickness": 1e-6, "T": 1.85, "wetted_fraction": 0.163}
    return ExchangerTube("tube", **arguments | changes)


def cooled(exchanger, **duct):
    helium = Duct("duct", **{"length": exchanger.length, "area": 6e-3, **duct})
    return cn.Network().connect(helium.wall, exchanger.wall)


def test_two_kapitza_faces_lie_in_series():
    """With h = 860 T^3 on each face, the conductance is (h/2) pi D f = 73.8 W/(m K)."""
    state = cn.steady(cooled(tube(surface=(215, 4)), heat_load=0.01))
    assert 0.01 / (state["duct.T"] - 1.85) == approx(73.8, rel=2e-3)
    assert state["tube.evaporated_flow"] == approx(0.1 / 23.2e3)


def test_the_tubes_metal_and_its_larger_outer_face_count():
    state = cn.steady(cooled(tube(thickness=2e-3, material=solid(5.0)), heat_load=2.0))
    wetted = math.pi * 0.163
    outer = kapitza_wall(2 / (wetted * 0.053), 1.85) + 2 * math.log(57 / 53) / (2 * wetted * 5.0)
    assert kapitza_flux(state["duct.T"], outer) == approx(2 / (wetted * 0.057), rel=1e-4)


def test_heat_at_one_end_leaves_as_from_an_endless_fin():
    """With q^3 = -k dT/dx and A dq/dx = -G (T - T0): G k (T - T0)^2 / 2 = A q^4 / 4 at the end."""
    net = cooled(tube(length=100, surface=(215, 4)), area=1e-4)
    net.connect(HeatSource("source", power=0.1), net["duct"].port_a)
    state = cn.steady(net)
    rise = math.sqrt(1e-4 * 1e3**4 / 2 / (73.8 * HELIUM.conductivity_function(1.85)))
    assert state["duct.T"][0] - 1.85 == approx(rise, rel=0.01)
    assert state["tube.heat"] == approx(0.1)


def test_a_tube_that_is_half_dry_takes_its_heat_in_the_wet_half():
    wetted = cn.Profile([0, 5, 5, 10], [0.163, 0.163, 0, 0])
    state = cn.steady(cooled(tube(wetted_fraction=wetted, surface=(215, 4)), heat_load=0.01))
    assert 0.02 / (state["duct.T"] - 1.85) == approx(73.8, rel=0.01)


def test_a_load_step_warms_the_duct_with_the_time_constant_of_its_helium():
    tau = 6e-3 * HELIUM.density(1.85) * HELIUM.specific_heat(1.85) / 73.8
    run = cn.simulate(cooled(tube(surface=(215, 4), cells=4), heat_load=cn.Step(0.1)), tau, rtol=1e-7)
    assert run["duct.T"][-1] - 1.85 == approx(0.1 / 73.8 * (1 - 1 / math.e), rel=0.01)
    assert run.energy.error < 1e-5


def test_fast_vapour_warns():
    with pytest.warns(cn.ValidityWarning, match="'tube'.*vapour leaves at 6"):
        cn.steady(cooled(tube(length=100), heat_load=1.6))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"T": 2.3}, "saturated He II"),
        ({"wetted_fraction": 1.5}, "at most 1"),
        ({"thickness": 0}, "positive"),
    ],
)
def test_a_bad_tube_is_refused_by_name(changes, cause):
    with pytest.raises(cn.ParameterError, match=f"'tube'.*{cause}"):
        tube(**changes)


def test_a_tube_in_he_i_is_refused():
    with pytest.raises(cn.ModelError, match="'tube' cannot serve in He I"):
        cn.steady(cn.Network().connect(tube().wall, Bath("bath", T=4.2)))


def test_both_survive_a_file_and_a_pickle(tmp_path):
    net = cooled(tube(), heat_load=0.1)
    wall = Wall("wall", area=1e-4, thickness=1e-3, material=solid(0.1))
    net.chain(net["duct"].port_b, wall, FixedTemperature("warm", T=10))
    cn.save(net, tmp_path / "net.json")
    states = [pickle.loads(pickle.dumps(cn.steady(each))) for each in (net, cn.load(tmp_path / "net.json"))]
    assert states[0]["tube.heat"] == states[1]["tube.heat"] == approx(1 + 1e-2 * (10 - 1.9), rel=0.01)
    assert np.diff(states[0]["wall.T"]) > 0


def test_a_dry_face_shares_its_temperature_with_a_mass():
    """Copper cools through a film of nitrogen and then by nucleate boiling, and gives up its enthalpy."""
    block = ThermalMass("block", mass=0.1, material="copper", T_start=120)
    skin = Wall("skin", area=0.01, thickness=1e-3, material="copper", T_start=120)
    with pytest.warns(cn.ValidityWarning, match="crossed"):
        run = cn.simulate(cn.Network().chain(block, skin, Bath("bath", fluid="nitrogen")), 300, rtol=1e-5)
    copper, T_bath = by_name("copper"), run["bath.port.T"][0]
    heat = (0.1 / copper.density + 1e-5) * quad(copper.heat_capacity, T_bath, 120)[0]
    assert run["skin.T"][0] == approx(120) and run["block.T"][-1] == approx(T_bath, abs=0.05)
    assert run.energy.removed == approx(heat, rel=2e-3)
