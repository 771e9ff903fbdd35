import math
import warnings

import numpy as np
import pytest
from circuits import AREA, Chip, Pellet, Strap, duct, heater, immersed, konishi, plain, side_heated
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatedWire,
    ThermalConductor,
    ThermalMass,
)
from cryonet.fluids import HeliumII

LAYOUTS = {
    "duct": plain,
    "orifice": konishi,
    "plate": lambda: immersed(heater()),
    "wire": lambda: immersed(HeatedWire("heater", diameter=2e-4, length=0.05)),
    "side": lambda: side_heated(0.003),
}
QUICK = {("duct", 1.01), ("orifice", 3), ("plate", 1.1), ("wire", 3e6), ("side", 3)}


def endless(flux):
    """The computed lifetime of an endless duct at 1.8 K, which goes exactly as the flux to the power -4."""
    return 0.1856 * (5e4 / flux) ** 4


@pytest.mark.parametrize(
    ("layout", "load"),
    [
        pytest.param(layout, load, marks=[] if (layout, load) in QUICK else [pytest.mark.slow])
        for layout in LAYOUTS
        for load in (1.01, 1.1, 3, 3e6)
    ],
)
def test_the_default_mesh_is_within_a_percent_of_a_fine_one(layout, load):
    """A small `load` is a multiple of the CHF, and a large one a flux."""
    net = LAYOUTS[layout]()
    flux = load * cn.critical_heat_flux(net).value if load < 10 else load
    assert cn.lifetime(net, flux).value == approx(cn.lifetime(net, flux, resolution=4).value, rel=0.01)


def test_the_mesh_converges_at_second_order():
    a, b, c = (cn.lifetime(plain(), 5e4, resolution=r, rtol=1e-7).value for r in (0.25, 0.5, 1))
    assert math.log2((a - b) / (b - c)) == approx(2, abs=0.3)


@pytest.mark.parametrize(("layout", "flux"), [("plate", 1e6), ("wire", 5e6), ("side", 1e6), ("duct", 3e6)])
def test_at_short_times_every_wall_sees_an_endless_duct(layout, flux):
    life = cn.lifetime(LAYOUTS[layout](), flux)
    assert life.value == approx(endless(flux), rel=0.03)
    assert life.limited_by == "heater"
    assert "1.2 ms" in " ".join(life.notes)


def test_lifetime_is_infinite_up_to_the_chf_and_grows_toward_it():
    chf = cn.critical_heat_flux(plain()).value
    lives = [cn.lifetime(plain(), share * chf).value for share in (0, 0.999, 1.0001, 1.001, 1.01)]
    assert math.inf == lives[0] == lives[1] > lives[2] > lives[3] > lives[4] > 0


def test_the_history_of_a_safe_step_settles_in_the_steady_state():
    life = cn.lifetime(plain(), 3e4)
    assert life.limited_by is None
    assert life.history["heater.port.T"][-1] == approx(cn.steady(plain(3e4))["heater.port.T"], abs=1e-3)


def test_the_history_ends_at_the_limit_and_the_report_shows_shiotsu():
    life = cn.lifetime(konishi(), 3e4)
    assert life.history.t[-1] == approx(life.value)
    assert life.history["heater.port.T"][[0, -1]] == approx([1.8, HeliumII().T_lambda], abs=1e-6)
    assert life.energy.supplied == approx(3e4 * AREA * life.value)
    assert all(word in str(life) for word in ("Shiotsu", "heater", "lambda transition", "15%"))


def test_the_heaters_own_load_is_ignored_and_another_heaters_is_kept():
    assert cn.lifetime(plain(2e4), 1e5).value == approx(cn.lifetime(plain(), 1e5).value)
    net = plain()
    net.connect(heater("other", heat_flux=2.5e4), net["heater"])
    life = cn.lifetime(net, 5e4, of="heater")
    assert life.history["heater.port.T"][0] == approx(cn.steady(plain(2.5e4))["heater.port.T"], abs=1e-8)
    assert 0 < life.value < cn.lifetime(plain(), 7.5e4).value


def test_a_signal_as_the_flux():
    step = cn.lifetime(plain(), 1e5).value
    assert cn.lifetime(plain(), cn.Step(1e5, start=2.0)).value - 2 == approx(step, rel=1e-3)
    assert cn.lifetime(plain(), cn.Pulse(1e5, start=0, duration=0.9 * step)).value == math.inf
    rising = cn.lifetime(plain(), cn.Exponential(1e3, tau=1.0))
    assert 1e3 * math.exp(rising.value) > rising.critical_heat_flux


