"""Steady states behind folds, saturations and bifurcations, their stability, and problems that have none."""

import math
import random

import numpy as np
import pytest
import sympy
from channels import parallel
from pytest import approx
from scipy.optimize import brentq
from seeding import seeds

import cryonet as cn
from cryonet import Component, Eq, HeatPort, Margin
from cryonet.components import (
    PID,
    Bar,
    Contact,
    FixedTemperature,
    HeatSource,
    Inlet,
    Integrator,
    Outlet,
    Pipe,
    Pump,
    ReliefValve,
    Restriction,
    Tank,
    ThermalConductor,
    ThermalMass,
    Valve,
)

# These flows are slower, and at lower pressures, than the tests of the correlations, and say so.
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(DNB correlation|CHF correlation|Dittus).*:cryonet.ValidityWarning"
)
FLOW = "outlet.port.m_flow"


def thermosiphon(load, fluid="Nitrogen", p=1.2e5, height=1.0, bore=0.008, names=("down", "riser")):
    down = Pipe(names[0], length=height, diameter=bore, inclination=-90)
    riser = Pipe(names[1], length=height, diameter=bore, inclination=90, heat_load=load * (1 / height))
    return cn.Network().chain(Inlet("inlet", fluid=fluid, p=p), down, riser, Outlet("outlet", p=p))


def controlled_valve(load=1.0, **gains):
    valve = Valve("valve", kv=0.1, opening=cn.Reading("pid.output"))
    pipe = Pipe("pipe", length=10, diameter=0.01, heat_load=load)
    net = cn.Network().chain(
        Inlet("inlet", fluid="Helium", p=6e5, T=4.5), valve, pipe, Outlet("outlet", p=5e5)
    )
    gains = {"setpoint": 5, "kp": -0.2, "ki": -0.01, "output_min": 0.1, "output_max": 1} | gains
    return net.add(PID("pid", input=cn.Reading("outlet.T_fluid"), **gains))


def boiling_line(load, **inlet):
    parts = Pipe("pipe", length=2, diameter=0.006, heat_load=load)
    exit_loss = Restriction("exit", diameter=0.006, loss_coefficient=5)
    return cn.Network().chain(
        Inlet("inlet", subcooling=3, **inlet), parts, exit_loss, Outlet("outlet", p=3e5)
    )


def under_its_own_drop(load, disturbance=0):
    p = cn.steady(boiling_line(load, mass_flow=100 * math.pi / 4 * 0.006**2))["inlet.port.p"]
    return boiling_line(load + disturbance, p=p)


def heated_downflow(count, load):
    sizes = {"length": 1, "diameter": 0.01, "inclination": -90, "heat_load": load}
    pipes = (Pipe(f"pipe {i}", **sizes) for i in range(count))
    return parallel(*pipes, mass_flow=2e-5 * count, fluid="Helium", T=20, gas=True)


def on_a_link(*parts, conductance=1.0):
    link = ThermalConductor("link", conductance=conductance)
    return cn.Network().chain(*parts, link, FixedTemperature("sink", T=4))


def is_warned(state):
    return any("unstable" in note for note in state.notes)


@pytest.mark.parametrize("names", [("down", "riser"), ("z", "a")])
def test_a_saturated_thermosiphon_runs_up_its_heated_leg(names):
    state = cn.steady(thermosiphon(100, names=names))
    assert state[FLOW] == approx(30.4e-3, rel=0.01)
    assert state.growth_rate < 0 and not is_warned(state)


def test_a_thermosiphon_past_its_highest_flow_is_found_and_said_to_oscillate():
    with pytest.warns(cn.ValidityWarning, match="unstable.*'riser'.*oscillation"):
        assert cn.steady(thermosiphon(300))[FLOW] == approx(25.3e-3, rel=0.01)


@pytest.mark.parametrize(
    ("gains", "opening"),
    [({}, 0.559), ({"setpoint": 4.7}, 1), ({"setpoint": 7}, 0.1), ({"output_min": None}, 0.559)],
)
def test_a_controller_leaves_and_enters_its_saturation(gains, opening):
    assert cn.steady(controlled_valve(**gains))["pid.output"] == approx(opening, rel=2e-3)


class Igniting(Component):
    """Its heat rises with its temperature, up to a ceiling. So the steady states make an S."""

    port = HeatPort()
    power = cn.Load("W")

    def equations(self):
        rise = self.port.T - 4
        yield Eq(-self.port.Q, self.power * sympy.exp(rise / (1 + rise / 6)))

    def margins(self):
        yield Margin(1 - self.port.T / 20, "melting")


def ignition_load(rise):
    return rise * math.exp(-rise / (1 + rise / 6))


@pytest.mark.parametrize(("power", "bracket"), [(0.4, (0, 1.6)), (0.46, (23, 1e3))])
def test_of_three_states_the_one_of_a_slow_ramp_is_found(power, bracket):
    class Unlimited(Igniting):
        def margins(self):
            yield from ()

    rise = brentq(lambda x: ignition_load(x) - power, *bracket)
    assert cn.steady(on_a_link(Unlimited("part", power=power)))["part.port.T"] == approx(4 + rise)


def test_a_jump_past_a_margin_makes_the_fold_the_limit():
    limit = cn.critical_load(on_a_link(Igniting("part", power=0.1)), "part.power")
    fold = ignition_load(12 - math.sqrt(108))  # Where x = (1 + x/6)^2.
    assert (limit.value, limit.mechanism) == (approx(fold, rel=1e-4), "loss of the steady state")


@pytest.mark.parametrize("count", [2, 3])
def test_after_like_channels_lose_their_even_share_the_state_is_a_stable_one(count):
    with pytest.warns(cn.ValidityWarning, match="Ledinegg"):
        state = cn.steady(heated_downflow(count, 0.01))
    flows = [state[f"pipe {i}.port_a.m_flow"] for i in range(count)]
    assert min(flows) < 0 < max(flows) and sum(flows) == approx(2e-5 * count)
    assert state.growth_rate < 0


