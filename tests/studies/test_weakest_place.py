"""Fields and loads that vary, ends and neighbours, and the cells that follow a front."""

import math

import numpy as np
import pytest
from conductors import AREA, CONDUCTIVITY, T_BATH, alone, ideal, in_bath, lhc_strand, rebco_tape
from pytest import approx

import cryonet as cn
from cryonet.components import Bath, Contact, Duct, FixedTemperature, HeatSource, ThermalMass
from cryonet.materials import NbTi

PEAKED = cn.Profile([0, 0.05, 0.11, 0.17, 0.23, 0.3], [4, 4, 8.6, 8.6, 4, 4])
PULSE = cn.Pulse(10, duration=1e-5)


def dry(name="wire", **changes):
    return lhc_strand(name, **{"wetted_fraction": 0, "T_start": 1.9, **changes})


def test_margins_find_a_narrow_peak_of_the_field():
    spike = cn.Profile([0, 71.29, 71.3, 71.31, 100], [3, 3, 8.6, 3, 3])
    for study in (cn.temperature_margin, cn.enthalpy_margin):
        found = study(alone(dry(field=spike, length=100)))
        assert found.value == approx(study(alone(dry())).value, rel=1e-6)
        assert found.position == approx(71.3)


def test_the_weakest_place_may_be_the_warmest():
    load = cn.Profile([0, 0.7, 0.7, 0.9, 0.9, 1], [0, 0, 4, 4, 0, 0])
    found = cn.temperature_margin(ideal(0.5, heat_load=load))
    assert found.T_operating - T_BATH == approx(1.0, rel=1e-3) and 0.7 < found.position < 0.9


def test_a_quench_energy_is_that_of_the_local_field():
    weakest = cn.minimum_quench_energy(alone(dry(field=PEAKED)))
    assert weakest.position == approx(0.14, abs=0.005)
    assert weakest.value == approx(cn.minimum_quench_energy(alone(dry())).value, rel=0.02)
    chosen = cn.minimum_quench_energy(alone(dry(field=PEAKED, disturbance_position=0.265)))
    assert chosen.value == approx(cn.minimum_quench_energy(alone(dry(field=4))).value, rel=0.02)


def test_half_of_a_conductor_gives_the_quench_energy_of_the_whole():
    half = cn.minimum_quench_energy(ideal(0.5))
    whole = cn.minimum_quench_energy(ideal(0.5, disturbance_position=0.4))
    assert half.value == approx(whole.value, rel=0.02)
    assert half.history["wire.x"][0, -1] == 1 and half.history["wire.T"][-1].max() > 6.7
    assert half.history["wire.voltage"][-1] > half.history["wire.voltage"][-2] > 0
    assert half.recovery["wire.T"][-1].max() < 6.7


@pytest.mark.parametrize("study", [cn.steady, cn.temperature_margin, lambda net: cn.simulate(net, 1e-3)])
def test_a_current_above_the_critical_one_is_refused_with_its_place(study):
    with pytest.raises(cn.LimitError, match=r"'wire' carries.*above its critical current.*x = 0.21 m"):
        study(alone(dry(field=cn.Profile([0.2, 0.21, 0.22], [5, 11, 5]), disturbance_position=0.1)))


def test_a_rising_field_ends_at_the_critical_surface():
    run = cn.simulate(alone(dry(field=cn.Ramp(12, duration=1, initial=6), cells=2)), 1, stop_at_limit=True)
    critical = NbTi().critical_current(1.9, 6 + 6 * run.limit_time, math.pi / 4 * 1.065e-3**2 / 2.65)
    assert critical == approx(11850 / 28, rel=1e-3)


def test_a_field_that_follows_the_current_is_the_same_as_its_signal():
    dump = {"start": 0.02, "tau": 0.1}
    current = cn.Exponential.dump(423, **dump)
    follows, signal, constant = (
        cn.hot_spot_temperature(alone(dry(current=current, **changes))).value
        for changes in ({"field_follows_current": True}, {"field": cn.Exponential.dump(8.6, **dump)}, {})
    )
    assert follows == approx(signal, rel=1e-3) and follows < 0.97 * constant


def test_a_field_cannot_follow_a_current_that_starts_at_zero():
    with pytest.raises(cn.ParameterError, match=r"'wire'.*starts at zero"):
        cn.simulate(alone(dry(current=cn.Ramp(400, duration=1), field_follows_current=True)), 1)


def test_a_conductor_that_is_cooled_at_its_ends_has_a_parabola():
    net = cn.Network()
    wire = ideal(0.1, wetted_fraction=0, heat_load=2e-3)["wire"]
    net.connect(wire.end_a, wire.end_b, FixedTemperature("cold", T=T_BATH).port)
    state = cn.steady(net)
    x = state["wire.x"]
    assert state["wire.T"] - T_BATH == approx(2e-3 * x * (1 - x) / (2 * CONDUCTIVITY * AREA), abs=1e-4)
    assert cn.temperature_margin(net).position == approx(0.5, abs=0.02)


