"""What a quench study says of its result is so. Any other warning than those named here is an error."""

import math

import pytest
from conductors import alone, lhc_strand, protected, rebco_tape
from pytest import approx

import cryonet as cn


def disturbed_tape(energy):
    pulse = {"disturbance": cn.Pulse(energy / 0.01, duration=0.01), "disturbance_length": 0.01}
    return protected(rebco_tape(current=None, **pulse), current=400, threshold=0.05)


def test_a_disturbance_that_recovers_is_no_hot_spot():
    """Its power law would warm the dry tape until it quenched by itself, hours later."""
    with pytest.warns(cn.ValidityWarning, match="recovers from its disturbance"):
        result = cn.hot_spot_temperature(disturbed_tape(1e-4))
    assert result.detection_time == math.inf and result.history.t[-1] < 10 and result.value < 22


def test_a_disturbance_that_quenches_is_followed_to_the_end():
    result = cn.hot_spot_temperature(disturbed_tape(0.1))
    assert result.detection_time < 1 and result.value > 50
    assert result.history["tape.transport_current"][-1] < 2


def test_a_dry_conductor_quenches_without_a_word_of_boiling():
    wire = lhc_strand(wetted_fraction=0, T_start=1.9, length=0.05, disturbance=cn.Pulse(1, duration=1e-3))
    run = cn.simulate(alone(wire), 2e-3, rtol=1e-4)
    assert run.mechanism == "current sharing" and run.notes == []


def test_the_runs_of_a_search_each_have_their_own_pulse():
    wire = lhc_strand(wetted_fraction=0, T_start=1.9, disturbance_position=0.02)
    result = cn.minimum_quench_energy(alone(wire), duration=1e-5)
    for run, energy in zip((result.recovery, result.history), result.bracket, strict=True):
        assert run["wire.disturbance"].max() * 1e-5 == approx(energy)
