"""The conductor's own equations, and its coupling to each coolant."""

import math

import numpy as np
import pytest
from conductors import (
    AREA,
    CAPACITY,
    COEFFICIENT,
    CONDUCTIVITY,
    LENGTH_UNIT,
    PERIMETER,
    T_BATH,
    behind_orifice,
    ideal,
    in_bath,
    in_duct,
    in_hydrogen,
    lhc_strand,
)
from pytest import approx
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.special import erf

import cryonet as cn
from cryonet.components import Bath, Conductor, Duct
from cryonet.fluids import HeliumII
from cryonet.materials import Aluminium, Material, Nb3Sn


def pulse(energy, duration=1e-5):
    return cn.Pulse(energy / duration, duration=duration)


def test_a_steadily_heated_stretch_is_a_fin():
    state = cn.steady(ideal(0.1, disturbance=0.05, disturbance_length=0.02))
    rise = 0.05 / 0.02 / (COEFFICIENT * PERIMETER) * (1 - math.exp(-0.01 / LENGTH_UNIT))
    assert state["wire.T"].max() - T_BATH == approx(rise, rel=0.01)
    assert state["bath.port.Q"] == approx(0.05)


def test_a_pulse_diffuses_along_a_dry_conductor():
    net = ideal(0.1, wetted_fraction=0, disturbance=pulse(1e-4, 1e-8), disturbance_length=0.02, length=0.2)
    run = cn.simulate(net, 2e-3, resolution=4)
    x, spread = run["wire.x"][0] - 0.1, math.sqrt(4 * CONDUCTIVITY / CAPACITY * 2e-3)
    exact = 1e-4 / (CAPACITY * AREA * 0.02) * (erf((0.01 - x) / spread) + erf((0.01 + x) / spread)) / 2
    assert run["wire.T"][-1] - T_BATH == approx(exact, abs=0.01 * exact.max())


def test_insulation_adds_its_resistance():
    skin = Material("skin", 1000, specific_heat=1.0, conductivity=0.02)
    heated = {"disturbance": 0.1, "disturbance_length": 1.0}
    state = cn.steady(ideal(0.1, insulation=skin, insulation_thickness=2e-5, **heated))
    flux = 0.1 / (PERIMETER + 2 * math.pi * 2e-5)
    assert state["wire.T"] - T_BATH == approx(flux * (1 / COEFFICIENT + 2e-5 / 0.02), rel=1e-4)


@pytest.mark.filterwarnings("ignore:.*crossed its limit")
def test_a_dump_heats_a_normal_conductor_by_its_current_integral():
    current = cn.Exponential.dump(50, start=1e-3, tau=2e-3)
    hot = cn.simulate(
        ideal(
            0.5,
            wetted_fraction=0,
            current=current,
            disturbance=pulse(0.04, 1e-8),
            disturbance_length=1.0,
            cells=2,
        ),
        0.05,
    )
    heat = 1e-8 / (AREA / 2) * 50**2 * (1e-3 + 2e-3 / 2)
    assert hot["wire.T"][-1] == approx(T_BATH + (0.04 + heat) / (CAPACITY * AREA), rel=1e-4)


def test_he_ii_beside_a_conductor_carries_what_it_does_from_a_wire():
    """At the limit of Shiotsu's wire correlation, the helium at the surface is at the lambda point."""
    diameter, helium = 5e-4, HeliumII()
    critical = (helium.conduction_to_lambda(2.1) * 4 * 0.58**3 / diameter) ** (1 / 3)

    def heated(share):
        power = share * critical * math.pi * diameter * 0.1
        wire = lhc_strand(length=0.1, diameter=diameter, current=1, disturbance=power, disturbance_length=0.1)
        return in_bath(wire, T=2.1)

    assert cn.steady(heated(0.99)).margins["wire"] == approx(1 - 0.99**3, rel=0.01)
    with pytest.raises(cn.LimitError, match="lambda transition"):
        cn.steady(heated(1.01))


def test_a_conductor_heats_its_duct_cell_by_cell():
    wire = lhc_strand(current=1, disturbance=0.1, disturbance_length=0.3)
    state, helium = cn.steady(in_duct(wire), resolution=2), HeliumII()
    drop = helium.conduction_to_lambda(1.9) - helium.conduction_to_lambda(state["duct.T"][0])
    assert drop == approx(0.3 / 4 * (0.1 / (math.pi / 4 * 3e-3**2)) ** 3, rel=0.02)


def test_a_conductor_warms_the_hydrogen_that_flows_along_it():
    state = cn.steady(in_hydrogen(disturbance=5.0, disturbance_length=0.2))
    rise = state["channel.port_b.h"] - state["channel.port_a.h"] + 9.80665 * 0.2
    assert rise * state["channel.port_a.m_flow"] == approx(5.0, rel=1e-6)
    upstream, downstream = state["channel.T"][[0, -1]]
    assert upstream == approx(22, abs=1e-2) and downstream > upstream + 0.03


