"""Heaters in vessels, in a user's own coolants, and with transient cooling; and layers of solid."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatedWire,
    ThermalConductor,
    Volume,
)
from cryonet.correlations import SPREADING, BoilingCurve, shiotsu_short_lifetime
from cryonet.fluids import HeliumII
from cryonet.language import Coolant, PortRecord, Replaceable, Setting
from cryonet.materials import Material
from cryonet.media import CoolantPort, Layer, SolidLayer, Superfluid, TransientCooling, WallLaw, solid_tables

HELIUM = HeliumII()
PLATE_LENGTH = 0.02 * 0.01 / 0.03 / SPREADING
PLATE_CHF = (HELIUM.conduction_to_lambda(1.8) / PLATE_LENGTH) ** (1 / 3)


def plate(name="heater", **options):
    return HeatedSurface(name, length=0.02, width=0.01, **options)


def in_bath(heater, **bath):
    return cn.Network().chain(heater, Bath("bath", **bath))


def in_vessel(volume, conductance=1e7):
    link = ThermalConductor("link", conductance=conductance)
    return cn.Network().chain(plate(), Volume("vessel", volume=volume), link, FixedTemperature("sink", T=1.8))


def test_a_large_volume_is_a_bath_to_a_small_heater():
    assert cn.critical_heat_flux(in_vessel(0.1, conductance=200)).value == approx(73.1e3, rel=1e-3)
    assert cn.critical_heat_flux(in_vessel(0.1)).value == approx(PLATE_CHF, rel=1e-4)


def test_the_limit_rises_without_a_jump_as_the_vessel_shrinks():
    volumes = np.geomspace(1e-3, 1e-11, 33)
    chf = np.array([cn.critical_heat_flux(in_vessel(volume, conductance=200)).value for volume in volumes])
    assert (np.diff(chf) > -1e-6).all() and (chf[1:] / chf[:-1]).max() < 1.2
    assert chf[-1] == approx(200 * (HELIUM.T_lambda - 1.8) / 2e-4, rel=1e-3)


@pytest.mark.parametrize("heater", [plate(), HeatedWire("heater", diameter=5e-4, length=0.05)])
def test_a_lifetime_in_a_litre_is_that_in_a_bath(heater):
    flux = 1.5 * cn.critical_heat_flux(in_bath(heater, T=1.8)).value
    closed = cn.Network().chain(heater, Volume("vessel", volume=1e-3, T_start=1.8))
    assert cn.lifetime(closed, flux).value == approx(
        cn.lifetime(in_bath(heater, T=1.8), flux).value, rel=2e-3
    )


@pytest.mark.parametrize("count", [1, 3])
def test_heaters_in_a_closed_vessel_find_its_helium_and_no_more(count):
    vessel = Volume("vessel", volume=2e-6, T_start=1.8)
    net = cn.Network().connect(vessel, *(plate(f"heater {i}", heat_flux=100) for i in range(count)))
    T = cn.simulate(net, 5, resolution=0.5)["vessel.T"][-1]
    stored = 2e-6 * (HELIUM.heat_to_lambda(1.8) - HELIUM.heat_to_lambda(T))
    assert stored == approx(count * 2e-4 * 100 * 5, rel=1e-3)


class OwnBath(cn.Component):
    port = CoolantPort()

    def equations(self):
        yield cn.Eq(self.port.T, 1.8)

    def supplied_coolant(self):
        return Superfluid(HELIUM, 1.8, 1.8)


def test_a_heater_knows_a_users_bath_by_its_record():
    assert cn.critical_heat_flux(cn.Network().chain(plate(), OwnBath("own"))).value == approx(PLATE_CHF)


class Quadratic(WallLaw):
    factor = Setting()

    def flux(self, T_wall, port):
        return self.factor * (T_wall - port.T) * (1 + T_wall - port.T)

    def margins(self, T_wall, port):
        yield cn.Margin(1 - (T_wall - port.T) / 9, "scorching")


@dataclass(frozen=True)
class Oil(Coolant):
    has_law: bool = True

    def __str__(self):
        return "oil"

    def temperature_at_rest(self):
        return 300.0

    def wall_law(self, surface, site):
        return Quadratic(factor=10.0) if self.has_law else None


class OilBath(cn.Component):
    port = CoolantPort()
    has_law = cn.Option(True)

    def equations(self):
        yield cn.Eq(self.port.T, 300)

    def supplied_coolant(self):
        return Oil(self.has_law)

    def describe_port(self, port, site):
        return PortRecord(is_reservoir=True)


def test_a_heater_follows_the_law_of_a_users_coolant():
    net = cn.Network().chain(plate(heat_flux=200), OilBath("oil"))
    assert cn.steady(net)["heater.T_wall"] == approx(304)
    chf = cn.critical_heat_flux(net)
    assert (chf.value, chf.mechanism) == (approx(900), "scorching")
    slow = net.with_parameters({"heater.heat_capacity": 50.0, "heater.heat_flux": 0.0})
    assert cn.lifetime(slow, 1e7).value == approx(50 * 9 / 1e7, rel=1e-3)


def test_a_coolant_without_a_law_is_refused():
    with pytest.raises(cn.ModelError, match="'heater' cannot serve in oil"):
        cn.steady(cn.Network().chain(plate(), OilBath("oil", has_law=False)))


@pytest.mark.parametrize(("flux", "time"), [(1e4, 7.47e-3), (2e4, 1.290e-3), (1e5, 46.9e-6), (6e3, math.inf)])
def test_he_i_takes_off_when_its_diffusion_layer_has_evaporated(flux, time):
    life = cn.lifetime(in_bath(plate(transient_cooling=True)), flux)
    assert life.value == approx(time, rel=5e-3)


@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_he_i_passes_from_kapitzas_law_to_the_steady_curve_and_back_from_a_film():
    load = cn.Table([0, 1e-6, 20, 20, 21, 21, 22, 22], [0, 5e3, 5e3, 2e4, 2e4, 4e3, 4e3, 1e3])
    times = [2e-5, 19, 20.9, 21.9, 30]
    run = cn.simulate(in_bath(plate(transient_cooling=True, heat_flux=load)), 30, t_eval=times)
    curve, T = BoilingCurve("Helium", 101325), run["heater.T_wall"]
    assert 200 * (T[0] ** 4 - curve.T_bath**4) == approx(5e3, rel=0.01)
    assert curve.wetted_flux(T[[1, 4]]) == approx([5e3, 1e3], rel=1e-3)
    assert curve.film_flux(T[[2, 3]]) == approx([2e4, 4e3], rel=1e-3)
    assert (np.sign(run["heater.margin"]) == [1, 1, -1, -1, 1]).all() and run.energy.error < 1e-5


def test_transient_cooling_leaves_a_steady_state_as_it_is():
    nets = [in_bath(plate(heat_flux=3e3, transient_cooling=option)) for option in (False, True)]
    plain, fast = (cn.simulate(net, 5)["heater.T_wall"][-1] for net in nets)
    assert fast == approx(cn.steady(nets[0])["heater.T_wall"], rel=1e-3) == plain


@pytest.mark.parametrize("flux", [1e5, 3e5, 1e6])
def test_he_ii_lasts_for_the_longer_of_shiotsus_two_times(flux):
    plain, fast = (cn.lifetime(in_bath(plate(transient_cooling=on), T=1.8), flux) for on in (False, True))
    assert fast.value == approx(max(plain.value, shiotsu_short_lifetime(flux, 1.8)), rel=0.02)
    assert fast.energy.error < 1e-4


def test_the_short_time_branch_adds_no_helium_to_a_closed_vessel():
    net = cn.Network().chain(plate(transient_cooling=True), Volume("vessel", volume=4e-9, T_start=1.8))
    assert 0.9 < cn.lifetime(net, 5e5).value * 2e-4 * 5e5 / (4e-9 * HELIUM.heat_to_lambda(1.8)) < 1


def test_users_set_the_constants_and_they_survive_a_file(tmp_path):
    constants = TransientCooling(kapitza=(2.0, 4), take_off=2e4)
    cn.save(in_bath(plate(transient_cooling=constants), fluid="Hydrogen"), tmp_path / "net.json")
    chf = BoilingCurve("Hydrogen", 101325).chf
    assert cn.lifetime(cn.load(tmp_path / "net.json"), 2 * chf).value == approx(4e8 / (3 * chf**2), rel=1e-3)


@pytest.mark.parametrize(
    "others", [[Bath("bath", fluid="Nitrogen")], [Duct("duct", length=0.1, area=2e-4), Bath("bath", T=1.8)]]
)
def test_transient_cooling_says_where_it_has_no_effect(others):
    net = cn.Network().chain(plate(transient_cooling=True, heat_flux=cn.Step(1e3)), *others)
    with pytest.warns(cn.ValidityWarning, match="transient_cooling has no effect"):
        cn.simulate(net, 1e-3)


@pytest.mark.parametrize("value", ["yes", 1.5])
def test_a_bad_option_is_refused(value):
    with pytest.raises(cn.ParameterError, match="'heater': transient_cooling"):
        plate(transient_cooling=value)


def test_a_layer_that_was_built_for_a_smaller_load_is_built_again():
    class Understated(cn.Step):
        def bounds(self):
            return 0.0, 1.0

    honest, surprised = (
        cn.simulate(in_bath(plate(heat_flux=step(3e5)), T=1.8), 1e-4, rtol=1e-4)
        for step in (cn.Step, Understated)
    )
    assert surprised["heater.layer"].shape[1] == honest["heater.layer"].shape[1]
    assert surprised.limit_time == approx(honest.limit_time, rel=1e-3)


def test_a_wall_far_past_its_limit_stops_the_run():
    with pytest.raises(cn.LimitError, match=r"'heater'.*wall temperature"):
        cn.simulate(in_bath(plate(heat_flux=cn.Step(1e7), heat_capacity=10)), 1)


@pytest.mark.parametrize("seed", range(20))
def test_any_cells_keep_a_layers_resistance_and_its_helium(seed):
    length, room, first = 10 ** np.random.default_rng(seed).uniform([-4, -7, -8], [-1, 1, -4])
    layer = Layer.spreading_into(length, room)
    for lengths, volumes in (
        layer.cells(first, 0.1),
        layer.few_cells(first, 5.5),
        layer.few_cells(first, 2, 4),
    ):
        assert lengths.sum() == approx(length) and volumes.sum() == approx(min(room, 899 * length))
        assert lengths.min() > 0 and volumes.min() >= 0 and volumes[:-1].min() > 0


GLUE = Material("glue", 1000, specific_heat=2.0, conductivity=0.1)


class Coated(cn.Component):
    """A flux into the outer face of a coat on a body at 4 K."""

    heat_flux = cn.Load("W/m^2")
    radius = cn.Parameter("m", None)
    coat = Replaceable()

    def equations(self):
        yield from self.coat.equations(4.0, -self.heat_flux)

    def solver_hints(self):
        return self.coat.hints()

    def energy_terms(self):
        removed = -self.coat.flux_in(4.0)
        return cn.Energy(supplied=self.heat_flux, removed=removed, stored=self.coat.stored_energy())

    def setup(self, site):
        tables = solid_tables(GLUE, T_rest=4.0)
        return {"coat": SolidLayer.of(tables, 1e-3, 5.0, radius=self.radius, resolution=site.resolution)}

    @cn.output("K")
    def T(self):
        return self.coat.T_outer()


def test_a_round_coat_resists_as_a_tube():
    state = cn.steady(cn.Network().add(Coated("coat", heat_flux=100, radius=5e-4)))
    assert state["coat.T"] - 4 == approx(100 * 1.5e-3 * math.log(3) / 0.1)


def test_a_coat_stores_heat_through_its_depth():
    """The series solution for a slab, which converges as the square of the cells."""
    times, n = np.array([1e-4, 1e-3, 1e-2]), np.arange(1, 4000, 2)[:, None]
    exact = 1 - (8 / (n * np.pi) ** 2 * np.exp(-((n * np.pi / 2e-3) ** 2) * 5e-5 * times)).sum(axis=0)
    net, errors = cn.Network().add(Coated("coat", heat_flux=cn.Step(100))), []
    for resolution in (1, 2):
        run = cn.simulate(net, 1e-2, t_eval=times, resolution=resolution, rtol=1e-7)
        errors.append(np.abs((run["coat.T"] - 4) / exact - 1).max())
    assert errors[0] < 0.02 and errors[1] < errors[0] / 2.5 and run.energy.error < 1e-6
