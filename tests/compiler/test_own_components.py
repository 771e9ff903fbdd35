"""Components as users write them, and the mistakes that they make."""

import math

import numpy as np
import pytest
import sympy
from circuits import Pellet, plain
from pytest import approx

import cryonet as cn
from cryonet import Component, Dimension, Energy, Eq, HeatPort, Hint, Parameter, Variable, der, output, total
from cryonet.components import FixedTemperature, HeatSource, ThermalConductor, ThermalMass
from cryonet.language import Curve, Lookup


def held(component, T=4.0):
    return cn.Network().chain(component, FixedTemperature("sink", T=T))


def test_an_inner_state_with_an_implicit_equation():
    """With sinh Q = G dT and C dT/dt = -Q, the time is C/G times the integral of cosh(Q)/Q."""
    net = held(Pellet("pellet", capacity=2.0, conductance=0.5), cn.Step(14.0, initial=4.0))
    run = cn.simulate(net, 8, t_eval=[0, 1, 4, 8])
    Q = run["pellet.port.Q"]
    assert Q[0] == approx(math.asinh(5))
    assert [4 * float(sympy.Chi(Q[0]) - sympy.Chi(q)) for q in Q] == approx(run.t, abs=1e-3)
    assert run.energy.absorbed == approx(2 * (run["pellet.T"][-1] - 4), rel=1e-4)


def test_a_users_state_starts_and_ends_with_the_helium_that_it_sits_in():
    net = plain(3e4)
    run = cn.simulate(net.connect(net["heater"], Pellet("pellet", capacity=0.1, conductance=1.0)), 30)
    assert run["pellet.T"][[0, -1]] == approx([1.8, cn.steady(net)["heater.port.T"]], abs=1e-4)


@pytest.mark.parametrize("as_rate_of_energy", [False, True])
def test_a_capacity_that_depends_on_the_state(as_rate_of_energy):
    class Crystal(Component):
        port = HeatPort()
        beta = Parameter("J/K^4")

        def equations(self):
            T = self.port.T
            yield Eq(
                der(self.beta * T**4 / 4) if as_rate_of_energy else self.beta * T**3 * der(T), self.port.Q
            )

    parts = (
        Crystal("crystal", beta=0.01),
        HeatSource("q", power=5.0),
        ThermalMass("m", capacity=0.1, T_start=2.0),
    )
    run = cn.simulate(cn.Network().connect(*parts), 100)
    T = run["crystal.port.T"]
    assert approx(5 * run.t, rel=1e-4, abs=1e-4) == 0.01 * (T**4 - 16) / 4 + 0.1 * (T - 2)


def test_an_algebraic_loop():
    class Loop(Component):
        port = HeatPort()
        u = Variable()
        v = Variable()

        def equations(self):
            yield Eq(self.u + sympy.exp(self.v), self.port.T)
            yield Eq(self.v**3 + self.v, self.u)
            yield Eq(self.port.Q, self.u * self.v)

    net = held(Loop("loop"), cn.Ramp(2 + math.e, start=0, duration=1, initial=1.0))
    assert cn.steady(net)["loop.port.Q"] == approx(2)
    assert cn.simulate(net, 1)["loop.v"][[0, -1]] == approx([0, 1], abs=1e-8)


def test_an_oscillator_of_inner_variables():
    class Swing(Component):
        x = Variable(start=1.0)
        v = Variable(start=0.0)

        def equations(self):
            yield Eq(der(self.x), self.v)
            yield Eq(der(self.v), -self.x)

    run = cn.simulate(cn.Network(Swing("swing")), 6)
    assert run["swing.x"] == approx(np.cos(run.t), abs=1e-4)


class Fin(Component):
    """A rod, heated evenly and closed at its far end."""

    port = HeatPort()
    cells = Dimension(10)
    power = cn.Load("W")
    resistance = Parameter("K/W")
    T = Variable("K", cells)
    Q = Variable("W", cells + 1)
    T_mean = Variable("K")

    def equations(self):
        T, Q, step = self.T, self.Q, self.resistance / self.cells
        yield Eq(Q[0], self.port.Q)
        yield Eq(Q[0] * step / 2, self.port.T - T[0])
        yield Eq(Q[1:-1] * step, T[:-1] - T[1:])
        yield Eq(Q[-1], 0)
        yield Eq(der(T) / self.cells, Q[:-1] - Q[1:] + self.power / self.cells)
        yield Eq(self.T_mean, total(T) / self.cells)

    def energy_terms(self):
        return Energy(supplied=self.power, stored=self.T / self.cells)

    @output("K")
    def T_tip(self):
        return self.T[-1]


