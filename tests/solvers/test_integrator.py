"""Our BDF method against closed forms, published stiff problems and scipy's solvers."""

import math
import signal
import threading
import tracemalloc

import numpy as np
import pytest
import scipy.integrate
import sympy
from pytest import approx
from scipy.special import expit
from seeding import seeds

import cryonet as cn
from cryonet import Component, Eq, Parameter, Variable, der
from cryonet.compiler.known import Conditions
from cryonet.compiler.transient_steps import TransientSteps
from cryonet.components import (
    Bar,
    Bath,
    Breaker,
    Capacitor,
    Diode,
    Duct,
    FixedTemperature,
    HeatedSurface,
    HeatSource,
    Inductor,
    Inlet,
    Outlet,
    Pipe,
    PowerSupply,
    Resistor,
    Restriction,
    Tank,
    ThermalConductor,
    ThermalMass,
    Valve,
)
from cryonet.network.flat import FlatNetwork
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.steppers import BdfStepper
from cryonet.studies.basic.runs import transient_system


class Robertson(Component):
    y1, y2, y3 = Variable(start=1.0, scale=1e-8), Variable(start=0.0, scale=1e-13), Variable(scale=1)

    def equations(self):
        y1, y2, y3 = self.y1, self.y2, self.y3
        yield Eq(der(y1), -0.04 * y1 + 1e4 * y2 * y3)
        yield Eq(der(y2), 0.04 * y1 - 1e4 * y2 * y3 - 3e7 * y2**2)
        yield Eq((y1 + y2 + y3) ** 3 + y1 + y2 + y3, 2)  # So that it is not substituted away.


class VanDerPol(Component):
    y1, y2 = Variable(start=2.0, scale=1), Variable(start=0.0, scale=1)

    def equations(self):
        yield Eq(der(self.y1), self.y2)
        yield Eq(1e-6 * der(self.y2), (1 - self.y1**2) * self.y2 - self.y1)


class Oregonator(Component):
    y1, y2, y3 = Variable(start=1.0), Variable(start=2.0), Variable(start=3.0)

    def equations(self):
        y1, y2, y3 = self.y1, self.y2, self.y3
        yield Eq(der(y1), 77.27 * (y2 + y1 * (1 - 8.375e-6 * y1 - y2)))
        yield Eq(der(y2), (y3 - (1 + y1) * y2) / 77.27)
        yield Eq(der(y3), 0.161 * (y1 - y3))


# The reference solutions of Mazzia and Magherini's "Test set for initial value problem solvers".
@pytest.mark.parametrize(
    ("kind", "t_end", "reference"),
    [
        (Robertson, 1e11, [2.083340149701255e-8, 8.333360770334713e-14, 0.9999999791665050]),
        (VanDerPol, 2, [1.706167732170483, -0.8928097010247975]),
        (Oregonator, 360, [1.000814870318523, 1228.178521549917, 132.0554942846706]),
    ],
)
def test_published_stiff_problems(kind, t_end, reference):
    errors = []
    for rtol in (1e-6, 1e-9):
        run = cn.simulate(cn.Network(kind("p")), t_end, t_eval=[t_end], rtol=rtol)
        errors.append(max(abs(run[f"p.y{i + 1}"][0] / value - 1) for i, value in enumerate(reference)))
        assert run.statistics.steps < 6000 and run.statistics.rejected_steps < run.statistics.steps / 4
    assert errors[0] < 1e-3 and errors[1] < min(2e-6, errors[0] / 10)


