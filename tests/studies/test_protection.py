"""A conductor in a dump circuit, against closed forms."""

import math
import pickle

import numpy as np
import pytest
from conductors import alone, ideal, lhc_strand, protected, rebco_tape
from expected import OUTSIDE_DATA, expects
from pytest import approx
from scipy.integrate import cumulative_trapezoid
from scipy.special import erfcx

import cryonet as cn
from cryonet.components import Bath, DumpCircuit
from cryonet.materials import REBCO, Copper, Material, NbTi

pytestmark = expects(OUTSIDE_DATA, "still heating at t_end", "the quench is not detected")
AREA, COPPER_SHARE = math.pi / 4 * 1.065e-3**2, 1.65 / 2.65


def strand(**changes):
    return lhc_strand(**{"current": None, "wetted_fraction": 0, "T_start": 1.9, "length": 0.08, **changes})


@pytest.fixture(scope="module")
def quench():
    return cn.hot_spot_temperature(protected(strand(), threshold=0.02, resistance=0.1))


def test_the_hot_spot_follows_from_the_miits(quench):
    T, copper = np.geomspace(7, 300, 5000), Copper(rrr=70)
    capacity = COPPER_SHARE * copper.heat_capacity(T, 8.6) + (1 - COPPER_SHARE) * NbTi().heat_capacity(T, 8.6)
    integral = cumulative_trapezoid(
        COPPER_SHARE * AREA**2 * capacity / copper.resistivity(T, 8.6), T, initial=0
    )
    assert quench.value == approx(np.interp(1e6 * quench.miits, integral, T), rel=0.01)
    assert quench.current_integral == approx(400**2 * (quench.detection_time + 0.01 + 0.02 / 0.2), rel=0.01)


@pytest.mark.parametrize(("field", "integral", "T"), [(0, 8.10e16, 100), (5, 1.298e17, 300)])
def test_copper_has_its_known_current_integral(field, integral, T):
    """A wire that is all but pure copper, and normal from the start."""
    wire = strand(copper_ratio=1e6, rrr=100, field=field, current=1000, T_start=4.2, cells=1)
    assert cn.simulate(alone(wire), integral * AREA**2 / 1000**2)["wire.T"][-1] == approx(T, rel=0.01)


def test_detection_is_at_the_threshold(quench):
    run = quench.history
    assert np.interp(quench.detection_time, run.t, run["wire.voltage"]) == approx(0.02, rel=1e-3)
    assert quench.peak_voltage == approx(400 * 0.1, rel=1e-4)
    assert all(word in str(quench) for word in ("detection time", "MIITs", "peak voltage", "resistor"))
    assert pickle.loads(pickle.dumps(quench)).detection_time == quench.detection_time


def test_electrical_and_thermal_energy_balance(quench):
    energy = quench.magnet_energy
    assert energy.stored == approx(0.02 * 400**2 / 2) and energy.error < 1e-4
    run = quench.history
    ignition = run["wire.disturbance"][:-1] @ np.diff(run.t)
    assert run["wire.energy"][-1].sum() == approx(energy.in_conductor + ignition, rel=1e-4)
    assert quench.history.energy.error < 1e-4


@pytest.mark.slow
def test_the_mesh_has_converged(quench):
    fine = cn.hot_spot_temperature(protected(strand(), threshold=0.02, resistance=0.1), resolution=2)
    assert fine.value == approx(quench.value, rel=1e-3)
    assert fine.detection_time == approx(quench.detection_time, rel=0.02)


@pytest.mark.parametrize(("resistor", "expected"), [(0.1, 0.25515), (0.0, 0.39633)])
def test_a_dump_with_a_growing_resistance(resistor, expected):
    """A steady load warms a normal conductor by 1000 K/s, and its resistance is 0.5 mohm/K."""
    metal = Material("metal", 1000, 1e6, 1.0, resistivity=lambda T: 2.5e-10 * np.maximum(T - 9.99, 1e-9))
    heat = 1e9 * 5e-7 * 1000
    wire = ideal(0.5)["wire"].replace(
        stabiliser=metal,
        current=None,
        wetted_fraction=0,
        T_start=9.19,
        cells=1,
        heat_load=cn.Step(heat) + cn.Pulse(heat * 0.8 / 1e-3, duration=1e-6),
    )
    net = protected(wire, current=0.1, inductance=0.1, resistance=resistor, threshold=1e-9, delay=0)
    run = cn.simulate(net, 1.4)
    assert expected == approx(
        math.sqrt(math.pi * 0.1 / 0.5) / 2 * erfcx(resistor / math.sqrt(0.05)), rel=1e-4
    )
    assert run["wire.current_integral"][-1] / 0.1**2 == approx(expected, rel=2e-3)


