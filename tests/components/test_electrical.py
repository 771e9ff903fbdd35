"""Circuits against their closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.special import erfcx

import cryonet as cn
from cryonet.components import (
    Breaker,
    Capacitor,
    CurrentSource,
    Diode,
    DumpCircuit,
    Ground,
    Inductor,
    PowerSupply,
    Resistor,
    ThermalMass,
    VoltageSource,
)

TIMES = np.linspace(0.1, 2, 8)


def across(source, *parts):
    """The parts in series, from the source's pin_a to its pin_b."""
    return cn.Network().chain(source.pin_a, *parts, source.pin_b)


def ring(*parts):
    return cn.Network().chain(*parts, parts[0])


@pytest.mark.parametrize("is_grounded", [True, False])
def test_a_divider(is_grounded):
    source = VoltageSource("source", voltage=12)
    net = across(source, Resistor("upper", resistance=1), Resistor("lower", resistance=3))
    if is_grounded:
        net.connect(source.pin_b, Ground("ground"))
    state = cn.steady(net)
    assert (state["lower.voltage"], state["upper.current"]) == approx((9, 3))
    assert (state.energy.supplied, state.energy.removed) == approx((36, 36))


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.lists(st.floats(1e-3, 10), min_size=1, max_size=4))
def test_inductors_in_series_add(inductances):
    coils = [Inductor(f"coil{i}", inductance=L) for i, L in enumerate(inductances)]
    R, L = sum(inductances) / 0.7, sum(inductances)
    run = cn.simulate(
        across(VoltageSource("source", voltage=5), Resistor("r", resistance=R), *coils), 2, t_eval=TIMES
    )
    for coil in coils:
        assert run[f"{coil.name}.current"] == approx(5 / R * -np.expm1(-TIMES / 0.7), rel=1e-4)
        assert run[f"{coil.name}.voltage"] == approx(5 * coil.inductance / L * np.exp(-TIMES / 0.7), rel=1e-3)
    assert run.energy.error < 1e-4


def test_a_current_ramp_into_an_inductor():
    source = CurrentSource("source", current=cn.Ramp(100, duration=1.5))
    run = cn.simulate(ring(source, Inductor("coil", inductance=0.3)), 2, t_eval=TIMES)
    assert run["coil.voltage"] == approx(np.where(TIMES < 1.5, 20, 0), abs=1e-5)
    assert run.energy.stored == approx(1500) and run.energy.supplied == approx(1500, rel=1e-5)


def test_capacitors_in_parallel_add():
    first, second = Capacitor("first", capacitance=0.1), Capacitor("second", capacitance=0.3)
    ends = Resistor("r", resistance=1.5), Resistor("s", resistance=0.5)
    net = across(VoltageSource("source", voltage=2), ends[0], first, ends[1]).chain(
        first.pin_a, second, first.pin_b
    )
    run = cn.simulate(net, 2, t_eval=TIMES)
    assert run["second.voltage"] == approx(2 * -np.expm1(-TIMES / 0.8), rel=1e-4)
    assert run["second.current"] == approx(3 * run["first.current"])


def test_a_ringing_circuit():
    parts = (
        Capacitor("c", capacitance=0.01, v_start=10),
        Inductor("l", inductance=1),
        Resistor("r", resistance=2),
    )
    run, omega = cn.simulate(ring(*parts), 2, t_eval=TIMES), math.sqrt(99)
    expected = 10 * np.exp(-TIMES) * (np.cos(omega * TIMES) + np.sin(omega * TIMES) / omega)
    assert run["c.voltage"] == approx(expected, abs=1e-3)


def test_one_start_serves_inductors_in_series_and_two_must_agree():
    parts = Inductor("a", inductance=1), Inductor("b", inductance=2, i_start=7), Resistor("r", resistance=3)
    assert cn.simulate(ring(*parts), 1)["a.current"][-1] == approx(7 / math.e, rel=1e-4)
    with pytest.raises(cn.ModelError, match=r"Inductor '.' is to start at .*Inductor '.'"):
        cn.simulate(ring(*parts).with_parameters({"a.i_start": 5}), 1)


def test_a_diode_ends_a_discharge():
    parts = Inductor("coil", inductance=2, i_start=3), Diode("diode", forward_voltage=6)
    run = cn.simulate(ring(*parts), 2, t_eval=TIMES)
    assert run["coil.current"] == approx(np.maximum(3 - 3 * TIMES, 0), abs=1e-4)


def test_a_breaker_sends_the_current_through_a_resistor():
    resistor = Resistor("dump", resistance=4)
    net = ring(Inductor("coil", inductance=2, i_start=100), resistor)
    net.chain(resistor.pin_a, Breaker("breaker", is_open=cn.Step(1, start=0.5)), resistor.pin_b)
    run = cn.simulate(net, 2, t_eval=TIMES)
    assert run["coil.current"] == approx(100 * np.exp(-2 * np.maximum(TIMES - 0.5, 0)), rel=1e-4)


def test_a_resistor_heats_what_it_is_joined_to():
    heater = Resistor("heater", resistance=5)
    net = ring(CurrentSource("source", current=2), heater)
    net.connect(heater.heat_port, ThermalMass("mass", capacity=10, T_start=4))
    run = cn.simulate(net, 3)
    assert run["mass.T"][-1] == approx(10, rel=1e-5) and run.energy.error < 1e-5