SHORT = {"length": 0.04, "cells": 20}
# Each network, its bath's temperature, and the time that it is given.
PAST_THE_LIMIT_AND_BACK = {
    "He II bath": (lambda: in_bath(lhc_strand(current=50, disturbance=pulse(3e-3), **SHORT)), 1.9, 0.5),
    "He II duct": (lambda: in_duct(lhc_strand(current=50, disturbance=pulse(3e-3), **SHORT)), 1.9, 0.5),
    "behind an orifice": (
        lambda: behind_orifice(0.02, lhc_strand(current=50, disturbance=pulse(3e-3), **SHORT)),
        1.9,
        0.5,
    ),
    "He I": (
        lambda: in_bath(lhc_strand(current=50, field=5, disturbance=pulse(3e-3), **SHORT), T=4.2),
        4.2,
        0.5,
    ),
    "hydrogen": (lambda: in_hydrogen(current=20, disturbance=pulse(0.3), cells=20), 22, 3.0),
}


@pytest.mark.parametrize("case", PAST_THE_LIMIT_AND_BACK)
@pytest.mark.filterwarnings(
    "ignore:.*(crossed its limit|wire correlation was tested|only nitrogen was tested)"
)
def test_wall_and_coolant_recover_and_conserve_energy(case):
    build, T_bath, t_end = PAST_THE_LIMIT_AND_BACK[case]
    run = cn.simulate(build(), t_end, rtol=1e-4)
    assert run["wire.joule_heat"].max() > 0 and not run["wire.joule_heat"][-1].any()
    assert run["wire.T"][-1] == approx(T_bath, abs=0.02)
    assert run.energy.error < 1e-3
    if T_bath == 1.9:
        assert run["wire.layer.T"].max() > HeliumII().T_lambda
        assert run["wire.film"].max() == approx(1, abs=1e-3) and run["wire.film"][-1].max() < 1e-3


def test_energy_is_conserved_through_a_quench():
    """Counted apart from the run's own balance: from temperatures and the materials' heat capacities."""
    wire = lhc_strand(wetted_fraction=0, T_start=1.9, disturbance=pulse(1e-4), length=0.1)
    run = cn.simulate(cn.Network().add(wire), 5e-3, t_eval=np.append(0, np.geomspace(1e-7, 5e-3, 1500)))
    T = np.geomspace(1.9, 60, 20000)
    copper, nbti = cn.materials.Copper(rrr=70), cn.materials.NbTi()
    capacity = (1.65 * copper.heat_capacity(T, 8.6) + nbti.heat_capacity(T, 8.6)) / 2.65
    enthalpy = cumulative_trapezoid(capacity, T, initial=0)
    stored = (
        math.pi / 4 * 1.065e-3**2 * trapezoid(np.interp(run["wire.T"][-1], T, enthalpy), run["wire.x"][0])
    )
    assert run["wire.T"][-1].min() > 9
    assert stored == approx(1e-4 + trapezoid(run["wire.joule_heat"].sum(axis=1), run.t), rel=1e-3)
    assert run.energy.error < 1e-6


@pytest.mark.filterwarnings("ignore:.*confirmed in zero field only")
def test_other_materials_and_sections_survive_a_file(tmp_path):
    wire = Conductor(
        "wire",
        length=0.2,
        area=4e-6,
        perimeter=0.01,
        copper_ratio=3,
        superconductor=Nb3Sn(),
        stabiliser=Aluminium(rrr=500),
        insulation_thickness=1e-5,
        field=10,
        current=cn.Exponential.dump(400, start=0.01, tau=0.1),
        wetted_fraction=0.5,
    )
    net = in_bath(wire, T=4.2)
    cn.save(net, tmp_path / "net.json")
    assert cn.enthalpy_margin(cn.load(tmp_path / "net.json")).value == cn.enthalpy_margin(net).value > 0


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"area": 1e-6}, "section in one way"),
        ({"stabiliser": "aluminium"}, "not both"),
        ({"superconductor": "copper"}, "not a superconductor"),
        ({"superconductor": "NbTy"}, "NbTi"),
        ({"wetted_fraction": 1.2}, "at most 1"),
        ({"disturbance_length": 0.4}, "cannot cover"),
    ],
)
def test_bad_arguments_are_refused_by_name(changes, cause):
    with pytest.raises(cn.CryonetError, match=f"(?is)'wire'.*{cause}"):
        lhc_strand(**changes)


def test_a_wetted_conductor_needs_a_coolant():
    with pytest.raises(cn.ModelError, match="'wire' is wetted, but its port is joined to nothing"):
        cn.temperature_margin(cn.Network().add(lhc_strand(T_start=1.9)))


def test_a_duct_along_a_conductor_has_its_length():
    duct = Duct("duct", length=0.2, diameter=3e-3)
    net = cn.Network().chain(duct, Bath("bath", T=1.9)).connect(duct.wall, lhc_strand().port)
    with pytest.raises(cn.ModelError, match="must have its length"):
        cn.steady(net)
