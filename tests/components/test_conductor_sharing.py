"""Power-law current sharing, tapes, jackets and voltage."""

import pickle

import numpy as np
import pytest
from conductors import AREA, CAPACITY, T_BATH, alone, ideal, lhc_strand, rebco_tape
from pytest import approx
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bar, Bath, Conductor, Tape
from cryonet.materials import REBCO, Copper, Hastelloy, Material, MeasuredSuperconductor, Silver


def first_instant(conductor):
    """Its results before it has warmed."""
    run = cn.simulate(alone(conductor), 1e-12, t_eval=[0])
    return lambda name: run[f"{conductor.name}.{name}"][0]


def sample(current, n_value, critical=100.0):
    """1 m with 0.0125 ohm of metal."""
    return Conductor(
        "sample",
        length=1.0,
        area=2e-7,
        perimeter=8e-3,
        copper_ratio=1,
        stabiliser=Material("metal", 1000, 1000, 400, 0.0125e-7),
        superconductor=MeasuredSuperconductor([(64, 2 * critical), (90, 0)], heat_capacity=1e6),
        field=0,
        current=current,
        n_value=n_value,
        electric_field=1e-4,
        wetted_fraction=0,
        T_start=77,
        cells=1,
    )


@pytest.mark.parametrize(
    ("current", "power_law", "linear"), [(90, 3.81e-4, 0), (110, 0.1850, 13.75), (150, 37.81, 93.75)]
)
@pytest.mark.filterwarnings("ignore:.*is a straight line from")
def test_joule_heat_has_its_check_values(current, power_law, linear):
    assert first_instant(sample(current, 30))("joule_heat").sum() == approx(power_law, rel=2e-3)
    assert first_instant(sample(current, None))("joule_heat").sum() == approx(linear, rel=1e-6)


@pytest.mark.filterwarnings("ignore:.*is a straight line from")
def test_both_paths_have_one_voltage_for_any_exponent():
    generator = np.random.default_rng(14)
    for n, current in zip(np.geomspace(2, 300, 6), generator.uniform(92, 400, 6), strict=True):
        carried = brentq(
            lambda i, n=n, whole=current: 1e-4 * (i / 100) ** n - 0.0125 * (whole - i), 0, current, xtol=1e-14
        )
        read = first_instant(sample(-current, n))
        assert read("voltage") == approx(-1e-4 * (carried / 100) ** n, rel=1e-5)
        assert read("resistance") == approx(-read("voltage") / current)


def test_a_normal_tape_is_its_metals_in_parallel():
    read = first_instant(rebco_tape(T=100.0))
    layers = ((Copper(rrr=30), 40e-6), (Silver(), 2e-6), (Hastelloy(), 50e-6))
    conductance = sum(4e-3 * depth / metal.resistivity(100, 5) for metal, depth in layers)
    assert read("resistance") == approx(0.5 / conductance, rel=1e-5)


def test_a_tape_at_its_critical_current_has_its_criterion():
    assert first_instant(rebco_tape(current=475))("voltage") == approx(0.5 * 1e-4, rel=0.01)


def test_a_tape_takes_its_field_angle():
    margin = cn.temperature_margin(alone(rebco_tape(superconductor=REBCO(), current=100, field_angle=90)))
    assert margin.critical_current == approx(REBCO(angle=90).critical_current(20, 5, 4e-9))


JACKET = Material("jacket", 1000, 3 * CAPACITY / 1000, 1e-3, resistivity=6e-8)
NORMAL = {"wetted_fraction": 0, "disturbance": cn.Pulse(1e7, duration=1e-8), "disturbance_length": 1.0}


@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_a_jacket_shares_the_current_and_takes_its_share_of_the_heat():
    """The stabiliser has 0.02 ohm and the jacket 0.06."""
    net = ideal(0.5, **NORMAL, jacket_area=AREA, jacket_material=JACKET, cells=2)
    heat = 50**2 * 0.015 * 0.01
    lumped = cn.simulate(net, 0.01)
    assert lumped["wire.resistance"][-1] == approx(0.015)
    assert lumped["wire.T"][-1] == approx(T_BATH + (0.1 + heat) / (4 * CAPACITY * AREA), rel=1e-4)

    net.connect(
        net["wire"].jacket, Bar("jacket", length=1.0, area=AREA, material=JACKET, T_start=T_BATH).wall
    )
    apart = cn.simulate(net, 0.01)
    assert apart["wire.T"][-1] == approx(T_BATH + (0.1 + 0.75 * heat) / (CAPACITY * AREA), rel=1e-4)
    assert apart["jacket.T"][-1] == approx(T_BATH + 0.25 * heat / (3 * CAPACITY * AREA), rel=1e-4)
    assert apart.energy.error < 1e-4


def test_heat_below_the_critical_current_warms_a_cooled_conductor():
    state = cn.steady(ideal(0.98, n_value=20, electric_field=1e-3))
    rise = brentq(lambda dT: 4 * dT - 98 * 1e-3 * (0.98 / (1 - dT / 5)) ** 20, 0, 0.1)
    assert state["wire.T"] - T_BATH == approx(rise, rel=0.02)


def test_a_tape_survives_a_file_and_a_pickle(tmp_path):
    net = alone(rebco_tape(field=cn.Profile([0, 0.5], [3, 5]) * cn.Step(1, initial=1), copper_thickness=1e-4))
    cn.save(net, tmp_path / "tape.json")
    margin = cn.temperature_margin(net)
    assert cn.temperature_margin(cn.load(tmp_path / "tape.json")).value == margin.value
    assert pickle.loads(pickle.dumps(margin)) == margin


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: lhc_strand(n_value=0.5), "n_value must be at least 2"),
        (lambda: lhc_strand(jacket_area=1e-6), "jacket_area and jacket_material together"),
        (lambda: lhc_strand(jacket_area=1e-6, jacket_material="G10"), "cannot carry current"),
        (lambda: lhc_strand(disturbance_position=0.4), "cannot lie at 0.4 m"),
        (lambda: lhc_strand(heater_width=0.01, glue_thickness=1e-5), "more than its perimeter"),
        (lambda: Tape("wire", length=1, field=1, width=4e-3, diameter=1e-3), "no parameter 'diameter'"),
    ],
)
def test_bad_arguments_are_refused_by_name(build, cause):
    with pytest.raises(cn.ParameterError, match=f"'wire'.*{cause}"):
        build()


def test_a_conductor_needs_a_current():
    with pytest.raises(cn.ModelError, match="'wire' has no current path"):
        cn.steady(cn.Network().chain(lhc_strand(current=None), Bath("bath", T=1.9)))
