"""Users' own domains, readings, profiles, submodels and grids."""

import copy
import math

import numpy as np
import pytest
import sympy
from pytest import approx

import cryonet as cn
from cryonet import Component, Eq, HeatPort, Parameter, Variable, der
from cryonet.components import FixedTemperature, HeatSource, ThermalConductor, ThermalMass
from cryonet.language import Replaceable, Setting, Submodel, time


class Shaft(cn.Port):
    w = cn.Potential("1/s")
    torque = cn.Flow("N*m")


class Flywheel(Component):
    shaft = Shaft()
    inertia = Parameter("kg*m^2", positive=True)
    w_start = Parameter("1/s", None, positive=True)

    def equations(self):
        yield Eq(self.inertia * der(self.shaft.w), self.shaft.torque)

    def energy_terms(self):
        return cn.Energy(stored=self.inertia * self.shaft.w**2 / 2)

    def solver_hints(self):
        yield cn.Hint(self.shaft.w, start=self.w_start)


class Gear(Component):
    shaft_a, shaft_b = Shaft(), Shaft()

    def equations(self):
        yield Eq(self.shaft_a.w, 3 * self.shaft_b.w)
        yield Eq(3 * self.shaft_a.torque + self.shaft_b.torque, 0)


class Brake(Component):
    shaft = Shaft()

    def equations(self):
        yield Eq(self.shaft.torque, 11 * self.shaft.w)


def test_a_new_domain_with_a_constraint_between_its_states():
    slow = Flywheel("slow", inertia=2)
    net = (
        cn.Network()
        .chain(Flywheel("fast", inertia=1, w_start=30), Gear("gear"), slow)
        .connect(slow, Brake("b"))
    )
    run = cn.simulate(net, 1)
    assert run["slow.shaft.w"][[0, -1]] == approx([10, 10 / math.e], rel=1e-4)
    assert run.energy.absorbed == approx(550 * (1 - math.e**-2), rel=1e-4)


def test_different_domains_cannot_be_joined():
    with pytest.raises(cn.ModelError, match=r"Shaft.*heat|heat.*Shaft"):
        cn.Network().connect(Brake("brake"), FixedTemperature("sink", T=4))


class Conduction(Submodel):
    k = Setting("W*m/K")

    def flow(self, gradient):
        return -self.k * gradient


class CubicConduction(Conduction):
    def flow(self, gradient):
        return -self.k * gradient * (1 + gradient**2)


class Rod(Component):
    """Held at x = 0, and closed at x = 1 m."""

    cells = cn.Dimension(40)
    grid = cn.Grid(cells)
    port, wall = HeatPort(), HeatPort(grid, optional=True)
    heat_load = cn.Load("W/m", along=grid)
    model = cn.Option(Conduction, structural=False)
    law = Replaceable()
    T, Q = Variable("K", grid), Variable("W", grid.faces)

    def describe_port(self, port, site):
        return cn.PortRecord(mesh=cn.Mesh.even(1.0, self.cells))

    def setup(self, site):
        return self.grid.settings(site.shared_mesh()) | {"law": self.model(k=2.0)}

    def equations(self):
        grid = self.grid
        yield Eq(self.T[0], self.port.T)
        yield Eq(self.Q[0], self.port.Q)
        yield Eq(self.Q[-1], 0)
        yield Eq(self.Q[1:-1], self.law.flow(grid.gradient(self.T)))
        yield Eq(0, grid.drop(self.Q) + self.heat_load * grid.node_length)

    def energy_terms(self):
        return cn.Energy(supplied=self.heat_load * self.grid.node_length)

    @cn.output("K")
    def mean_rise(self):
        return self.grid.integral(self.T) - self.port.T


def held(rod, *others):
    return cn.Network(*others).connect(rod.port, FixedTemperature("sink", T=4))


def test_a_grid_gives_the_parabola():
    state = cn.steady(held(Rod("rod", heat_load=4)))
    x = state["rod.x"]
    assert state["rod.T"] == approx(4 + 2 * x - x**2) and state["rod.mean_rise"] == approx(2 / 3, rel=1e-3)


def test_a_submodel_is_exchanged():
    load = cn.Profile([0, 0.999, 0.999, 1], [0, 0, 4000, 4000])
    tips = [
        cn.steady(held(Rod("rod", heat_load=load, model=m)))["rod.T"][-1]
        for m in (Conduction, CubicConduction)
    ]
    assert tips == approx([6, 5])