def test_a_users_lumped_heater():
    chip, link = Chip("chip", area=1e-3, capacity=2.0, T_max=9.0), ThermalConductor("link", conductance=0.5)
    life = cn.lifetime(cn.Network().chain(chip, link, FixedTemperature("sink", T=4.0)), 1e4, rtol=1e-7)
    assert (life.value, life.mechanism) == (approx(-4 * math.log(1 - 5 / 20), rel=1e-4), "overheating")


@pytest.mark.parametrize("share", [1.02, 2])
def test_weak_users_components_on_the_limiting_node_change_little(share):
    net, flux = plain(), share * cn.critical_heat_flux(plain()).value
    net.chain(net["heater"], Strap("strap", slope=1e-4), net["bath"])
    net.connect(net["heater"], Pellet("pellet", capacity=1e-5, conductance=0.01))
    life = cn.lifetime(net, flux)
    assert life.value == approx(cn.lifetime(plain(), flux).value, rel=0.01)
    assert life.energy.error < 1e-4


def test_a_solid_capacity_on_a_helium_node_takes_its_share():
    net = plain()
    life = cn.lifetime(net.connect(net["heater"], ThermalMass("mass", capacity=1.0)), 1e5)
    assert life.value > (HeliumII().T_lambda - 1.8) / (1e5 * AREA)
    assert life.energy.error < 1e-4


def test_a_duct_in_pieces_or_reversed_is_the_same_duct():
    pieces = cn.Network().chain(
        heater(), duct("a", 1e-4), duct("b", 0.01), duct("c", 0.0899), Bath("z", T=1.8)
    )
    turned = cn.Network().chain(Bath("bath", T=1.8), duct(), heater())
    lives = np.array([cn.lifetime(net, 8e4).value for net in (pieces, turned)])
    assert lives == approx(cn.lifetime(plain(), 8e4).value, rel=3e-3)


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts that it ends")
def test_a_heater_of_another_area_puts_in_its_own_power():
    small = HeatedSurface("heater", length=0.001, width=0.04)
    net = cn.Network().chain(small, duct(), Bath("bath", T=1.8))
    assert cn.lifetime(net, 1e6).value == approx(0.01160, rel=0.03)


@pytest.mark.parametrize(("width", "is_narrow"), [(0.002, True), (0.04, False)])
def test_a_wire_at_the_end_of_a_duct_warns_if_cutting_the_duct_would_change_its_lifetime(width, is_narrow):
    def lifetime(*lengths):
        ducts = [Duct(f"duct {i}", length=length, width=width, gap=width) for i, length in enumerate(lengths)]
        net = cn.Network().chain(HeatedWire("wire", length=0.02, diameter=1e-4), *ducts, Bath("bath", T=1.8))
        with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
            return cn.lifetime(net, 2 * cn.critical_heat_flux(net).value)

    whole, cut = lifetime(0.1), lifetime(0.05, 0.05)
    assert (cut.value != approx(whole.value, rel=0.01)) == is_narrow
    assert any("Join it to a Volume" in note for note in whole.notes) == is_narrow


def test_saturated_baths():
    life = cn.lifetime(plain(T=None, p=1640.0, depth=0.2), 5e4)
    assert life.mechanism == "boiling"
    assert life.history["heater.margin"][-1] == approx(0, abs=1e-8)
    with pytest.warns(cn.ValidityWarning, match="depth"):
        assert cn.lifetime(plain(T=None, p=1640.0), 5e4).value == approx(0, abs=1e-9)


@pytest.mark.parametrize("flux", [-1.0, math.nan, math.inf, "3e4"])
def test_bad_fluxes(flux):
    with pytest.raises(cn.ParameterError, match="heat_flux"):
        cn.lifetime(plain(), flux)


@pytest.mark.filterwarnings("ignore:.*smaller than the ducts that it ends")
def test_a_heater_between_two_baths_starts_from_their_steady_flow():
    net = cn.Network().chain(Bath("warm", T=2.1), duct("a"), heater(), duct("b"), Bath("cold", T=1.8))
    life, T = cn.lifetime(net, 3e5), cn.steady(net)["heater.port.T"]
    assert life.history["heater.port.T"][0] == approx(T, abs=1e-6)
    # So brief a step sees two endless ducts, which the flow through them hardly disturbs.
    assert life.value == approx(cn.lifetime(plain(T=T), 1.5e5).value, rel=0.1)


def test_a_step_sets_out_from_its_initial_flux():
    step = cn.Step(3e4, initial=5e3)
    run = cn.simulate(konishi(heat_flux=step), 1.0, start="steady", stop_at_limit=True)
    assert cn.lifetime(konishi(), step).value == approx(run.limit_time, rel=1e-3)
    assert run.limit_time < 0.9 * cn.lifetime(konishi(), 3e4).value
