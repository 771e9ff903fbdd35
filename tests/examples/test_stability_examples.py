"""The examples of conductors run, on fewer points, and give the expected numbers."""

from expected import FAST_OUTCOME, OUTSIDE_SIZES, expects
from pytest import approx

pytestmark = expects(OUTSIDE_SIZES, FAST_OUTCOME, "for Rising")


def test_lhc_strand(run_example):
    dry, curves = run_example("lhc_strand", currents=[450], tolerance=0.25)
    assert dry == approx(2330 * 8.908e-7 * 0.01, rel=0.1)  # The enthalpy margin of the heated length.
    assert curves["He I, 4.2 K"] < curves["dry, 1.9 K"] < curves["He II, 1.9 K"]


def test_conductor_behind_orifice(run_example):
    near, middle, far = run_example("conductor_behind_orifice", durations=[1.0], tolerance=0.1).values()
    assert 7071 * 4e-4 * 1.0 < near[0] < middle[0] < far[0]  # What the orifice passes in that time.


def test_wire_in_hydrogen(run_example):
    slow, fast = run_example("wire_in_hydrogen", velocities=[0.7, 12], tolerance=0.4)
    assert 0 < 1.4 * slow < fast < float("inf")


def test_tape_in_hydrogen(run_example):
    (energy,), (speed,) = run_example("tape_in_hydrogen", currents=[430], tolerance=0.4)
    # Dry, it survives 6 mJ, and its fronts run at 50 cm/s.
    assert 0.012 < energy < 0.1 and 0.05 < speed < 0.25


def test_solenoid_quench(run_example):
    quench = run_example("solenoid_quench", resolution=0.25)
    # The normal zone adds only 0.1 % to the dump's resistance.
    assert quench.current_integral == approx(250**2 * (quench.detection_time + 0.02 + 0.1 / 2), rel=0.005)
    assert quench.value < 60 and quench.magnet_energy.error < 1e-4
