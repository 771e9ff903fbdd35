"""The wall of a pipe with two phases: its critical flux, its film, condensation, and where its laws warn."""

import math

import numpy as np
import pytest
from channels import line
from pytest import approx

import cryonet as cn
from cryonet.components import Bar, Contact, FixedTemperature, Inlet, Outlet, Pipe, UpflowChannel
from cryonet.correlations import tube_chf
from cryonet.fluids import Cryogen

NITROGEN, TUBE = Cryogen("Nitrogen"), {"length": 0.5, "diameter": 0.01}
AREA, PERIMETER = math.pi / 4 * 0.01**2, math.pi * 0.01


def nitrogen(*parts, p=2e5, G=300, **inlet):
    return line(*parts, p=p, fluid="Nitrogen", mass_flow=G * AREA, **inlet)


@pytest.mark.parametrize(
    ("fluid", "p", "G", "chf"),
    [("ParaHydrogen", 2e5, 100, 63.2e3), ("Helium", 101325, 50, 1.25e3), ("Nitrogen", 2e5, 300, 137.6e3)],
)
def test_katto_and_ohnos_worked_values(fluid, p, G, chf):
    assert tube_chf(fluid, p, mass_flux=G, **TUBE) == approx(chf, rel=4e-3)


def test_nitrogen_departs_by_katto_and_ohno_or_at_a_measured_flux():
    assert cn.critical_heat_flux(nitrogen(UpflowChannel("tube", **TUBE), p=6e5)).value == approx(
        tube_chf("Nitrogen", 6.04e5, mass_flux=300, **TUBE), rel=5e-3
    )
    assert cn.critical_heat_flux(nitrogen(UpflowChannel("tube", measured_chf=5e4, **TUBE))).value == approx(
        5e4
    )


def test_a_slow_level_flow_departs_earlier_by_shahs_factor():
    with pytest.warns(cn.ValidityWarning, match="not vertical"):
        limit = cn.critical_load(nitrogen(Pipe("tube", heat_load=1, **TUBE), p=6e5, G=20), "tube.heat_load")
    upright, boiling = tube_chf("Nitrogen", 6e5, mass_flux=20, **TUBE), NITROGEN.saturation(6e5)
    vapour = 4 * 50 * upright / boiling.h_fg
    froude = vapour / math.sqrt(9.80665 * 0.01 * boiling.rho_v * (boiling.rho_l - boiling.rho_v))
    assert limit.value / PERIMETER == approx(0.64 * froude**0.15 * upright, rel=5e-3)


def test_a_limit_that_rests_on_terms_from_memory_says_so():
    with pytest.warns(cn.ValidityWarning, match="from memory.*measured_chf"):
        cn.critical_heat_flux(nitrogen(UpflowChannel("tube", **TUBE), p=6e5, subcooling=10))


def test_a_long_channel_of_hydrogen_is_outside_matsumotos_range():
    with pytest.warns(cn.ValidityWarning, match="Matsumoto.*length over the heated diameter"):
        cn.critical_heat_flux(line(UpflowChannel("tube", length=3, diameter=0.006), velocity=2))


@pytest.mark.parametrize(("coefficient", "peak"), [(2000, 15.7e5), (None, 18.6e5)])
def test_a_wall_below_the_boiling_point_does_not_depart(coefficient, peak):
    """The expelled liquid speeds up its own heating. The peaks are from separate calculations."""
    pipe = Pipe("pipe", length=500, diameter=0.025, heat_transfer_coefficient=coefficient)
    load = cn.Pulse(6e3, duration=0.3)
    copper = Bar("copper", length=500, area=2e-4, material="copper", heat_load=load, checks_mesh=False)
    net = line(pipe, p=1e6, fluid="Nitrogen", T=67, mass_flow=0.4).connect(pipe.wall, copper.wall)
    run = cn.simulate(net, 5, rtol=1e-4)
    assert (run.limited_by, run.notes) == (None, [])
    assert (run["pipe.T_wall"] - run["pipe.T"])[-1].max() < 0.5  # Under a film it would be 3 K.
    assert run["pipe.p"].max() == approx(peak, rel=0.03)


