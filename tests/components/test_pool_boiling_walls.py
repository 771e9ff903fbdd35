"""Heated plates and wires in He I and hydrogen baths."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.constants import atm, g
from scipy.integrate import quad

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedDuct, HeatedSurface, HeatedWire, Mouth, Volume
from cryonet.correlations import pool_boiling as pool
from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.fluids.cryogen import Cryogen

pytestmark = pytest.mark.filterwarnings("error::cryonet.ValidityWarning")
BATHS = [
    {"fluid": "Helium", "p": atm},
    {"fluid": "Helium", "p": 1.5e5, "T": 3.5},
    {"fluid": "ParaHydrogen", "p": atm},
    {"fluid": "Hydrogen", "p": 7e5, "T": 24.0},
]


def plate(**options):
    return HeatedSurface("wall", length=0.02, width=0.03, **options)


def wire(**options):
    return HeatedWire("wall", diameter=2e-4, length=0.1, **options)


def immersed(wall, **bath):
    return cn.Network().chain(wall, Bath("bath", **bath))


def subcooling(bath):
    return Cryogen(bath["fluid"]).saturation(bath["p"]).T - bath["T"] if "T" in bath else 0.0


@pytest.mark.parametrize("bath", BATHS)
@pytest.mark.parametrize(("wall", "angle"), [(plate(), 0), (plate(angle=135), 135), (wire(), 0)])
def test_the_chf_is_that_of_the_correlations(bath, wall, angle):
    chf = cn.critical_heat_flux(immersed(wall, **bath))
    expected = pool.pool_chf(bath["fluid"], bath["p"], angle=angle, subcooling=subcooling(bath))
    assert (chf.value, chf.limited_by, chf.mechanism) == (approx(expected), "wall", "boiling crisis")
    assert chf.state["bath.port.Q"] == approx(expected * wall.heated_area())


def test_depth_subcools_a_saturated_bath():
    hydrogen = Cryogen("ParaHydrogen")
    surface = hydrogen.saturation(atm)
    p = atm + surface.rho_l * g * 5
    chf = cn.critical_heat_flux(immersed(plate(), fluid="ParaHydrogen", depth=5))
    assert chf.value == approx(pool.pool_chf(hydrogen, p, subcooling=hydrogen.saturation(p).T - surface.T))


@pytest.mark.parametrize(("wall", "diameter"), [(plate, None), (wire, 2e-4)])
def test_a_small_flux_convects_and_a_large_one_boils(wall, diameter):
    T_sat, T_bath = Cryogen("Helium").saturation(atm).T, 4.1
    low, high = (cn.steady(immersed(wall(heat_flux=q), T=T_bath))["wall.T_wall"] for q in (5, 5e3))
    h = pool.natural_convection_coefficient("Helium", atm, (T_bath + T_sat) / 2, low - T_bath, diameter)
    assert low < T_sat
    assert h * (low - T_bath) == approx(5, rel=1e-3)
    assert pool.nucleate_flux("Helium", atm, high - T_sat) == approx(5e3, rel=1e-3)


@pytest.mark.parametrize(
    ("fluid", "wall", "shape"),
    [
        ("Helium", plate(angle=60, heat_capacity=1), {"angle": 60}),
        ("Helium", plate(angle=60), {"angle": 60}),
        ("ParaHydrogen", wire(heat_capacity=1), {"diameter": 2e-4}),
    ],
)
def test_a_slow_cycle_leaves_at_the_chf_and_returns_at_the_minimum_film_flux(fluid, wall, shape):
    chf, minimum = pool.pool_chf(fluid, atm, angle=shape.get("angle", 0)), pool.minimum_film_flux(fluid, atm)
    between = (chf + minimum) / 2
    up, down = [between, 0.99 * chf, 1.01 * chf], [between, 1.02 * minimum, 0.98 * minimum]
    peak = 1.2 * chf
    times = [100 * q / peak for q in up] + [200 - 100 * q / peak for q in down]
    net = immersed(wall.replace(heat_flux=cn.Table([0, 100, 200], [0, peak, 0])), fluid=fluid)
    with pytest.warns(cn.ValidityWarning, match="crossed its limit"):
        run = cn.simulate(net, 200, t_eval=times)
    superheat, flux = run["wall.T_wall"] - Cryogen(fluid).saturation(atm).T, np.array(up + down)
    wetted, film = [0, 1, 5], [2, 3, 4]
    assert pool.nucleate_flux(fluid, atm, superheat[wetted]) == approx(flux[wetted], rel=0.01)
    h = pool.film_coefficient(fluid, atm, superheat[film], **shape)
    assert h * superheat[film] == approx(flux[film], rel=0.01)
    assert run.limit_time == approx(100 * chf / peak, rel=1e-3)
    assert run.energy.error < 1e-6


def test_the_chf_and_the_film_are_finite_and_continuous_at_every_angle():
    angles = np.union1d(np.linspace(0, 180, 37), [1e-6, 90 - 1e-6, 90 + 1e-6, 180 - 1e-6])
    net, bath = cn.Network(), Bath("bath")
    for i, angle in enumerate(angles):
        net.connect(HeatedSurface(f"wall {i}", length=0.02, width=0.02, angle=angle, heat_flux=1e3), bath)
    state = cn.steady(net)
    chf = np.array([1e3 / (1 - state.margins[f"wall {i}"]) for i in range(angles.size)])
    with pytest.warns(cn.ValidityWarning, match="crossed its limit"):
        run = cn.simulate(net.with_parameters({f"{c.name}.heat_flux": 1e4 for c in net if c is not bath}), 1)
    film = np.array([run[f"wall {i}.T_wall"][-1] for i in range(angles.size)])
    is_tiny_step = np.diff(angles) < 1e-5
    for values in (chf, film):
        assert np.isfinite(values).all()
        assert np.abs(np.diff(np.log(values)))[is_tiny_step].max() < 1e-5
    assert (np.diff(chf) < 1e-6).all()
    assert chf[-1] / chf[0] == approx(math.sqrt(10 / 190))
    assert angles[film.argmin()] == approx(90)


@pytest.mark.parametrize("bath", BATHS)
@pytest.mark.parametrize("factor", [1.05, 3])
def test_the_lifetime_is_the_time_to_heat_the_wall_to_the_crisis(bath, factor):
    curve, capacity = BoilingCurve(bath["fluid"], bath["p"], bath.get("T"), angle=90), 20.0
    flux = factor * curve.chf
    expected = quad(lambda T: capacity / (flux - curve.wetted_flux(T)), curve.T_bath, curve.T_chf)[0]
    life = cn.lifetime(immersed(plate(angle=90, heat_capacity=capacity), **bath), flux, rtol=1e-7)
    assert (life.value, life.mechanism) == (approx(expected, rel=1e-4), "boiling crisis")


def test_the_lifetime_at_its_extremes():
    """Far above the CHF, the wall keeps all its heat."""
    superheat = (pool.zuber_chf("Helium", atm) / pool.nucleate_coefficient("Helium", atm)) ** 0.4
    net = immersed(plate(heat_capacity=20))
    assert cn.lifetime(net, 1e7).value == approx(20 * superheat / 1e7, rel=1e-3)
    assert cn.lifetime(net, 6e3).value == math.inf
    assert cn.lifetime(immersed(plate()), 7e3).value == 0


@pytest.mark.parametrize("wall", [HeatedSurface("wall", length=0.01, width=0.04), wire()])
def test_from_he_ii_to_he_i_only_the_bath_changes(wall):
    superfluid = immersed(wall.replace(heat_capacity=5), T=1.9)
    normal = superfluid.with_parameters({"bath.T": 4.2})
    before, after = cn.critical_heat_flux(superfluid), cn.critical_heat_flux(normal)
    assert (before.mechanism, after.mechanism) == ("lambda transition", "boiling crisis")
    assert before.value > 10 * after.value
    assert 0 < cn.lifetime(normal, 2 * after.value).value < math.inf


@pytest.mark.parametrize(
    "part",
    [
        Duct("part", length=0.1, area=1e-4),
        HeatedDuct("part", length=0.01, width=0.01, gap=0.01),
        Mouth("part", width=0.01, gap=0.01),
        Volume("part", volume=1e-4),
    ],
)
def test_a_he_ii_component_says_that_it_cannot_serve(part):
    net = cn.Network().connect(plate(), getattr(part, next(iter(part.ports))), Bath("bath", T=4.2))
    with pytest.raises(cn.ModelError, match=f"{type(part).__name__} 'part' cannot serve in He I at 4.2 K"):
        cn.critical_heat_flux(net)


@pytest.mark.parametrize(
    ("bath", "cause"), [({"T": 4.5, "p": 3e5}, "critical pressure"), ({"T": 4.5}, "is vapour")]
)
def test_a_bath_that_cannot_boil_is_refused(bath, cause):
    with pytest.raises(cn.ModelError, match=f"'wall' cannot serve.*{cause}"):
        cn.critical_heat_flux(immersed(plate(), **bath))


def test_a_steady_load_past_the_crisis_is_refused():
    with pytest.raises(cn.LimitError, match=r"boiling crisis.*6118 W/m2"):
        cn.steady(immersed(plate(heat_flux=7e3)))


def test_a_bath_near_the_critical_point_warns_once_with_the_range():
    with pytest.warns(cn.ValidityWarning, match=r"range 0 to 0\.9") as caught:
        life = cn.lifetime(immersed(plate(heat_capacity=10), p=2.2e5), 2e4)
    assert len(caught) == len(life.notes) == 1