class Logistic(Component):
    y, z = Variable(start=0.5), Variable(guess=0.25)

    def equations(self):
        yield Eq(der(self.y), self.z)
        yield Eq(sympy.exp(self.z), sympy.exp(self.y * (1 - self.y)))


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5])
def test_each_formula_converges_with_its_order_on_uneven_steps(order):
    system = transient_system(FlatNetwork.of(cn.Network(Logistic("p"))), 1.0)
    errors = []
    for count in (16, 32):
        dae = Dae(system, TransientSteps(system), system.new_vector(Conditions(0.0)), 1e-13, is_compiled=True)
        dae.data.next_stop = dae.data.latest = 10.0
        dae.data.atol[:], dae.data.tolerance, dae.data.most_iterations = (
            1.0,
            1e-13,
            50,
        )  # No step is rejected.
        stepper = BdfStepper(dae)
        state = stepper.data
        state.longest = state.limit = math.inf
        # The past is the exact solution on even steps, whose differences are the backward ones.
        past, state.spans[:] = (
            expit(-np.arange(state.spans.size) / count),
            np.arange(state.spans.size) / count,
        )
        table = state.differences.reshape(-1, dae.x.size)
        for row in range(order + 1):
            table[row, [0, -1]] = [(-1) ** row * np.diff(each, row)[0] for each in (past, past * (1 - past))]
        lengths, values = np.resize([1.1, 0.9], 2 * count) / count, []
        for length in lengths:
            state.order, state.next_length = order, length
            assert stepper.step() and state.length == length
            values.append(dae.x[0])
        errors.append(np.abs(values - expit(lengths.cumsum())).max())
    assert math.log2(errors[0] / errors[1]) == approx(order, abs=0.35)


def dump(snubbed):
    supply = PowerSupply("supply", setpoint=1000, is_on=cn.Step(0, start=0.1, initial=1))
    breaker, coil = Breaker("breaker", is_open=cn.Step(1, start=0.1)), Inductor("coil", inductance=1)
    diode, resistor = Diode("diode"), Resistor("resistor", resistance=0.5)
    net = cn.Network().chain(supply, breaker, coil, supply).chain(coil.pin_b, diode, resistor, coil.pin_a)
    if snubbed:
        snubber = Resistor("damper", resistance=2), Capacitor("capacitor", capacitance=1e-4)
        net.chain(breaker.pin_a, *snubber, breaker.pin_b)
    return net


@pytest.mark.parametrize("snubbed", [False, True])
def test_a_dump_takes_some_hundreds_of_steps(snubbed):
    run = cn.simulate(dump(snubbed), 20, t_eval=[2.1, 20], start="steady")
    assert run["coil.current"] == approx(1000 * np.exp(-(run.t - 0.1) / 2), rel=1e-3)
    assert run.statistics.steps < 500
    assert run.peak("breaker.voltage_squared") ** 0.5 == approx(500, rel=1e-3)


class Ringing(Component):
    damping = Parameter("")
    x, v = Variable(start=1e-3, scale=1), Variable(start=0.0, scale=1e3)

    def equations(self):
        yield Eq(der(self.x), self.v)
        yield Eq(der(self.v), -1e6 * self.x - 2e3 * self.damping * self.v)


@pytest.mark.parametrize("damping", [0.003, 0.01, 0.03])
def test_ringing_that_has_died_away_costs_nothing_more(damping):
    net, rung_out = cn.Network(Ringing("p", damping=damping)), 15 / (1e3 * damping)
    steps = [cn.simulate(net, t, t_eval=[t]).statistics.steps for t in (rung_out, 30 * rung_out)]
    assert steps[1] < steps[0] + 200


@pytest.mark.parametrize("inertia", [False, True])
def test_a_settled_pipe_takes_long_steps(inertia):
    pipe = Pipe("pipe", length=20, diameter=0.01, heat_load=1, inertia=inertia)
    net = cn.Network().chain(Inlet("in", fluid="Helium", T=4.5, mass_flow=0.01), pipe, Outlet("out", p=6e5))
    steps = [cn.simulate(net, t, t_eval=[t]).statistics.steps for t in (300, 3e5)]
    assert steps[1] < 1.1 * steps[0] + 30


def random_network(seed):
    """A network, the end of its run, and what is read."""
    random = np.random.default_rng(seed)
    size = 10 ** random.uniform(-0.5, 0.5)
    shape = cn.Pulse(1, start=random.uniform(0, 0.2), duration=0.3) + cn.Ramp(
        0.5, duration=random.uniform(0.2, 1)
    )
    if seed % 3 == 0:
        heater = HeatedSurface("heater", length=0.01, width=0.04, heat_flux=8e3 * shape)
        duct = Duct("duct", length=0.1 * size, width=0.04, gap=0.01)
        return cn.Network().chain(heater, duct, Bath("bath", T=random.uniform(1.7, 1.9))), 1, "duct.port_a.T"
    if seed % 3 == 1:
        parts = HeatSource("source", power=2 * shape), ThermalMass("mass", mass=0.2 * size, material="copper")
        bar = Bar("bar", length=0.1, area=1e-4 * size, material="copper")
        return cn.Network().chain(*parts, bar, FixedTemperature("sink", T=random.uniform(4, 20))), 1, "mass.T"
    return dump(seed % 2).with_parameters({"coil.inductance": size}), 3, "coil.current"


