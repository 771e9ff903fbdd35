"""How a run begins: start values, initial equations, and the study's T_start."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from seeding import seeds

import cryonet as cn
from cryonet import Component, Discrete, Eq, HeatPort, Hint, Parameter, Variable, der
from cryonet.components import (
    Bar,
    Bath,
    Breaker,
    Conductor,
    Diode,
    Duct,
    FixedTemperature,
    HeatedDuct,
    HeatedSurface,
    HeatedWire,
    HeatSource,
    Inductor,
    Mouth,
    PowerSupply,
    Resistor,
    ThermalConductor,
    ThermalMass,
    Volume,
    Wall,
)
from cryonet.fluids import HeliumII
from cryonet.language import Dimension
from cryonet.materials import by_name


def chain(*parts):
    return cn.Network().chain(*parts)


def heat_in_helium(T_cold, T_warm):
    """In J/m^3."""
    return HeliumII().heat_to_lambda(T_cold) - HeliumII().heat_to_lambda(T_warm)


def heat_in_solid(material, T_cold, T_warm):
    """In J/m^3."""
    solid = by_name(material)
    return solid.density * quad(lambda T: float(solid.specific_heat(T)), T_cold, T_warm, limit=200)[0]


class Lag(Component):
    """dy/dt = target - y, which begins at a given rate."""

    target = Parameter()
    first_rate = Parameter(signal=False)
    y = Variable(start=100)

    def equations(self):
        yield Eq(der(self.y), self.target - self.y)

    def initial_equations(self):
        yield Eq(der(self.y), self.first_rate)


class Block(Component):
    """A heat capacity of 1 J/K that takes no T_start."""

    port = HeatPort()

    def equations(self):
        yield Eq(der(self.port.T), self.port.Q)

    def energy_terms(self):
        return cn.Energy(stored=self.port.T)


class TestInitialEquations:
    def test_they_replace_the_start_value(self):
        run = cn.simulate(cn.Network(Lag("lag", target=5, first_rate=2)), 1)
        assert run["lag.y"][[0, -1]] == approx([3, 5 - 2 / math.e], rel=1e-5)

    def test_a_steady_start_and_a_steady_study_leave_them_out(self):
        net = cn.Network(Lag("lag", target=5, first_rate=2))
        assert cn.simulate(net, 1, start="steady")["lag.y"][0] == approx(5)
        assert cn.steady(net)["lag.y"] == approx(5)

    def test_a_part_may_rest_between_the_start_values_of_its_neighbours(self):
        class Resting(Block):
            def initial_equations(self):
                yield Eq(der(self.port.T), 0)

        links = ThermalConductor("a", conductance=1), ThermalConductor("b", conductance=3)
        warm, sink = ThermalMass("warm", capacity=1, T_start=20), FixedTemperature("sink", T=4)
        run = cn.simulate(chain(warm, links[0], Resting("block"), links[1], sink), 1)
        assert (run["warm.T"][0], run["block.port.T"][0]) == approx((20, 8))

    def test_they_may_be_nonlinear_and_over_arrays(self):
        class Row(Component):
            count = Dimension()
            y = Variable(shape=count, guess=1)

            def equations(self):
                yield Eq(der(self.y), -self.y)

            def initial_equations(self):
                yield Eq(self.y[0] ** 2, 4)
                yield Eq(self.y[1:], 3 * self.y[:-1])

        assert cn.simulate(cn.Network(Row("row", count=3)), 1)["row.y"][0] == approx([2, 6, 18])

    def test_a_coil_in_series_with_another_begins_steady(self):
        class Coil(Inductor):
            def initial_equations(self):
                yield Eq(der(self.pin_a.i), 0)

        class Battery(Resistor):
            def law(self, v, i):
                yield Eq(v, self.resistance * i - 6)

        parts = Battery("cell", resistance=2), Coil("a", inductance=1), Inductor("b", inductance=2)
        run = cn.simulate(chain(*parts).connect(parts[-1].pin_b, parts[0].pin_a), 1)
        assert run["b.current"] == approx(3)

    def test_they_find_a_discrete_that_has_no_start(self):
        class Memory(Block):
            first = Discrete("K", start=None)

            def initial_equations(self):
                yield Eq(self.first, self.port.T)

        parts = HeatSource("heater", power=2), Memory("block"), ThermalConductor("link", conductance=1)
        net = chain(*parts, FixedTemperature("sink", T=4))
        for start in ("rest", "steady"):
            run = cn.simulate(net, 1, start=start)
            assert run["block.first"] == approx(run["block.port.T"][0])

    def test_too_many_are_refused(self):
        class Twice(Lag):
            def initial_equations(self):
                yield from (Eq(self.y, 1), Eq(der(self.y), 0))

        with pytest.raises(cn.ModelError, match=r"initial equations of Twice 'lag' over-determine"):
            cn.simulate(cn.Network(Twice("lag", target=5, first_rate=0)), 1)

    def test_one_without_a_solution_is_named(self):
        class Unreal(Lag):
            def initial_equations(self):
                yield Eq(self.y**2, -1)

        with pytest.raises(cn.SolverError, match="initial equations of Unreal 'lag'"):
            cn.simulate(cn.Network(Unreal("lag", target=5, first_rate=0)), 1)

    def test_they_may_not_overrule_the_start_value_of_another_part(self):
        class Cold(Block):
            def initial_equations(self):
                yield Eq(self.port.T, 4)

        with pytest.raises(cn.ModelError, match=r"'mass' is to start at 20, but Cold 'block' holds"):
            cn.simulate(chain(Cold("block"), ThermalMass("mass", capacity=1, T_start=20)), 1)


class TestOneStartTemperatureForAll:
    def test_it_is_for_each_part_that_has_none(self):
        net = chain(
            ThermalMass("own", capacity=1, T_start=50),
            ThermalMass("beside", capacity=1),
            Bar("bar", length=0.1, area=1e-4, material="steel"),
            ThermalConductor("a", conductance=1),
            Block("block"),
            ThermalConductor("b", conductance=1),
            ThermalMass("held", capacity=1),
            FixedTemperature("sink", T=4),
        )
        run = cn.simulate(net, 1e-3, T_start=295)
        assert [run[f"{name}.port.T"][0] for name in ("own", "beside", "block", "held")] == [50, 50, 295, 4]
        assert run["bar.T"][0, 1:] == approx(295)
        assert net["bar"].T_start is None

    def test_a_wall_begins_warm_but_its_bath_does_not(self):
        plate = HeatedSurface("plate", length=0.04, width=0.01, heat_capacity=100)
        massless = HeatedWire("wire", diameter=1e-4, length=0.01)
        run = cn.simulate(chain(plate, massless, Bath("bath", T=1.8)), 1e-3, T_start=2.0)
        assert run["plate.T_wall"][0] == approx(2.0)
        assert (run["plate.T_coolant"][0], run["wire.T_wall"][0]) == approx((1.8, 1.8))

    @pytest.mark.parametrize("T_start", [6.0, 40.0])
    def test_a_cooled_conductor_and_its_insulation(self, T_start):
        sizes = {"length": 0.02, "diameter": 1e-3, "copper_ratio": 2, "insulation_thickness": 1e-5}
        wire = Conductor("wire", **sizes, field=1, current=0, heat_transfer_coefficient=500, cells=2)
        net = chain(wire, Bath("bath"))
        run = cn.simulate(net, 30, T_start=T_start)
        assert (run["wire.T"][0], run["wire.T_surface"][0]) == (approx(T_start), approx(T_start))
        assert run["wire.T"][-1] == approx(4.222, abs=0.01)

    def test_a_dry_conductor_that_begins_normal_gives_no_warning(self):
        wire = Conductor(
            "wire", length=0.02, diameter=1e-3, copper_ratio=2, field=1, current=cn.Step(1), wetted_fraction=0
        )
        net = cn.Network().connect(wire.end_a, FixedTemperature("sink", T=4.2).port)
        run = cn.simulate(net, 10, T_start=30)
        assert run.limited_by == "wire"
        assert (run["wire.T"][0], run["wire.T"][-1]) == (approx(30), approx(4.2, rel=1e-3))

    def test_a_run_goes_on_without_it(self):
        wire = Conductor(
            "wire", length=0.1, diameter=1e-3, copper_ratio=2, field=1, current=0, wetted_fraction=0
        )
        net = chain(Volume("can", volume=1e-4), HeatSource("heater", power=1))
        net.connect(wire.end_a, FixedTemperature("sink", T=1.8).port)
        first = cn.simulate(net, 1e-3, T_start=2.0)
        second = cn.simulate(net, 2e-3, start=first)
        for path in ("can.T", "wire.T"):
            assert np.max(second[path][0]) == approx(np.max(first[path][-1]), rel=1e-4)

    def test_lifetime_takes_it(self):
        net = chain(Volume("can", volume=1e-4), HeatSource("heater", power=4))
        assert cn.lifetime(net, T_start=2.0).value == approx(1e-4 * HeliumII().heat_to_lambda(2.0) / 4, 1e-3)

    @pytest.mark.parametrize(
        "options", [{"T_start": -1}, {"T_start": "warm"}, {"T_start": 9, "start": "steady"}]
    )
    def test_bad_values(self, options):
        with pytest.raises(cn.ParameterError, match="T_start"):
            cn.simulate(chain(ThermalMass("mass", capacity=1), FixedTemperature("sink", T=4)), 1, **options)


class TestBorrowedStorage:
    @pytest.mark.parametrize("heat_flux", [1e4, None])
    def test_a_heater_in_a_warm_volume_lasts_no_longer_than_its_enthalpy(self, heat_flux):
        plate = HeatedSurface("plate", length=0.04, width=0.01, heat_flux=1e4)
        closed = plate, Volume("can", volume=1e-4, T_start=2.1)
        cooled = chain(*closed, Duct("duct", length=1, diameter=1e-3), Bath("bath", T=1.8))
        expected = cn.lifetime(chain(*closed), heat_flux).value
        assert expected < 1e-4 * HeliumII().heat_to_lambda(2.1) / 4
        assert cn.lifetime(cooled, heat_flux).value == approx(expected, rel=0.01)

    def test_a_warm_volume_gives_all_its_heat_through_a_wall(self):
        wall = Wall("wall", area=1, thickness=1e-3, material="copper")
        run = cn.simulate(chain(Volume("can", volume=0.2, T_start=2.1), wall, Bath("bath", T=1.8)), 1e4)
        assert run.energy.removed == approx(0.2 * heat_in_helium(1.8, 2.1), rel=1e-3)

    def test_a_heated_duct_begins_warm_across_its_gap(self):
        duct = HeatedDuct("duct", length=0.1, width=0.04, gap=0.02, T_start=2.1)
        run = cn.simulate(chain(duct, Bath("bath", T=1.8)), 100)
        assert run.energy.removed == approx(8e-5 * heat_in_helium(1.8, 2.1), rel=1e-3)

    def test_a_warm_duct_does_not_warm_the_volume_at_its_end(self):
        duct = Duct("duct", length=1, area=3e-4, T_start=2.1)
        run = cn.simulate(chain(Volume("can", volume=1e-3), duct, Bath("bath", T=1.8)), 1e4)
        assert run.energy.removed == approx(3e-4 * heat_in_helium(1.8, 2.1), rel=1e-3)

    def test_a_mouth_holds_the_helium_that_it_opens_into(self):
        parts = Volume("can", volume=1e-3, T_start=2.0), Mouth("mouth", diameter=0.01)
        run = cn.simulate(chain(*parts, Duct("duct", length=1, diameter=0.01), Bath("bath", T=1.8)), 1e-3)
        assert run["mouth.T"][0, :20] == approx(2.0, rel=1e-4)  # Its throat meets the cold duct.


class TestCheckedStarts:
    @staticmethod
    def magnets():
        supply, breaker = PowerSupply("supply", setpoint=3264), Breaker("breaker", is_open=0)
        coils = [Inductor(f"coil{i}", inductance=0.1) for i in range(3)]
        net = chain(supply, breaker, *coils).connect(coils[-1].pin_b, supply.pin_a)
        for coil in coils:
            net.chain(coil.pin_a, Diode(f"{coil.name} diode", forward_voltage=6), coil.pin_b)
        return net

    def test_magnets_with_bypass_diodes_carry_the_current_of_their_supply(self):
        run = cn.simulate(self.magnets(), 0.01)
        assert [run[f"coil{i}.current"][0] for i in range(3)] == approx([3264] * 3)

    @pytest.mark.parametrize("start", ["rest", "steady"])
    def test_they_do_so_too_if_nothing_cools_them(self, start):
        net, dump = self.magnets(), Resistor("dump", resistance=1)
        net.chain(net["coil0"].pin_a, dump, net["coil2"].pin_b)
        net.connect(dump.heat_port, ThermalMass("mass", capacity=1, T_start=4))
        assert cn.simulate(net, 0.01, start=start)["coil1.current"][0] == approx(3264)

    def test_a_current_that_no_steady_state_gives_is_reported(self):
        net = self.magnets()
        net.chain(net["coil0"].pin_a, Inductor("twin", inductance=0.1), net["coil0"].pin_b)
        with pytest.warns(cn.ValidityWarning, match="'coil0'.*no single steady state.*i_start"):
            cn.simulate(net, 0.01)

    def test_a_start_temperature_without_effect_is_reported(self):
        bars = [
            Bar(name, length=1, area=1e-4, material="steel", T_start=T) for name, T in (("a", 20), ("b", 90))
        ]
        with pytest.warns(cn.ValidityWarning, match="Bar 'b': its start temperature has no effect"):
            cn.simulate(cn.Network().connect(bars[0].wall, bars[1].wall), 1)

    def test_a_start_temperature_of_what_stores_nothing_is_reported(self):
        class Probe(Component):
            port = HeatPort()

            def equations(self):
                yield Eq(self.port.Q, 0)

            def solver_hints(self):
                yield Hint(self.port.T, start=9)

        net = chain(Probe("probe"), ThermalConductor("link", conductance=1), FixedTemperature("sink", T=4))
        with pytest.warns(cn.ValidityWarning, match="Probe 'probe': its start temperature has no effect"):
            cn.simulate(net, 1)

    def test_a_wall_that_stores_no_heat_has_no_start(self):
        with pytest.raises(cn.ParameterError, match="heat_capacity"):
            HeatedWire("wire", diameter=1e-4, length=0.01, T_start=20)


@pytest.mark.parametrize("seed", seeds(20, quick=range(3)))
def test_warm_helium_gives_up_its_enthalpy(seed):
    rng = np.random.default_rng(seed)
    T_bath, T_can, T_duct = rng.uniform(1.7, 1.85), *rng.uniform(1.9, 2.12, 2)
    can = Volume("can", volume=10 ** rng.uniform(-4, -2), T_start=T_can)
    duct = Duct("duct", length=rng.uniform(0.2, 2), diameter=rng.uniform(0.005, 0.03), T_start=T_duct)
    plate = HeatedSurface("plate", length=0.04, width=0.01)
    wire = HeatedWire("wire", diameter=2e-4, length=rng.uniform(0.01, 1))
    net = chain(*[plate, wire][: 1 + seed % 2], can, duct, Bath("bath", T=T_bath))
    expected = can.volume * heat_in_helium(T_bath, T_can) + duct.coolant_volume() * heat_in_helium(
        T_bath, T_duct
    )
    assert cn.simulate(net, 1e6).energy.removed == approx(expected, rel=3e-3)


@pytest.mark.parametrize("seed", seeds(20, quick=range(3)))
def test_warm_solids_give_up_their_enthalpy(seed):
    rng = np.random.default_rng(seed)
    T_sink, T_all, T_own = rng.uniform(10, 40), *rng.uniform(50, 290, 2)
    material = str(rng.choice(["copper", "steel"]))
    mass = ThermalMass("mass", mass=rng.uniform(0.01, 1), material="copper", T_start=T_own)
    bar = Bar("bar", length=rng.uniform(0.05, 0.5), area=10 ** rng.uniform(-4, -3), material=material)
    links = [ThermalConductor(name, conductance=1) for name in "ab"][: seed % 3]
    net = chain(mass, *links[:1], bar, *links[1:], FixedTemperature("sink", T=T_sink))
    expected = mass.mass / by_name("copper").density * heat_in_solid("copper", T_sink, T_own)
    expected += bar.length * bar.area * heat_in_solid(material, T_sink, T_all)
    assert cn.simulate(net, 1e8, T_start=T_all).energy.removed == approx(expected, rel=3e-3)
