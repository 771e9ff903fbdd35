"""Tanks, valves, pumps and closed loops, against CoolProp and closed forms."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

import cryonet as cn
from cryonet.components import Contact, FixedTemperature, Inlet, Outlet, Pipe, Pump, ReliefValve, Tank, Valve


def helium(wanted, **given):
    return PropsSI(wanted, *(part for pair in given.items() for part in pair), "Helium")


def through(part, p, T, p_out, gas=False):
    inlet = Inlet("inlet", fluid="helium", p=p, T=T, gas=gas)
    return cn.Network().chain(inlet, part, Outlet("outlet", p=p_out))


def tank(name="tank", **changes):
    return Tank(name, **{"volume": 0.01, "fluid": "helium", "p_start": 6e5, "T_start": 4.5} | changes)


def test_a_closed_tank_takes_heat():
    run = cn.simulate(cn.Network(tank(power=cn.Pulse(5e3, duration=1))), 2)
    assert (run["tank.p"][-1], run["tank.T"][-1]) == approx((1.30381e6, 5.9589), rel=2e-4)
    assert run["tank.p"][0] == approx(6e5) and run.energy.error < 1e-6


def test_a_burst_past_the_tables_names_the_tank():
    with pytest.raises(cn.LimitError, match=r"Tank 'tank'.*pressure is above") as caught:
        cn.simulate(cn.Network(tank(power=1e6)), 1)
    assert caught.value.run["tank.p"][-1] > 2.5e7


def test_a_valve_in_a_liquid_and_backward():
    state = cn.steady(through(Valve("valve", kv=2, opening=0.5), 6e5, 4.5, 5e5))
    assert (state["valve.m_flow"], state["outlet.T_fluid"]) == approx((0.10364, 4.6073), rel=2e-4)
    assert cn.steady(through(Valve("valve", kv=1), 5e5, 4.5, 6e5))["valve.m_flow"] == approx(
        -0.1036, rel=0.01
    )


def test_a_valve_flashes():
    state = cn.steady(through(Valve("valve", kv=1), 6e5, 4.5, 1.2e5))
    p_sat = helium("P", T=4.5, Q=0)
    drop = 0.81 * (6e5 - (0.96 - 0.28 * math.sqrt(p_sat / 228323)) * p_sat)
    assert state["valve.m_flow"] == approx(0.10364 * math.sqrt(drop / 1e5), rel=1e-3)
    assert state["outlet.T_fluid"] == approx(helium("T", P=1.2e5, Q=0.0933), rel=1e-3)


@pytest.mark.parametrize("p_out", [8e5, 1e5])
def test_a_valve_in_a_gas_expands_and_chokes(p_out):
    most = 0.7 * 5 / 3 / 1.4
    x = min(1 - p_out / 1e6, most)
    expected = (1 - x / (3 * most)) / 3600 * math.sqrt(999.1 * helium("D", P=1e6, T=300) * x * 10)
    assert cn.steady(through(Valve("valve", kv=1), 1e6, 300, p_out))["valve.m_flow"] == approx(
        expected, rel=5e-3
    )


@pytest.mark.parametrize(
    ("p", "T", "flux"), [(2e6, 10, 13309), (1e6, 300, 0.7262e6 / math.sqrt(2077.3 * 300))]
)
def test_a_relief_valve_chokes(p, T, flux):
    state = cn.steady(through(ReliefValve("relief", diameter=0.005, set_pressure=9e5), p, T, 1e5))
    assert state["relief.m_flow"] == approx(0.975 * math.pi / 4 * 0.005**2 * flux, rel=3e-3)


def test_a_relief_valve_stays_shut_and_passes_nothing_backward():
    for p, p_out in ((8e5, 1e5), (1e6, 2e6)):
        state = cn.steady(through(ReliefValve("relief", diameter=0.005, set_pressure=9e5), p, 10, p_out))
        assert state["relief.m_flow"] == approx(0, abs=1e-12)


@pytest.mark.parametrize("vent", [[], [Outlet("vent", p=1e5)]])
def test_a_tank_blows_down_along_its_isentrope_and_the_valve_reseats(vent):
    relief = ReliefValve("relief", diameter=0.003, set_pressure=1.8e6, reseat_pressure=6e5)
    run = cn.simulate(cn.Network().chain(tank(p_start=2e6, T_start=10), relief, *vent), 20)
    assert (run["tank.p"][-1], run["tank.T"][-1]) == approx((6e5, 6.978), rel=1e-3)
    assert run["tank.charge"][-1] / run["tank.charge"][0] == approx(0.7088, rel=1e-3)
    assert run["relief.vented"][-1] == approx(run["tank.charge"][0] - run["tank.charge"][-1], rel=1e-4)
    assert run["relief.is_open"][-1] == 0 and run.energy.error < 1e-4


def isentropic_flux(fluid, p, h, back):
    entropy = PropsSI("S", "P", p, "H", h, fluid)
    throats = np.linspace(back, p, 150, endpoint=False)
    density, enthalpy = (PropsSI(wanted, "P", throats, "S", entropy, fluid) for wanted in "DH")
    return np.max(density * np.sqrt(2 * (h - enthalpy)))


@pytest.mark.parametrize("fluid", ["Helium", "ParaHydrogen"])
@pytest.mark.parametrize("quality", [-0.3, -0.02, 0, 0.3, 1, 2])
def test_a_relief_valve_follows_the_isentrope_in_any_phase(fluid, quality):
    p = 1.9e5
    liquid, vapour = (PropsSI("H", "P", p, "Q", x, fluid) for x in (0, 1))
    h = liquid + max(quality, -0.1 if fluid != "Helium" else -1) * (vapour - liquid)
    if 0 <= quality <= 1:
        density, rho_l = PropsSI("D", "P", p, "Q", quality, fluid), PropsSI("D", "P", p, "Q", 0, fluid)
        start = {"fill": min((1 - quality) * density / rho_l, 1)}
    else:
        start = {"T_start": PropsSI("T", "P", p, "H", h, fluid)}
    source = Tank("tank", volume=1e4, fluid=fluid, p_start=p, **start)
    for back, tolerance in ((2e4, 0.015), (1.7e5, 0.03)):
        parts = source, ReliefValve("relief", diameter=0.005, set_pressure=1.5e5), Outlet("vent", p=back)
        flow = cn.simulate(cn.Network().chain(*parts), 0.02)["relief.m_flow"][-1]
        flux = flow / (0.975 * math.pi / 4 * 0.005**2)
        assert flux == approx(isentropic_flux(fluid, p, h, back), rel=tolerance)


def gas_tank(name, p):
    return tank(name, p_start=p, T_start=300)


def test_a_tank_is_filled_until_the_pressures_meet():
    supply = Inlet("supply", fluid="helium", p=1e7, T=300)
    run = cn.simulate(cn.Network().chain(supply, Valve("valve", kv=0.05), gas_tank("tank", 1e5)), 30)
    assert (run["tank.p"][-1], run["tank.T"][-1]) == approx((1e7, 505.3), rel=2e-4)
    assert run.statistics.steps < 500


def test_a_relief_valve_equalises_two_tanks():
    relief = ReliefValve("relief", diameter=0.002, set_pressure=5e5)
    run = cn.simulate(cn.Network().chain(gas_tank("high", 1e6), relief, gas_tank("low", 2e5)), 30)
    assert (run["high.p"][-1], run["low.p"][-1]) == approx((5.99e5, 5.99e5), rel=1e-3)
    assert run.statistics.steps < 500


def test_a_relief_valve_cycles_in_few_steps():
    heated = tank(volume=0.0178, p_start=1.3e5, T_start=4.3, power=705)
    run = cn.simulate(cn.Network().chain(heated, ReliefValve("relief", diameter=0.008, set_pressure=2e5)), 30)
    assert run["tank.charge"] + run["relief.vented"] == approx(run["tank.charge"][0], rel=1e-5)
    assert run["tank.p"].max() == approx(2e5, rel=1e-2)
    assert len(run.events) > 20 and run.statistics.steps < 150 * len(run.events)


def test_the_port_of_a_shut_relief_valve_warms_with_its_tank():
    heated = tank(volume=0.3, p_start=1.3e5, T_start=2.2, power=5e5)
    run = cn.simulate(cn.Network().chain(heated, ReliefValve("relief", diameter=0.05, set_pressure=2e6)), 0.5)
    assert run["relief.port_a.h"] == approx(run["tank.h"], abs=1) and not run["relief.vented"].any()
    assert run["tank.T"][-1] > 4


@pytest.mark.parametrize("opening", [cn.Step(1, start=1), 1 - cn.Pulse(1, start=0.5, duration=0.5)])
def test_a_valve_opens_at_once_from_shut(opening):
    supply = Inlet("supply", fluid="helium", p=6e5, T=4.5)
    parts = supply, Valve("valve", kv=1, opening=opening), tank(volume=1e3, p_start=5e5, T_start=300)
    assert cn.simulate(cn.Network().chain(*parts), 2)["valve.m_flow"][-1] == approx(0.10364, rel=1e-3)


def test_a_tank_pressurises_behind_a_valve_that_shuts():
    bath = tank(volume=0.3, p_start=1.2e5, T_start=1.8, power=cn.Step(5e4, start=1))
    plate = Valve("plate", kv=0.05, opening=1 - cn.Step(1, start=1))
    net = cn.Network().chain(Inlet("reservoir", fluid="helium", p=1.2e5, T=4.2), plate, bath)
    run = cn.simulate(net, 11)
    assert run["tank.p"][-1] > 5e5 and run["tank.charge"] == approx(run["tank.charge"][0], rel=1e-6)
    assert run["tank.port.h"][-1] == approx(run["tank.h"][-1], rel=0.05)


@pytest.mark.parametrize("halfway", [0.75e5, 1e5])
def test_a_pump_stalls_at_the_top_of_its_curve(halfway):
    pump = Pump("pump", curve=[(0, 1e5), (0.005, halfway), (0.011, -1e3)])
    run = cn.simulate(cn.Network().chain(gas_tank("low", 1e6), pump, gas_tank("high", 1e6)), 30)
    assert (run["pump.rise"][-1], run["pump.m_flow"][-1]) == approx((1e5, 0), rel=1e-5, abs=1e-5)


def test_the_flow_through_a_valve_and_a_pump_reverses():
    supply = Inlet("supply", fluid="helium", p=cn.Ramp(1e5, duration=5, initial=6e5), T=300, gas=True)
    parts = supply, Valve("valve", kv=0.5), Pump("pump", curve=[(0, 1e5), (0.01, 0)]), gas_tank("tank", 5e5)
    with pytest.warns(cn.ValidityWarning, match="leaves its curve"):
        run = cn.simulate(cn.Network().chain(*parts), 30)
    assert run["pump.m_flow"].min() < -1e-4 and run["tank.p"][-1] == approx(2e5, rel=1e-5)


def test_a_pump_keeps_the_points_of_its_curve_and_a_straight_line():
    bent, straight = [(0, 9e4), (0.02, 8e4), (0.05, 3e4), (0.06, 0)], [(0, 6e4), (0.01, 5e4), (0.06, 0)]
    for curve, rise, flow in ((bent, 8e4, 0.02), (bent, 3e4, 0.05), (straight, 2.5e4, 0.035)):
        state = cn.steady(through(Pump("pump", curve=curve), 5e5, 4.5, 5e5 + rise))
        assert state["pump.m_flow"] == approx(flow, rel=1e-6)


def test_a_circulator_heats_the_fluid():
    state = cn.steady(through(Pump("pump", mass_flow=0.05, efficiency=0.7), 5e5, 4.5, 6e5))
    assert (state["pump.power"] / 0.05, state["outlet.T_fluid"]) == approx((1039.5, 4.6643), rel=3e-4)


def test_a_compressor_of_gas():
    state = cn.steady(through(Pump("pump", mass_flow=0.01), 1e5, 300, 2.9e5, gas=True))
    assert state["outlet.T_fluid"] - 300 == approx(300 * (2.9**0.4 - 1), rel=0.01)


def test_a_pump_meets_a_valve_on_its_curve():
    pump = Pump("pump", curve=[(0, 1e5), (0.2, 0)])
    inlet, outlet = Inlet("inlet", fluid="helium", p=6e5, T=4.5), Outlet("outlet", p=6e5)
    state = cn.steady(cn.Network().chain(inlet, pump, Valve("valve", kv=1), outlet))
    flow = max(np.roots([1 / 0.10364**2, 5, -1]))
    assert (state["pump.m_flow"], state["pump.rise"]) == approx((flow, 1e5 - 5e5 * flow), rel=5e-3)


def test_two_tanks_share_their_charge_through_a_valve():
    parts = (
        tank("high", p_start=2e6, T_start=80),
        Valve("valve", kv=0.1),
        tank("low", p_start=1e6, T_start=80),
    )
    run = cn.simulate(cn.Network().chain(*parts), 60)
    assert run["high.charge"] + run["low.charge"] == approx(run["high.charge"][0] + run["low.charge"][0])
    assert [run[f"{name}.p"][-1] for name in ("high", "low")] == approx([1.5e6, 1.5e6], rel=5e-3)


def loop(holder, load=2.0, inertia=False, is_cooled=True):
    pump = Pump("pump", mass_flow=0.01, efficiency=0.7)
    coil = Pipe("coil", length=20, diameter=0.008, heat_load=load, inertia=inertia, cells=10)
    cooler = Pipe("cooler", length=10, diameter=0.008, inertia=inertia, cells=10)
    net = cn.Network().chain(pump, coil, cooler, pump)
    if is_cooled:
        net.chain(cooler.wall, Contact("wall", conductance=20), FixedTemperature("bath", T=4.3))
    return net.connect(pump.port_a, holder) if holder else net


def charge(result):
    return result["tank.charge"] + result["coil.charge"] + result["cooler.charge"]


def test_a_loop_solves_from_a_stated_pressure():
    state = cn.steady(loop(Inlet("fill", fluid="helium", p=5e5, T=4.5)))
    assert state["pump.port_a.p"] == 5e5 and state["fill.port.m_flow"] == approx(0, abs=1e-12)
    assert state["bath.port.Q"] + state["fill.port.H_flow"] == approx(40 + state["pump.power"], rel=1e-6)
    assert abs(state["fill.port.H_flow"]) < 1e-4 * 40


def test_an_exchanger_in_a_bath():
    pipe = Pipe("pipe", length=10, diameter=0.02, friction=0, heat_transfer_coefficient=1e9)
    net = cn.Network().chain(Inlet("in", fluid="helium", mass_flow=0.05, T=6.5), pipe, Outlet("out", p=6e5))
    state = cn.steady(net.chain(pipe.wall, Contact("wall", conductance=60), FixedTemperature("bath", T=4.3)))
    assert state["out.T_fluid"] == approx(4.5042, abs=0.004)
    assert state["bath.port.Q"] == approx(605.9, rel=2e-3)


def test_a_loop_solves_from_its_charge():
    state = cn.steady(loop(tank(volume=1e-3, loop_charge=0.33)))
    cells = [
        (state[f"{name}.p_cell"], state[f"{name}.T"], length)
        for name, length in (("coil", 20), ("cooler", 10))
    ]
    in_pipes = sum(helium("D", P=p, T=T).mean() * length for p, T, length in cells) * math.pi / 4 * 0.008**2
    assert in_pipes + 1e-3 * helium("D", P=state["tank.p"], T=state["tank.T"]) == approx(0.33, rel=1e-3)


@pytest.mark.parametrize("inertia", [False, True])
def test_a_sealed_loop_runs_into_its_steady_state(inertia):
    net = loop(tank(volume=1e-3), inertia=inertia)
    state, run = cn.steady(net), cn.simulate(net, 400, t_eval=[0, 10, 400])
    assert run["tank.p"][0] == approx(6e5) and state["tank.p"] > 7e5
    assert charge(run) == approx(charge(state), rel=1e-4) and run.energy.error < 1e-4
    assert run["tank.p"][-1] == approx(state["tank.p"], rel=0.01)


def test_a_loop_that_nothing_cools_keeps_all_its_heat():
    run = cn.simulate(loop(tank(), is_cooled=False), 10)
    assert run["pump.port_a.p"][0] == approx(6e5) and run["coil.T"][0] == approx(4.5, abs=0.02)
    assert run.energy.stored == approx(400 + 10 * run["pump.power"].mean(), rel=2e-3)


def test_a_steady_loop_cannot_vent():
    net = loop(tank(volume=1e-3))
    net.connect(net["tank"], ReliefValve("relief", diameter=0.002, set_pressure=6.5e5).port_a)
    with pytest.raises(cn.CryonetError, match=r"'tank' cannot keep its charge|'relief'"):
        cn.steady(net)


def test_a_loop_with_no_pressure_or_charge_is_refused():
    with pytest.raises(cn.ModelError, match=r"Pipe 'coil'.*Tank"):
        cn.steady(loop(None))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Pump("part", mass_flow=1, pressure_rise=1), "exactly one"),
        (lambda: Pump("part", curve=[(0, 1), (1, 2)]), "does not grow"),
        (
            lambda: ReliefValve("part", diameter=1, set_pressure=1e5, reseat_pressure=2e5),
            "below set_pressure",
        ),
        (lambda: Valve("part", kv=1, opening=1.5), "at most 1"),
        (lambda: tank("part", T_start=1.2), "K"),
    ],
)
def test_bad_arguments_name_the_part(make, message):
    with pytest.raises(cn.ParameterError, match=f"'part'.*{message}"):
        make()