@pytest.mark.parametrize("seed", seeds(30, quick=(0, 1, 2, 5)))
def test_our_method_and_scipys_give_one_answer(seed):
    net, t_end, path = random_network(seed)
    theirs = [scipy.integrate.BDF, scipy.integrate.Radau][seed // 3 % 2]
    options = {"t_eval": np.linspace(0, t_end, 8), "start": "steady"}
    ours, other = (cn.simulate(net, t_end, method=method, **options)[path] for method in ("DAE", theirs))
    assert ours == approx(other, abs=1e-4 * np.ptp(other))


@pytest.mark.parametrize("method", [scipy.integrate.LSODA, scipy.integrate.RK45, "DAE"])
def test_any_of_scipys_classes_will_do(method):
    parts = ThermalMass("mass", capacity=2, T_start=10), ThermalConductor("link", conductance=1)
    run = cn.simulate(cn.Network().chain(*parts, FixedTemperature("sink", T=4)), 5, method=method)
    assert run["mass.T"] == approx(4 + 6 * np.exp(-run.t / 2), rel=1e-4)
    assert run.statistics.evaluations > run.statistics.steps == run.t.size - 1


@pytest.mark.filterwarnings("ignore:.*may choke in the bore")
@pytest.mark.parametrize("seed", seeds(30, quick=range(4)))
def test_vessels_come_to_one_pressure_through_valves_that_open(seed):
    """The junctions' flows stop, and turn within their tolerance."""
    random = np.random.default_rng(seed)
    volume = 10 ** random.uniform(-3, 2)
    kv = volume * 10 ** random.uniform(0.5, 2)
    choices = (
        lambda name: Valve(name, kv=kv),
        lambda name: Valve(name, kv=kv, opening=cn.Step(1, start=1)),
        lambda name: Restriction(name, diameter=math.sqrt(kv / 3e4), loss_coefficient=2),
    )
    links = [choices[random.integers(3)](f"link {i}") for i in range(random.integers(1, 4))]
    full, empty = (
        Tank(name, volume=volume, fluid="Helium", p_start=p, T_start=random.choice([80, 300]))
        for name, p in (("full", 8e5), ("empty", 2e5))
    )
    run = cn.simulate(cn.Network().chain(full, *links, empty), 3000)
    # An ideal monatomic gas has the energy 3/2 p V.
    assert [run["full.p"][-1], run["empty.p"][-1]] == approx([5e5, 5e5], rel=0.01)
    assert run.statistics.steps < 400 and run.energy.error < 1e-5


class Oscillator(Component):
    x, v = Variable(start=1.0), Variable(start=0.0)

    def equations(self):
        yield Eq(der(self.x), self.v)
        yield Eq(der(self.v), (1 - self.x**2) * self.v - self.x)


def test_ctrl_c_stops_the_compiled_loop_and_the_next_run_works(ctrl_c_works):
    net = cn.Network(Oscillator("p"))
    before = cn.simulate(net, 1)["p.x"]
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        cn.simulate(net, 1e9, t_eval=[1e9])
    assert cn.simulate(net, 1)["p.x"].tolist() == before.tolist()


def test_an_error_in_a_users_function_comes_out_of_the_compiled_loop():
    class Faulty(cn.Signal):
        def __call__(self, t):
            if 0.31 < t < 0.9:
                raise OSError("the sensor is gone")
            return 1.0

        def break_times(self):
            return (0.3, 0.9)

        def values_at(self, times):
            return np.ones(len(times))

    parts = HeatSource("source", power=Faulty()), ThermalMass("mass", capacity=1, T_start=4)
    with pytest.raises(OSError, match="the sensor is gone"):
        cn.simulate(cn.Network().chain(*parts), 1, method="DAE")


def test_with_output_times_the_memory_does_not_grow_with_the_steps():
    net, peaks = cn.Network(Oscillator("p")), []
    for t_end in (100, 100, 3000):
        tracemalloc.start()
        cn.simulate(net, t_end, t_eval=[t_end])
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 100_000
