"""`Discrete` and `When`, in runs and in steady states, against closed forms."""

import math
import pickle

import numpy as np
import pytest
import sympy
from circuits import Chip
from pytest import approx

import cryonet as cn
from cryonet.components import FixedTemperature, HeatSource, ThermalConductor, ThermalMass


class Thermostat(cn.Component):
    port = cn.HeatPort()
    low = cn.Parameter("K", 4.9)
    high = cn.Parameter("K", 5.1)
    power = cn.Parameter("W", 3.0)
    is_on = cn.Discrete(start=1)
    switches = cn.Discrete()

    def equations(self):
        yield cn.Eq(self.port.Q, -self.power * self.is_on)

    def events(self):
        yield cn.When(self.high < self.port.T, {self.is_on: 0, self.switches: self.switches + 1})
        yield cn.When(self.low > self.port.T, {self.is_on: 1})

    def energy_terms(self):
        return cn.Energy(supplied=self.power * self.is_on)


class Ball(cn.Component):
    restitution = cn.Parameter("", 0.8)
    h = cn.Variable("m", start=1.0)
    v = cn.Variable("m/s", start=0.0)

    def equations(self):
        yield cn.Eq(cn.der(self.h), self.v)
        yield cn.Eq(cn.der(self.v), -2)

    def events(self):
        yield cn.When(self.h < 0, {self.v: -self.restitution * self.v})


class Clock(cn.Component):
    """Counts how often sin(20 t) rises above a level. Its state alone would allow very long steps."""

    level = cn.Parameter("")
    t = cn.Variable("s", start=0.0)
    count = cn.Discrete()
    echo = cn.Discrete()

    def equations(self):
        yield cn.Eq(cn.der(self.t), 1)

    def events(self):
        yield cn.When(sympy.sin(20 * self.t) > self.level, {self.count: self.count + 1})
        yield cn.When(self.count > 1.5, {self.echo: self.t})


class Dumped(cn.Component):
    """A mass that is put back to 4 K whenever it reaches 5 K."""

    port = cn.HeatPort()

    def equations(self):
        yield cn.Eq(2 * cn.der(self.port.T), self.port.Q)

    def events(self):
        yield cn.When(self.port.T > 5, {self.port.T: 4})

    def energy_terms(self):
        return cn.Energy(stored=2 * self.port.T)

    def solver_hints(self):
        yield cn.Hint(self.port.T, start=4)


def room(T_start=4.0, *others, **thermostat):
    """It tends to 4 K or to 4 K + `power`, with a time constant of 1 s."""
    mass, link = ThermalMass("mass", capacity=1, T_start=T_start), ThermalConductor("link", conductance=1)
    net = cn.Network().chain(mass, link, FixedTemperature("sink", T=4))
    return net.connect(mass, Thermostat("thermostat", **thermostat), *others)


FIRST, COOLING, WARMING = math.log(3 / 1.9), math.log(1.1 / 0.9), math.log(2.1 / 1.9)


@pytest.mark.parametrize("method", ["BDF", "Radau"])
def test_a_thermostat_switches_at_the_exact_times(method):
    run = cn.simulate(room(), 1.3, rtol=1e-8, method=method)
    times = FIRST + np.cumsum([0, COOLING, WARMING, COOLING, WARMING, COOLING])
    assert [event.time for event in run.events] == approx(times, rel=1e-6)
    assert run.events[0][1:] == ("thermostat", {"is_on": 0, "switches": 1})
    assert run["mass.T"].max() == approx(5.1, abs=1e-12)
    assert run.energy.supplied == approx(3 * (FIRST + 2 * WARMING + 1.3 - times[-1]), rel=1e-6)
    assert run.energy.error < 1e-8


def test_both_sides_of_an_event_are_output():
    run = pickle.loads(pickle.dumps(cn.simulate(room(), 0.5)))
    after = int(np.searchsorted(run.t, run.events[0].time))
    assert (np.diff(run.t) > 0).all()
    assert run.t[after] - run.t[after - 1] < 1e-15
    assert list(run["thermostat.is_on"][after - 1 : after + 1]) == [1, 0]
    assert list(run["thermostat.port.Q"][after - 1 : after + 1]) == [-3, 0]


def test_requested_times_see_the_switch_as_it_then_is():
    times = [0, FIRST - 1e-4, FIRST + 1e-4, FIRST + COOLING + 1e-3]
    run = cn.simulate(room(), 1, t_eval=times)
    assert list(run.t) == times
    assert list(run["thermostat.is_on"]) == [1, 1, 0, 1]