def test_a_hot_spot_in_a_long_line_has_the_limit_of_a_short_tube():
    def limit(length):
        pipe = Pipe("pipe", length=length, diameter=0.01, inclination=90, friction=0)
        spot = cn.Profile([0, 0.1, 0.1, length], [1, 1, 0, 0])
        tube = Bar("tube", length=length, area=1e-7, material="steel", heat_load=spot, checks_mesh=False)
        state = cn.steady(nitrogen(pipe, p=2e6).connect(pipe.wall, tube.wall))
        return (state["pipe.wall.Q"] / state["pipe.chf_ratio"].clip(1e-9))[0] / np.diff(state["pipe.x_face"])[
            0
        ]

    assert limit(4) == approx(limit(0.5), rel=0.02)


def test_vapour_condenses_by_shahs_law_and_has_no_limit():
    pipe = Pipe("pipe", length=8, diameter=0.01, friction=0)
    net = nitrogen(pipe, T=NITROGEN.saturation(2e5).T + 3, gas=True, G=400)
    state = cn.steady(net.chain(pipe.wall, Contact("glue", conductance=200), FixedTemperature("cold", T=76)))
    i = int(np.abs(state["pipe.quality"] - 0.5).argmin())
    x, p, boiling = (
        state["pipe.quality"][i],
        state["pipe.p_cell"][i],
        NITROGEN.saturation(state["pipe.p_cell"][i]),
    )
    prandtl = boiling.cp_l * boiling.mu_l / boiling.k_l
    liquid = 0.023 * (400 * 0.01 / boiling.mu_l) ** 0.8 * prandtl**0.4 * boiling.k_l / 0.01
    shah = liquid * ((1 - x) ** 0.8 + 3.8 * x**0.76 * (1 - x) ** 0.04 / (p / NITROGEN.p_critical) ** 0.38)
    T_wall = state["pipe.T_wall"][i]
    assert x == approx(0.5, abs=0.02)
    assert shah * (boiling.T - T_wall) * PERIMETER == approx(200 * (T_wall - 76), rel=5e-3)


def test_a_heated_pipe_dries_out_into_vapour():
    heated = UpflowChannel("tube", heat_flux=3e4, heat_capacity=30, cells=10, **TUBE)
    with pytest.warns(cn.ValidityWarning, match="crossed its limit|Rising's film|Dittus"):
        run = cn.simulate(nitrogen(heated, G=20), 20, rtol=1e-3)
    h = NITROGEN.saturation(2e5).h_l + 3e4 * PERIMETER * 0.5 / (20 * AREA)
    assert NITROGEN.enthalpy(2e5, run["outlet.T_fluid"][-1]) == approx(h, abs=600)
    assert run["tube.quality"][-1, -1] > 1.4


@pytest.mark.parametrize("T", [4.5, 20])
def test_cold_helium_may_be_vented_into_a_warm_line(T):
    inlet = Inlet("inlet", fluid="Helium", T=T, gas=True, mass_flow=cn.Step(2.7))
    vent = Pipe("vent", length=20, diameter=0.1, T_start=300)
    run = cn.simulate(cn.Network().chain(inlet, vent, Outlet("air", p=101325, T=300)), 5, rtol=1e-4)
    assert run["air.port.m_flow"][-1] == approx(2.7, rel=1e-3)


@pytest.mark.parametrize(
    ("friction", "words"),
    [
        ({"roughness": 1e-3}, "Churchill"),
        ({"friction": "katheder", "void_fraction": 0.9}, "cabled strands"),
        ({"friction": [(100, 0.64), (1000, 0.1)]}, "outside its friction table"),
        ({"friction": [(1e6, 0.012), (1e7, 0.01)]}, "outside its friction table"),
    ],
)
def test_a_friction_law_warns_outside_its_range(friction, words):
    with pytest.warns(cn.ValidityWarning, match=f"'pipe'.*{words}"):
        cn.steady(nitrogen(Pipe("pipe", **TUBE, **friction), T=77))


def test_a_friction_table_passes_through_its_points_in_any_order():
    points = [(5e4, 0.03), (4e3, 0.05), (2e4, 0.021), (2.1e4, 0.026)]
    density, viscosity = NITROGEN.density(1e6, 77), NITROGEN.viscosity(1e6, 77)
    for Re, factor in points:
        G = Re * viscosity / 0.01
        state = cn.steady(nitrogen(Pipe("pipe", friction=points, **TUBE), p=1e6, T=77, G=G))
        assert state["inlet.port.p"] - 1e6 == approx(factor * 50 * G**2 / (2 * density), rel=2e-3)
