"""A user's classes on the hooks that commit 82df8a1 documents. Each override keeps its effect."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pytest
from pytest import approx

import cryonet as cn
from cryonet import Eq, Parameter, Variable, der
from cryonet.components import (
    Bath,
    Contact,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    ThermalConductor,
    ThermalMass,
)
from cryonet.language import Coolant, Curve, Input, Lookup, Replaceable, Setting, Submodel, Switch
from cryonet.media import Surface, WallLaw, wall_law_at


def on_sink(part):
    return cn.Network().chain(
        part, ThermalConductor("link", conductance=1.0), FixedTemperature("sink", T=4.0)
    )


class Chip(cn.Component):
    port = cn.HeatPort()
    heat_flux = cn.Load("W/m^2")
    T_max = Parameter("K", 9.0, positive=True)

    def equations(self):
        yield Eq(der(self.energy), self.port.Q + self.heat_flux)

    def margins(self):
        yield cn.Margin(1 - self.port.T / self.T_max, "overheating")

    def ranges(self):
        yield cn.Range(self.port.T, "its temperature", high=20.0, unit="K", why="the glue softens")

    def energy_terms(self):
        return cn.Energy(supplied=self.heat_flux, stored=self.energy)

    def solver_hints(self):
        yield cn.Hint(self.port.T, start=6.0, scale=1.0)

    def check_parameters(self):
        if self.T_max > 20:
            raise cn.ParameterError("T_max lies beyond the glue's range.")

    def stated_scatter(self, site):
        return {"the glue's law": 0.25}

    def review_result(self, read, site):
        yield from super().review_result(read, site)
        if 10 < np.max(read("port.T")) < 11:
            yield "the crystal ages"

    @cn.output("J")
    def energy(self):
        return 2 * self.port.T


def test_margins_and_stated_scatter():
    chf = cn.critical_heat_flux(on_sink(Chip("chip")))
    assert chf.value == approx(5.0) and chf.mechanism == "overheating"
    assert "25% for the glue's law" in str(chf)


def test_ranges():
    with pytest.raises(cn.LimitError, match="the glue softens"):
        cn.simulate(on_sink(Chip("chip", heat_flux=100.0)), 10)


def test_start_value_energy_terms_and_output():
    run = cn.simulate(on_sink(Chip("chip", heat_flux=1.0)), 2)
    assert run["chip.energy"][[0, -1]] == approx([12, 2 * (5 + np.exp(-1))], rel=1e-3)
    assert (run.energy.supplied, run.energy.stored) == approx((2, 2 * (np.exp(-1) - 1)), rel=1e-2)


def test_check_parameters():
    with pytest.raises(cn.ParameterError, match="beyond the glue"):
        Chip("chip").replace(T_max=30)


def test_review_result():
    with pytest.warns(cn.ValidityWarning, match="'chip'.* the crystal ages"):
        state = cn.steady(on_sink(Chip("chip", heat_flux=6.5, T_max=15)))
    assert any("the crystal ages" in note for note in state.notes)


def test_missing_limit():
    class Unlimited(Chip):
        def missing_limit(self, site):
            return "it is a dummy"

    with pytest.raises(cn.ModelError, match="it is a dummy"):
        cn.critical_heat_flux(on_sink(Unlimited("chip")))


def test_missing_parts():
    class Unglued(Chip):
        def missing_parts(self, site):
            yield self.port, ThermalConductor("glue", conductance=1.0)

    assert "ThermalConductor" in str(cn.critical_heat_flux(on_sink(Unglued("chip"))))


def test_has_direction():
    class OneWay(ThermalConductor):
        def has_direction(self):
            return True

    graph = nx.Graph()
    graph.add_edge("a", "b", component=OneWay("link", conductance=1.0))
    with pytest.warns(cn.ValidityWarning, match="direction"):
        cn.Network.from_graph(graph)


def test_a_guess_chooses_the_root_and_a_default_start_gives_way():
    class Roots(cn.Component):
        port = cn.HeatPort()
        root = Variable("")

        def equations(self):
            yield Eq(self.root**2, 4)
            yield Eq(der(self.port.T), self.port.Q)

        def solver_hints(self):
            yield cn.Hint(self.root, guess=-3.0)
            yield cn.Hint(self.port.T, default_start=7.0)

    net = on_sink(Roots("part"))
    assert cn.steady(net)["part.root"] == approx(-2)
    assert cn.simulate(net, 0.1)["part.port.T"][0] == approx(7)
    net.connect(net["part"], ThermalMass("mass", capacity=1.0, T_start=5.0))
    assert cn.simulate(net, 0.1)["part.port.T"][0] == approx(5)


def test_setup_supplies_settings_switches_lookups_inputs_and_submodels():
    class Leak(Submodel):
        conductance = Setting("W/K")

        def heat(self, T):
            return self.conductance * T

    class ColdHead(cn.Component):
        port = cn.HeatPort()
        lift, factor, is_on, bias, leak = Lookup(), Setting(""), Switch(), Input("W"), Replaceable()

        def setup(self, site):
            assert not site.transient and site.is_joined("port")
            return {
                "lift": Curve(np.array([0.0, 10.0]), np.array([0.0, 10.0])),
                "factor": site.resolution,
                "is_on": True,
                "bias": 0.5 * cn.Reading("sink.port.T"),
                "leak": Leak(conductance=3.0),
            }

        def equations(self):
            lift = self.factor * self.lift(self.port.T) if self.is_on else 0
            yield Eq(self.port.Q, lift + self.leak.heat(self.port.T) - self.bias)

    assert cn.steady(on_sink(ColdHead("head")), resolution=2)["head.port.T"] == approx(1.0)


def test_events():
    class Thermostat(cn.Component):
        port = cn.HeatPort()
        is_on = cn.Discrete(start=1)

        def equations(self):
            yield Eq(self.port.Q, -3 * self.is_on)

        def events(self):
            yield cn.When(self.port.T > 5.1, {self.is_on: 0})
            yield cn.When(self.port.T < 4.9, {self.is_on: 1})

    mass = ThermalMass("mass", capacity=2.0, T_start=4.0)
    run = cn.simulate(on_sink(mass).connect(mass, Thermostat("heater")), t_end=3)
    assert run["mass.T"].max() == approx(5.1, rel=1e-4)


def test_a_new_domain_and_a_part_with_waves():
    class Shaft(cn.Port):
        speed = cn.Potential("1/s")
        torque = cn.Flow("N*m")

    class Pendulum(cn.Component):
        shaft = Shaft()
        angle = Variable("", start=1.0)

        def equations(self):
            yield Eq(der(self.angle), self.shaft.speed)
            yield Eq(der(self.shaft.speed), self.shaft.torque - self.angle)

        def solver_hints(self):
            yield cn.Hint(self.shaft.speed, start=0)

        def has_waves(self):
            return not super().has_waves()

    run = cn.simulate(cn.Network().connect(Pendulum("a"), Pendulum("b")), np.pi)
    assert run["b.angle"][-1] == approx(-1, rel=0.01)


def test_a_subsystem_assembles_and_names_its_results():
    class Twin(cn.Subsystem):
        port_a = cn.HeatPort()
        port_b = cn.HeatPort()

        def assemble(self, net):
            for name in ("upper", "lower"):
                net.chain(self.port_a, ThermalConductor(name, conductance=1.0), self.port_b)

        def result_paths(self):
            return {"upper_heat": "upper.port_a.Q"}

    net = cn.Network().chain(HeatSource("load", power=4.0), Twin("twin"), FixedTemperature("sink", T=4.0))
    assert cn.steady(net.with_parameters({"twin.upper.conductance": 3.0}))["twin.upper_heat"] == approx(3)


class Fin(cn.Component):
    cells = cn.Dimension(40)
    grid = cn.Grid(cells)
    port = cn.HeatPort()
    wall = cn.HeatPort(grid)
    heat_load = cn.Load("W/m", along=grid)
    Q = Variable("W", grid.faces)

    def describe_port(self, port, site):
        return cn.PortRecord(mesh=cn.Mesh.even(1.0, site.met.get("cells", self.cells)))

    def setup(self, site):
        return self.grid.settings(site.shared_mesh())

    def equations(self):
        grid, T, Q = self.grid, self.wall.T, self.Q
        yield Eq(T[0], self.port.T)
        yield Eq(Q[0], self.port.Q)
        yield Eq(Q[-1], 0)
        yield Eq(Q[1:-1], -grid.gradient(T))
        yield Eq(grid.node_length * der(T), grid.drop(Q) + self.wall.Q + self.heat_load * grid.node_length)

    def energy_terms(self):
        length = self.grid.node_length
        return cn.Energy(supplied=self.heat_load * length, stored=length * self.wall.T)


def cooled(fin):
    net = cn.Network().connect(fin.port, FixedTemperature("root", T=5.0))
    return net.chain(fin.wall, Contact("glue", conductance=4.0), FixedTemperature("sink", T=4.0))


def test_describe_port_gives_the_mesh():
    state = cn.steady(cooled(Fin("fin")))
    assert state["fin.port.Q"] == approx(2 * np.tanh(2), rel=1e-3) and len(state["fin.wall.T"]) == 41


@pytest.mark.parametrize("study", [cn.steady, lambda net: cn.simulate(net, 10)], ids=["steady", "run"])
def test_review_mesh_leaves_its_findings_in_site_met(study):
    class CheckedFin(Fin):
        @cn.output("K", watched=True)
        def T(self):
            return self.wall.T

        def review_mesh(self, peak, site):
            return {"cells": 12} if peak("T").max() > 5.5 and not site.met else None

    assert np.shape(study(cooled(CheckedFin("fin", cells=4, heat_load=20.0)))["fin.wall.T"])[-1] == 13
    assert np.shape(study(cooled(CheckedFin("fin", cells=4)))["fin.wall.T"])[-1] == 5


def test_a_neighbour_reads_what_a_part_says_of_itself():
    class Pocket(cn.Component):
        port = cn.CoolantPort()

        def equations(self):
            yield Eq(self.port.Q, -1.0)

        def coolant_volume(self):
            return 2e-6

        def coolant_length(self):
            return 0.02

        def peak_heat(self):
            return 7.0

        def rest_temperature(self):
            return 1.7

    class Probe(cn.Component):
        port = cn.CoolantPort()
        facts = Setting("")

        def setup(self, site):
            (pocket,) = (record for record in site.records("port") if not record.is_reservoir)
            assert (pocket.volume, pocket.length, pocket.section) == approx((2e-6, 0.02, 1e-4))
            assert site.distance_to_heat("port") == 0 and site.coolant is site.coolant_at("port")
            return {"facts": site.peak_heat("port") + site.rest_temperature}

        def equations(self):
            yield Eq(self.port.Q, self.facts)

    net = cn.Network().connect(Pocket("pocket"), Probe("probe"), Bath("bath", T=1.8))
    assert cn.steady(net)["probe.port.Q"] == approx(8.7)


def test_a_wetted_part_takes_the_built_in_wall_law():
    class Plate(cn.Component):
        port = cn.CoolantPort()
        heat_flux = cn.Load("W/m^2")
        T = Variable("K")
        cooling = Replaceable(port="port")

        def setup(self, site):
            return {"cooling": wall_law_at(site, Surface(area=2e-4, sides=(0.02, 0.01)))}

        def equations(self):
            leaving = self.cooling.flux(self.T, self.port)
            yield Eq(10 * der(self.T), self.heat_flux - leaving)
            yield from self.cooling.equations(self.T, leaving, self.port)

        def margins(self):
            return self.cooling.margins(self.T, self.port)

    own, built_in = (
        cn.critical_heat_flux(cn.Network().chain(part, Bath("bath", T=1.8))).value
        for part in (Plate("plate"), HeatedSurface("plate", length=0.02, width=0.01))
    )
    assert own == approx(built_in, rel=0.01)


T, H = np.array([10.0, 19.9, 20.0, 20.1, 20.2, 40.0]), np.array([0.0, 0.99, 1.0, 11.0, 11.01, 12.99]) * 1e6
CURVES = {("T", "H"): Curve(H, T), ("H", "T"): Curve(T, H)}


class WaxWall(WallLaw):
    def flux(self, T_wall, port):
        return 1e4 * (T_wall - port.T)

    def margins(self, T_wall, port):
        yield cn.Margin(1 - port.H / 11e6, "all has melted")


@dataclass(frozen=True)
class Wax(Coolant):
    views = {"H": "J/m^3"}  # noqa: RUF012
    T_max: float = 40.0

    def __str__(self):
        return "wax"

    def unknown(self, is_steady):
        return "H"

    def conversion(self, wanted, given, is_steady):
        return CURVES[wanted, given]

    def scale(self, view):
        return 1e6 if view == "H" else None

    def temperature_at_rest(self):
        return 20.0

    def temperature_range(self, is_steady):
        return 10.0, self.T_max

    def merged_with(self, other):
        return Wax(min(self.T_max, other.T_max))

    def wall_law(self, surface, site):
        return WaxWall()


class WaxBlock(cn.Component):
    port = cn.CoolantPort()
    T_max = Parameter("K", 40.0, positive=True)

    def supplied_coolant(self):
        return Wax(self.T_max)

    def equations(self):
        yield Eq(1e-6 * der(self.port.H), self.port.Q)

    def energy_terms(self):
        return cn.Energy(stored=1e-6 * self.port.H)

    def solver_hints(self):
        yield cn.Hint(self.port.T, start=20.0)


def heated(*blocks):
    return cn.Network().connect(HeatedSurface("heater", length=0.01, width=0.01, heat_flux=1e4), *blocks)


def test_a_coolant_gives_its_views_and_its_wall_law():
    run = cn.simulate(heated(WaxBlock("block")), 15, stop_at_limit=True)
    assert run.limit_time == approx(10.0, rel=1e-3) and run.mechanism == "all has melted"


def test_merged_coolants_keep_the_narrower_range():
    with pytest.raises(cn.LimitError, match="25"):
        cn.simulate(heated(WaxBlock("a"), WaxBlock("b", T_max=25.0)), 22)


def test_a_coolant_limits_newtons_step_and_reviews_itself():
    steps = []

    class Oil(Wax):
        def limited_step(self, unknown, target):
            steps.append(target)
            return np.minimum(target, unknown + 5e6)

        def review(self):
            yield "the oil is old"

    class Sump(cn.Component):
        port = cn.CoolantPort()

        def supplied_coolant(self):
            return Oil()

        def equations(self):
            yield Eq(self.port.Q, self.port.T - 25)

    with pytest.warns(cn.ValidityWarning, match="the oil is old"):
        state = cn.steady(cn.Network().connect(HeatSource("load", power=5.0), Sump("sump")))
    assert state["sump.port.T"] == approx(30) and steps


def test_a_wall_law_has_variables_ranges_and_reviews():
    class Fouled(WallLaw):
        drop = Variable("K")

        def flux(self, T_wall, port):
            return 1e4 * (T_wall - self.drop - port.T)

        def equations(self, T_wall, flux, port):
            yield from super().equations(T_wall, flux, port)
            yield Eq(self.drop, 2e-4 * flux)

        def ranges(self, T_wall, port):
            yield cn.Range(T_wall, "its wall", high=30.0, unit="K", why="the scale flakes off")

        def review(self, read):
            yield "the wall is fouled"

    class Hard(Wax):
        def wall_law(self, surface, site):
            return Fouled()

    class Reservoir(cn.Component):
        port = cn.CoolantPort()

        def supplied_coolant(self):
            return Hard()

        def equations(self):
            yield Eq(self.port.T, 15.0)

    net = heated(Reservoir("bath"))
    with pytest.warns(cn.ValidityWarning, match="the wall is fouled"):
        assert cn.steady(net)["heater.T_wall"] == approx(18)
    with pytest.raises(cn.LimitError, match="the scale flakes off"):
        cn.steady(net.with_parameters({"heater.heat_flux": 1e5}))


def test_a_record_makes_a_bath_serve_a_heater_as_the_built_in_one_does():
    class OwnBath(cn.Component):
        port = cn.CoolantPort()

        def supplied_coolant(self):
            return Bath("bath", T=1.8).supplied_coolant()

        def describe_port(self, port, site):
            return cn.PortRecord(is_reservoir=True)

        def equations(self):
            yield Eq(self.port.T, 1.8)

    heater, duct = HeatedSurface("heater", length=0.01, width=0.04), Duct("duct", length=0.1, area=4e-4)
    for parts in ([heater], [heater, duct]):
        own, built_in = (
            cn.critical_heat_flux(cn.Network().chain(*parts, bath)).value
            for bath in (OwnBath("bath"), Bath("bath", T=1.8))
        )
        assert own == approx(built_in, rel=1e-4)