def test_a_profile_keeps_its_total_on_any_mesh_and_follows_its_signal():
    load = cn.Profile([0, 0.31, 0.31, 0.57, 0.57, 1], [0, 0, 1, 1, 0, 0]) * cn.Ramp(100, duration=2) + 1
    for cells in (3, 17):
        run = cn.simulate(held(Rod("rod", heat_load=load, cells=cells)), 2, t_eval=[1, 2])
        assert -run["rod.port.Q"] == approx([14, 27]) and run["rod.heat_load"].shape == (2, cells + 1)


def test_a_profile_that_overhangs_is_warned_of():
    with pytest.warns(cn.ValidityWarning, match=r"Rod 'rod' is 1 m long.*0 to 10 m"):
        cn.steady(held(Rod("rod", heat_load=cn.Profile([0, 10], [1, 1]))))


@pytest.mark.parametrize(
    ("path", "expected"), [("rod.T[-1]", 5), ("rod.port.Q", -4), ("rod.mean_rise", 0.6665625), ("sink.T", 4)]
)
def test_a_reading_follows_any_result(path, expected):
    follower = FixedTemperature("follower", T=20 + 2 * cn.Reading(path))
    assert cn.steady(held(Rod("rod", heat_load=4), follower))["follower.T"] == approx(20 + 2 * expected)


def test_a_reading_closes_a_loop_and_multiplies_a_profile():
    load = 4 + cn.Profile([0, 1], [1, 1]) * (cn.Reading("rod.T[-1]") - 4)
    assert cn.steady(held(Rod("rod", heat_load=load)))["rod.T"][-1] == approx(4 + 4 / 3)


@pytest.mark.parametrize(
    ("path", "message"),
    [("rod.T", "choose one entry"), ("rod.mean", "Did you mean 'mean_rise'"), ("road.T", "'rod'")],
)
def test_a_bad_reading_says_what_is_wrong(path, message):
    with pytest.raises(cn.CryonetError, match=message):
        cn.steady(held(Rod("rod", heat_load=cn.Reading(path))))


def test_a_rate_and_a_variable_named_like_it_are_two_things():
    class Twins(Component):
        x, x_rate = Variable(start=1), Variable()

        def equations(self):
            yield Eq(der(self.x), 2 * self.x_rate - self.x)
            yield Eq(self.x_rate, 1)

    assert cn.simulate(cn.Network(Twins("twins")), 1)["twins.x"][-1] == approx(2 - 1 / math.e, rel=1e-5)


def test_equations_may_read_the_time():
    class Wave(Component):
        x = Variable(start=0)

        def equations(self):
            yield Eq(der(self.x), sympy.cos(time))

    assert cn.simulate(cn.Network(Wave("wave")), 2)["wave.x"][-1] == approx(math.sin(2), rel=1e-4)


SETTINGS = {"conductance": 1.0}


def test_a_changed_global_or_method_changes_the_result():
    class Link(ThermalConductor):
        def equations(self):
            yield Eq(self.port_a.Q, SETTINGS["conductance"] * (self.port_a.T - self.port_b.T))
            yield Eq(self.port_a.Q + self.port_b.Q, 0)

    net = cn.Network().chain(
        HeatSource("load", power=1), Link("link", conductance=4), FixedTemperature("sink", T=4)
    )
    found = []
    for conductance in (1.0, 2.0):
        SETTINGS["conductance"] = conductance
        found.append(cn.steady(net)["load.port.T"])
    Link.equations = ThermalConductor.equations
    assert [*found, cn.steady(net)["load.port.T"]] == approx([5, 4.5, 4.25])


def test_a_copy_of_a_network_is_its_own():
    net = cn.Network(ThermalMass("mass", capacity=1))
    copy.copy(net)["mass"].capacity = 2
    assert net["mass"].capacity == 1


def test_a_numpy_truth_value_is_an_option():
    class Flag(Component):
        is_up = cn.Option(False, choices=(False, True))

    assert Flag("flag", is_up=np.True_).is_up is True


def test_a_condition_that_python_has_already_decided_is_refused():
    class Careless(Component):
        is_on = cn.Discrete()

        def events(self):
            yield cn.When(self.is_on == 1, {self.is_on: 0})

    with pytest.raises(cn.ModelError, match=r"Careless.*`is_on > 0.5`"):
        cn.simulate(cn.Network(Careless("careless")), 1)