def test_a_condition_that_holds_at_the_start_fires_there():
    run = cn.simulate(room(6.0), 0.1)
    assert (run.events[0].time, run["thermostat.is_on"][0]) == (0, 0)
    assert run["mass.T"][-1] == approx(4 + 2 * math.exp(-0.1))


def test_a_ball_bounces():
    run = cn.simulate(cn.Network(Ball("ball")), 6, rtol=1e-8)
    assert [event.time for event in run.events] == approx(1 + 8 * (1 - 0.8 ** np.arange(5)), rel=1e-6)
    assert run["ball.h"].min() > -1e-12


@pytest.mark.parametrize("restitution", [0.1, 0.5, 0.9])
def test_bounces_that_accumulate_end_the_run(restitution):
    with pytest.raises(cn.SolverError, match="'ball' chatters") as caught:
        cn.simulate(cn.Network(Ball("ball", restitution=restitution)), 30)
    assert caught.value.run.t[-1] == approx((1 + restitution) / (1 - restitution), rel=2e-3)


@pytest.mark.parametrize("level", [0.0, 0.5, 0.999])
def test_a_condition_that_holds_briefly_within_a_step_is_found(level):
    run = cn.simulate(cn.Network(Clock("clock", level=level)), 3)
    assert run["clock.count"][-1] == 10
    assert run["clock.echo"][-1] == approx((2 * math.pi + math.asin(level)) / 20, rel=1e-9)


def test_a_state_that_jumps_keeps_the_energy_balance():
    run = cn.simulate(cn.Network().connect(Dumped("mass"), HeatSource("source", power=2)), 3.5)
    assert [event.time for event in run.events] == approx([1, 2, 3])
    assert (run.energy.supplied, run.energy.removed, run.energy.stored) == approx((7, 6, 1))


@pytest.mark.parametrize("T_start", [4.0, 5.0, 5.0 - 1e-9])
@pytest.mark.parametrize("band", [0, 1e-9, 1e-6])
def test_an_event_that_chatters_ends_in_an_error(band, T_start):
    with pytest.raises(cn.SolverError, match=r"Thermostat 'thermostat' chatter") as caught:
        cn.simulate(room(T_start, low=5 - band, high=5), 10)
    assert len(caught.value.run.events) < 500


def test_a_steady_state_has_switches_that_stay():
    assert cn.steady(room(power=0.5))["thermostat.is_on"] == 1
    warmed = room(4.0, HeatSource("source", power=2))
    assert (cn.steady(warmed)["thermostat.is_on"], cn.steady(warmed)["mass.T"]) == approx((0, 6))
    for start in ("steady", cn.steady(warmed)):
        run = cn.simulate(warmed, 1, start=start)
        assert not run.events and run["mass.T"] == approx(6) and run["thermostat.switches"][-1] == 1


def test_a_cycle_has_no_steady_state():
    with pytest.raises(cn.ModelError, match=r"no steady state.*'thermostat'"):
        cn.steady(room())
    net = cn.Network().chain(
        Dumped("mass"), ThermalConductor("link", conductance=1), FixedTemperature("s", T=6)
    )
    with pytest.raises(cn.ModelError, match=r"no steady state.*'mass'"):
        cn.steady(net)


def test_a_run_goes_on_with_its_switches():
    whole = cn.simulate(room(), 1.3, rtol=1e-8)
    for middle in (FIRST + 1e-3, whole.events[2].time):
        first = cn.simulate(room(), middle, rtol=1e-8)
        second = cn.simulate(room(), 1.3, start=first, rtol=1e-8)
        assert [e.time for e in first.events + second.events] == approx([e.time for e in whole.events])
        assert second["thermostat.switches"][-1] == 3


def test_a_changed_threshold_fires_at_the_start_of_the_next_run():
    first = cn.simulate(room(), 0.3)
    second = cn.simulate(room(low=4.1, high=4.2), 0.4, start=first)
    assert [event.time for event in second.events] == [0.3]


def chip(T_max):
    return Chip("chip", area=1, capacity=1e-9, T_max=T_max)


def test_a_limit_is_found_beyond_a_switch():
    net = room(4.0, chip(8), power=0.5, low=4.0, high=5)
    assert cn.critical_heat_flux(net).value == approx(4)
    assert cn.critical_heat_flux(net).state["thermostat.is_on"] == 0
    assert cn.critical_heat_flux(room(4.0, chip(4.9), power=0.5, low=4.0, high=5)).value == approx(0.4)


def test_a_lifetime_under_a_thermostat():
    with pytest.warns(cn.ValidityWarning, match="repeats itself"):
        assert cn.lifetime(room(4.0, chip(5.2))).value == math.inf
    assert cn.lifetime(room(4.0, chip(5.05))).value == approx(math.log(3 / 1.95), rel=1e-3)