def test_a_resistor_is_sized_for_a_hot_spot(quench):
    net = protected(strand(cells=20), threshold=0.02, resistance=0.1)
    sized = cn.size(net, "dump.resistance", 0.8 * quench.value, cn.hot_spot_temperature, bounds=(0.05, 1))
    assert sized.value > 0.1 and sized.result.value == approx(0.8 * quench.value, rel=2e-3)


def test_a_field_follows_the_current_of_a_circuit():
    run = cn.hot_spot_temperature(
        protected(strand(cells=20, field_follows_current=True), threshold=0.02)
    ).history
    assert run["wire.B"] == approx(8.6 * run["dump.current"] / 400, rel=1e-6)


def test_the_other_studies_hold_the_current_of_the_circuit():
    for study in (cn.temperature_margin, cn.minimum_quench_energy):
        assert study(protected(strand())).value == approx(study(alone(strand(current=400))).value)


def test_a_tape_is_hot_before_it_is_detected():
    net = protected(
        rebco_tape(current=None, field_follows_current=True), current=300, inductance=0.002, threshold=0.03
    )
    found = cn.hot_spot_temperature(net)
    at_detection = np.interp(found.detection_time, found.history.t, found.history["tape.T"].max(axis=1))
    assert found.detection_time > 0.01 and 60 < at_detection < found.value < 300
    assert found.magnet_energy.error < 1e-4 and found.history.energy.error < 1e-4


def test_a_quench_that_is_not_detected_says_so():
    with pytest.warns(cn.ValidityWarning, match="not detected"):
        found = cn.hot_spot_temperature(protected(strand(cells=10), threshold=10), t_end=0.01)
    assert found.detection_time == math.inf


def test_a_circuit_needs_a_path_and_a_current_below_the_critical_one():
    wire, dump = strand(), DumpCircuit("dump", current=400, inductance=1, resistance=1, threshold=0.1)
    with pytest.raises(cn.ModelError, match=r"no current path through Conductor 'wire'.*pin_b"):
        cn.hot_spot_temperature(cn.Network().connect(dump.pin_b, wire.pin_a))
    with pytest.raises(cn.ModelError, match="leave out current"):
        cn.hot_spot_temperature(protected(strand(current=400)))
    with pytest.raises(cn.ModelError, match=r"no current path through .*'dump"):
        cn.simulate(alone(dump), 1)


@pytest.mark.parametrize("study", [cn.hot_spot_temperature, cn.steady, lambda net: cn.simulate(net, 1e-5)])
def test_a_circuit_s_current_above_the_critical_one_is_refused_with_its_place(study):
    with pytest.raises(cn.LimitError, match=r"'wire'.*x = 0.05 m"):
        study(protected(strand(field=cn.Profile([0, 0.05, 0.08], [5, 8.6, 5])), current=900))


def test_what_starts_the_quench_of_a_cooled_tape_is_not_its_hot_spot():
    """It takes a vapour film to quench it, but that needs less than 200 K."""
    rebco = REBCO().scaled_to(120, area=4e-9, T=77, B=0.05)
    tape = rebco_tape(T=None, superconductor=rebco, field=0.05, current=None, length=0.1)
    net = protected(tape, current=100, threshold=0.02, resistance=0.2)
    net.chain(tape, Bath("bath", fluid="Nitrogen"))
    found = cn.hot_spot_temperature(net, resolution=0.5)
    assert found.detection_time < 1 and 120 < found.value < 280 and "disturbance" in str(found)


def test_the_voltage_of_many_cells_does_not_fill_the_factors(monkeypatch):
    from cryonet.solvers.integration import dae

    solvers, make = [], dae.linear_solver
    monkeypatch.setattr(dae, "linear_solver", lambda *given: solvers.append(make(*given)) or solvers[-1])
    cn.hot_spot_temperature(protected(strand(length=1, cells=400)), t_end=1e-5)
    assert max((lu.lower_starts[-1] + lu.upper_starts[-1]) / lu.entries.size for lu, *_ in solvers) < 5