def test_a_current_with_no_path_is_refused():
    net = cn.Network().chain(CurrentSource("source", current=2), Resistor("load", resistance=1))
    with pytest.raises(cn.ModelError, match=r"'source'.*no path"):
        cn.simulate(net, 1)


def protected(resistance, dump, **options):
    circuit = DumpCircuit("dump", current=1000, inductance=0.1, resistance=dump, **options)
    return across(circuit, Resistor("zone", resistance=resistance))


def test_a_dump_detects_waits_and_decays():
    zone = cn.Ramp(1e-3, start=0.1, duration=0.1)
    run = cn.simulate(protected(zone, 0.099, threshold=0.4, delay=0.11), 2, t_eval=TIMES)
    assert run["dump.detection_time"][-1] == approx(0.14, rel=1e-6)
    assert run["dump.current"] == approx(1000 * np.exp(-np.maximum(TIMES - 0.25, 0)), rel=1e-4)
    assert run["dump.voltage"][-1] == approx(0.099 * run["dump.current"][-1])
    assert run["dump.dumped_energy"][-1] == approx(0.99 * (5e4 - run["dump.magnet_energy"][-1]), rel=1e-4)
    assert run["dump.supplied_energy"][-1] == approx(100, rel=1e-4) and run.energy.error < 1e-4


@pytest.mark.parametrize("dump", [0.1, 0.0])
def test_a_dump_with_a_growing_resistance(dump):
    times = np.linspace(0, 3, 3001)
    run = cn.simulate(protected(cn.Ramp(5, duration=10), dump, threshold=1e-4), 3, t_eval=times)
    squares = (run["dump.current"] / 1000) ** 2
    expected = math.sqrt(math.pi * 0.1 / 0.5) / 2 * erfcx(dump / math.sqrt(0.05))
    assert (squares[1:] + squares[:-1]).sum() / 2e3 == approx(expected, rel=1e-4)


@pytest.mark.parametrize(("rows", "method"), [(21, "BDF"), (21, "Radau"), (101, "BDF")])
def test_a_rectifier_starts_at_the_corner_of_its_diode_and_blocks_at_the_peak(rows, method):
    """The capacitor follows the rising voltage, and then discharges through the resistor alone."""
    times = np.linspace(0, 2, rows)
    source = VoltageSource("source", voltage=cn.Table(times, 10 * (1 - abs(times - 1)) ** 2))
    capacitor, load = Capacitor("capacitor", capacitance=0.1), Resistor("load", resistance=20)
    net = across(source, Diode("diode"), capacitor)
    net.connect(capacitor.pin_a, load.pin_a).connect(capacitor.pin_b, load.pin_b)
    run = cn.simulate(net, 2, t_eval=[0.5, 2], method=method)
    assert run["capacitor.voltage"] == approx([2.5, 10 * math.exp(-0.5)], rel=1e-4)


def test_a_breaker_that_opens_on_a_current_with_no_other_path_warns():
    coil = Inductor("coil", inductance=1, i_start=100)
    net = cn.Network().chain(coil, Breaker("breaker", is_open=cn.Step(1, start=1)), coil)
    with pytest.warns(cn.ValidityWarning, match="'breaker': a current is forced through it"):
        cn.simulate(net, 2, t_eval=[2])


@pytest.mark.parametrize("opens", [1, 0])
def test_a_supply_may_go_off_beside_a_resistor_across_the_magnet(opens):
    supply = PowerSupply("supply", setpoint=400, is_on=1 - cn.Step(1, start=0.05))
    current = across_a_resistor(supply, Breaker("breaker", is_open=cn.Step(opens, start=0.05)))
    assert current == approx(400 * np.exp(-1.5 * opens), rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_any_magnet_is_dumped_when_its_supply_goes_off_and_a_breaker_opens(seed):
    current, inductance, resistance = np.random.default_rng(seed).uniform((50, 0.05, 0.1), (5e4, 2, 1))
    supply = PowerSupply("supply", setpoint=current, is_on=1 - cn.Step(1, start=0.05))
    coil = Inductor("coil", inductance=inductance, i_start=current)
    net = cn.Network().chain(supply, Breaker("breaker", is_open=cn.Step(1, start=0.05)), coil, supply)
    run = cn.simulate(net.chain(coil, Resistor("dump", resistance=resistance), coil), t_end=0.25)
    assert run["coil.current"][-1] == approx(current * np.exp(-0.2 * resistance / inductance), rel=1e-4)


def test_a_huge_voltage_that_has_passed_does_not_spoil_the_rest_of_a_run():
    supply = PowerSupply("supply", setpoint=400 * (1 - cn.Step(1, start=0.05)))
    with pytest.warns(cn.ValidityWarning, match="forced through"):
        current = across_a_resistor(supply, Breaker("breaker", is_open=cn.Step(1, start=0.05)))
    assert current == approx(400 * np.exp(-1.5) / (1 - 7.5e-3), rel=1e-3)


def across_a_resistor(supply, breaker):
    """The magnet's current after 0.25 s."""
    coil, dump = Inductor("coil", inductance=0.2, i_start=400), Resistor("dump", resistance=1.5)
    net = cn.Network().chain(supply, breaker, coil, supply).chain(coil, dump, coil)
    return cn.simulate(net, t_end=0.25)["coil.current"][-1]