def test_instances_with_different_numbers_of_cells_and_their_totals():
    fins = [Fin(f"fin{n}", cells=n, power=3.0, resistance=2.0) for n in (1, 5, 40)]
    net = cn.Network().connect(*fins, FixedTemperature("sink", T=4.0))
    state, run = cn.steady(net), cn.simulate(net, 20)
    for fin in fins:
        assert state[f"{fin.name}.T_tip"] == approx(7)
        assert state[f"{fin.name}.T_mean"] == approx(6 + 1 / fin.cells**2)
        assert run[f"{fin.name}.T"][-1] == approx(state[f"{fin.name}.T"], rel=1e-4)
    assert run.energy.error < 1e-4


def test_a_start_from_a_parameter_and_a_parameter_as_a_signal():
    class Lag(Component):
        T_start = Parameter("K")
        target = Parameter("K")
        T = Variable("K")

        def equations(self):
            yield Eq(der(self.T), self.target - self.T)

        def solver_hints(self):
            yield Hint(self.T, start=self.T_start)

    run = cn.simulate(cn.Network(Lag("lag", T_start=9.0, target=cn.Step(5.0))), 2)
    assert run["lag.T"] == approx(5 + 4 * np.exp(-run.t), rel=1e-4)


def test_a_lookup():
    class Tabulated(Component):
        port = HeatPort()
        loss = Lookup()

        def setup(self, site):
            T = np.linspace(1, 20, 30)
            return {"loss": Curve(T, T**3, 3 * T**2)}

        def equations(self):
            yield Eq(self.port.Q, self.loss(self.port.T))

    assert cn.steady(cn.Network().connect(Tabulated("t"), HeatSource("q", power=343)))["t.port.T"] == approx(
        7
    )


def one_port(equations):
    return type("Own", (Component,), {"port": HeatPort(), "x": Variable(), "equations": equations})("own")


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        (lambda s: [Eq(s.port.Q, 0)], "'own'.*under-determined"),
        (lambda s: [Eq(s.port.Q, 0), Eq(s.x, 1), Eq(s.x**2, 1)], "'own'.*over-determined"),
        (lambda s: [Eq(s.port.Q, 0), Eq(s.port.Q, s.port.T)], "'own'"),
        (lambda s: [Eq(s.port.Q, 0), s.x == 1], "Own.*no equation"),
        (lambda s: [Eq(s.port.Q, 0), Eq(s.x, math.exp(s.port.T))], "Own.*sympy"),
        (lambda s: [Eq(s.port.Q, 0), Eq(s.x, 1 if s.port.T > 2 else 0)], "Own.*Piecewise"),
        (lambda s: [Eq(s.port.Q, 0), Eq(s.x, sympy.Symbol("t"))], "Own.*symbol t"),
        (lambda s: [Eq(s.port.Q, 0), Eq(s.x, sympy.Function("f")(s.port.T))], "Own"),
        (lambda s: [Eq(s.port.Q, 0), Eq(der(der(s.x)), 1)], "Own.*rate"),
    ],
)
def test_mistakes_in_equations_name_the_component(equations, message):
    with pytest.raises(cn.ModelError, match=message):
        cn.steady(held(one_port(equations)))


@pytest.mark.parametrize("study", [cn.steady, lambda net: cn.simulate(net, 1)])
@pytest.mark.parametrize(
    "second",
    [lambda s: Eq(s.x**2, -s.port.T), lambda s: Eq(s.x, sympy.log(-s.port.T))],
    ids=["no root", "NaN"],
)
def test_equations_without_a_solution_raise(study, second):
    with pytest.raises(cn.SolverError, match="own"):
        study(held(one_port(lambda s: [Eq(s.port.Q, 0), second(s)])))


def test_a_margin_that_is_nan_is_not_taken_for_safe():
    class Odd(ThermalMass):
        def margins(self):
            yield cn.Margin(sympy.sqrt(5 - self.port.T), "too warm")

    net = cn.Network().chain(
        Odd("odd", capacity=1), ThermalConductor("g", conductance=1), FixedTemperature("t", T=4)
    )
    with pytest.raises(cn.CryonetError, match="odd"):
        cn.steady(net.connect(net["odd"], HeatSource("q", power=9)))