def lead(current):
    """A tape from 4.2 to 60 K."""
    tape = rebco_tape(T=None, wetted_fraction=0, length=0.2, current=current, field=0.5)
    cold, warm = FixedTemperature("cold", T=4.2), FixedTemperature("warm", T=60)
    return cn.Network().connect(tape.end_a, cold.port).connect(tape.end_b, warm.port)


def test_a_lead_is_weakest_at_its_warm_end():
    found = cn.temperature_margin(lead(200))
    assert (found.position, found.T_operating) == approx((0.2, 60), rel=1e-4) and "at 4.2 K" in str(found)
    assert rebco_tape().superconductor.critical_current(60 + found.value, 0.5, 4e-9) == approx(200, rel=2e-3)


def test_a_lead_that_is_too_warm_for_its_current_says_where():
    for study in (cn.steady, cn.temperature_margin, cn.minimum_quench_energy):
        with pytest.raises(cn.LimitError, match=r"'tape'.*x = 0.2 m"):
            study(lead(1000))
    with pytest.warns(cn.ValidityWarning, match="already above the critical one at x = 0.2 m"):
        cn.simulate(lead(1000), 1e-4)


def test_an_end_may_join_a_mass():
    wire = ideal(0.1, wetted_fraction=0, T_start=5, length=0.05)["wire"]
    net = cn.Network().connect(wire.end_b, ThermalMass("mass", capacity=6e-4, T_start=6).port)
    run = cn.simulate(net, 2)
    assert run["wire.T"][-1] == approx((2e-4 * 5 + 6e-4 * 6) / 8e-4, rel=1e-4)


def test_a_quench_crosses_to_the_next_turn():
    first, second = dry("first", length=0.05, disturbance=PULSE), dry("second", length=0.05)
    net = cn.Network().chain(first.wall, Contact("glue", conductance=2), second.wall)
    run = cn.simulate(net, 3e-3, rtol=1e-4)
    is_normal = [run[f"{name}.voltage"] > 1e-4 for name in ("first", "second")]
    assert 0 < run.t[is_normal[0]][0] < run.t[is_normal[1]][0] < 1e-3
    assert run["second.T"][-1].min() > 9 and run.energy.error < 1e-4


def test_two_conductors_share_a_duct():
    duct = Duct("duct", length=0.3, diameter=3e-3)
    net = cn.Network().chain(duct, Bath("bath", T=1.9))
    both = net.with_parameters({})
    net.connect(duct.wall, lhc_strand(heat_load=0.3).port)
    both.connect(both["duct"].wall, *(lhc_strand(name, heat_load=0.15).port for name in ("a", "b")))
    assert cn.steady(both)["duct.T"].max() == approx(cn.steady(net)["duct.T"].max(), rel=1e-5)


def test_fine_cells_follow_a_front_that_leaves_them():
    net = alone(dry(length=0.5, disturbance=PULSE))
    run = cn.simulate(net, 5e-3, t_eval=[3e-3, 5e-3], rtol=1e-4)
    x = run["wire.x"][0]
    fronts = [np.ptp(x[T > 5]) / 2 for T in run["wire.T"]]
    assert (fronts[1] - fronts[0]) / 2e-3 == approx(cn.propagation_velocity(net).value, rel=0.02)
    assert not any("cells" in note for note in run.notes)


def test_a_run_that_stops_at_current_sharing_says_nothing_of_fronts():
    net = in_bath(lhc_strand(field=5, length=5, heat_load=cn.Step(1e3)), T=4.2)
    run = cn.simulate(net, 1, stop_at_limit=True)
    assert run.limited_by == "wire" and run.notes == []


def test_a_conductor_warms_its_neighbour_in_a_duct():
    """The duct is closed at one end, where the helium of both follows the Gorter-Mellink law."""
    duct = Duct("duct", length=0.1, diameter=3e-3)
    heated, other = lhc_strand("heated", length=0.1, heat_load=1.0), lhc_strand("other", length=0.1)
    net = cn.Network().chain(duct, Bath("bath", T=1.9)).connect(duct.wall, heated.port, other.port)
    margin = cn.temperature_margin(net, of="other")
    # An even load gives a quarter of the integral that it would give at the end.
    plain = cn.Network().chain(HeatSource("source", power=0.1), duct.replace(length=0.025), net["bath"])
    assert margin.T_operating - 1.9 == approx(cn.steady(plain)["duct.T"].max() - 1.9, rel=0.02)
    assert margin.position < 0.02