def random_case(seed):
    """A function of the load's shape that builds a network, a result of it, and its slowest time."""
    rng = random.Random(seed)
    if seed % 2:
        load, setpoint = rng.uniform(0.1, 2), rng.uniform(4.8, 5.4)
        return lambda shape: controlled_valve(shape * load, setpoint=setpoint), "pid.output", 2e3
    fluid, load = rng.choice([("Nitrogen", 60), ("ParaHydrogen", 12), ("Helium", 1.5)])
    sizes = {"p": rng.uniform(1.1e5, 1.6e5), "height": rng.uniform(0.5, 2), "bore": rng.uniform(0.008, 0.015)}
    load *= rng.uniform(0.2, 1)
    return lambda shape: thermosiphon(shape * load, fluid, **sizes), FLOW, 100


@pytest.mark.parametrize("seed", seeds(30, range(3)))
def test_steady_is_where_a_slow_ramp_settles(seed):
    build, path, time = random_case(seed)
    net = build(cn.Ramp(1, duration=time))
    state, run = cn.steady(net), cn.simulate(net, 3 * time, rtol=1e-4, t_eval=[3 * time])
    assert state[path] == approx(run[path][-1], rel=0.02)
    assert state.growth_rate < 0 and not is_warned(state)


def test_the_growth_rate_of_a_mass_is_that_of_its_time_constant():
    net = on_a_link(HeatSource("heater", power=1), ThermalMass("mass", capacity=1e7), conductance=2)
    assert cn.steady(net).growth_rate == approx(-2e-7)
    net.add(Integrator("energy", input=cn.Reading("heater.power")))
    assert cn.steady(net).growth_rate == approx(-2e-7)
    assert cn.simulate(net, 1).state_at().growth_rate == approx(-2e-7)
    assert cn.steady(on_a_link(HeatSource("heater", power=1))).growth_rate == -math.inf


@pytest.mark.parametrize("cells", [40, 700])
def test_the_growth_rate_of_a_bar_is_that_of_its_slowest_mode(cells):
    bar = Bar("bar", length=0.5, area=1e-4, material="copper", cells=cells)
    state = cn.steady(cn.Network().chain(FixedTemperature("a", T=80), bar, FixedTemperature("b", T=80)))
    copper = cn.materials.by_name("copper")
    diffusivity = copper.conductivity(80) / copper.heat_capacity(80)
    assert state.growth_rate == approx(-diffusivity * (math.pi / 0.5) ** 2, rel=0.01)


def test_density_waves_are_warned_of_only_where_they_grow():
    calm = cn.steady(under_its_own_drop(90))
    assert calm.growth_rate < 0 and not is_warned(calm)
    with pytest.warns(cn.ValidityWarning, match="unstable.*'pipe'.*doubles"):
        assert cn.steady(under_its_own_drop(127)).growth_rate > 0


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The steady state is unstable")
def test_the_growth_rate_is_that_of_a_run():
    net = thermosiphon(300 + cn.Pulse(0.1, duration=0.1))
    run = cn.simulate(net, 8, start="steady", rtol=1e-6, t_eval=np.linspace(2, 8, 600))
    first, *_, last = np.ptp(run["inlet.port.m_flow"].reshape(6, -1), axis=1)
    assert cn.steady(net).growth_rate == approx(math.log(last / first) / 5, rel=0.15)


def pumped_loop(opening):
    pump, pipe = Pump("pump", mass_flow=0.01), Pipe("pipe", length=10, diameter=0.01, heat_load=1)
    net = cn.Network().chain(pump, pipe, Valve("valve", kv=1, opening=opening), pump)
    net.chain(pipe.wall, Contact("wall", conductance=20), FixedTemperature("bath", T=4.5))
    return net.connect(pump.port_a, Tank("tank", volume=0.01, fluid="Helium", p_start=6e5, T_start=4.5).port)


def pumped_line(*parts):
    inlet, pump = Inlet("inlet", fluid="Helium", T=4.5, p=5e5), Pump("pump", mass_flow=0.01)
    return cn.Network().chain(inlet, pump, *parts, Outlet("outlet", p=5e5))


def test_the_charge_of_a_sealed_loop_is_no_mode():
    assert cn.steady(pumped_loop(1)).growth_rate < -0.01


@pytest.mark.parametrize(
    "build", [lambda: pumped_loop(0), lambda: pumped_line(Valve("valve", kv=1, opening=0))]
)
def test_a_pump_into_a_shut_valve_names_both(build):
    with pytest.raises(cn.ModelError, match=r"'valve' is shut.*'pump'"):
        cn.steady(build())


def test_a_pump_opens_a_relief_valve():
    state = cn.steady(pumped_line(ReliefValve("relief", diameter=0.001, set_pressure=8e5)))
    assert state["pump.port_b.p"] > 8e5 and state["relief.m_flow"] == approx(0.01)


def test_a_heated_tank_alone_is_refused():
    tank = Tank("tank", volume=0.01, fluid="Helium", p_start=6e5, T_start=4.5, power=1)
    with pytest.raises(cn.ModelError, match=r"'tank'.*heat"):
        cn.steady(cn.Network(tank))


def test_an_inlet_before_a_valve_is_liquid_at_its_own_pressure():
    inlet = Inlet("inlet", fluid="helium", T=4.5, mass_flow=4e-3)
    state = cn.steady(cn.Network().chain(inlet, Valve("valve", kv=0.03), Outlet("outlet", p=6000)))
    assert state["inlet.port.p"] == approx(3.16e5, rel=0.01)
