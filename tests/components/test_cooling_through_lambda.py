"""Helium that crosses the lambda line, or lies under it, in volumes, tanks, valves and pumping lines."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import (
    Bath,
    Duct,
    FixedTemperature,
    HeatSource,
    Inlet,
    Outlet,
    Pipe,
    ReliefValve,
    Tank,
    ThermalConductor,
    Valve,
    Volume,
)
from cryonet.fluids import Cryogen, HeliumII, saturation_temperature, vapour_pressure

HELIUM = Cryogen("Helium")


def heat_of_cool_down(p, T_warm, T_cold):
    """The integral of rho dh in J/m3: CoolProp's down to 3 K, and NIST's below."""
    T, still = np.linspace(3, T_warm, 300), HeliumII(p)
    h, density = (PropsSI(output, "P", p, "T", T, "Helium") for output in "HD")
    warm = np.diff(h) @ (density[1:] + density[:-1]) / 2
    return warm + still.heat_to_lambda(T_cold) - still.heat_to_lambda(3.0)


class TestVolume:
    @pytest.mark.parametrize(("p", "T_start"), [(101325, 4.2), (1.3e5, 4.4), (5e5, 20)])
    def test_it_gives_up_the_enthalpy_of_a_cool_down(self, p, T_start):
        volume = Volume("helium", volume=0.01, T_start=T_start, p=p, conductivity="nist")
        network = cn.Network().connect(volume.port, HeatSource("cooler", power=-10).port)
        run = cn.simulate(network, 0.01 * heat_of_cool_down(p, T_start, 1.8) / 10)
        assert run["helium.T"][[0, -1]] == pytest.approx([T_start, 1.8], abs=3e-3)
        assert run.limited_by is None

    def test_it_takes_the_studys_start_and_settles_at_its_sink(self):
        volume, link = Volume("helium", volume=0.01), ThermalConductor("link", conductance=5)
        network = cn.Network().connect(volume.port, link.port_a)
        network.connect(link.port_b, FixedTemperature("sink", T=1.8).port)
        run = cn.simulate(network, 3e4, T_start=4.2)
        assert run.energy.removed == pytest.approx(0.01 * heat_of_cool_down(101325, 4.2, 1.8), rel=1e-3)

    def test_it_cannot_start_as_the_vapour_of_a_saturated_bath(self):
        volume, duct = Volume("vessel", volume=0.01, T_start=4.2), Duct("duct", length=0.1, area=1e-4)
        network = cn.Network().connect(volume.port, duct.port_a)
        network.connect(duct.port_b, Bath("bath", T=1.8, saturated=True, depth=0.3).port)
        with pytest.raises(cn.ModelError, match="'vessel' would be vapour"):
            cn.simulate(network, 1)

    def test_saturated_he_ii_can_be_heated_past_its_liquid(self):
        volume = Volume("helium", volume=1e-3, T_start=1.7, p=1638)
        with pytest.warns(cn.ValidityWarning, match="crossed its limit"):
            run = cn.simulate(cn.Network().connect(volume.port, HeatSource("heater", power=10).port), 80)
        assert run["helium.T"][-1] > 3 and (np.diff(run["helium.T"]) >= 0).all()


class TestTank:
    def test_at_a_held_pressure_it_gives_up_the_enthalpy_of_a_cool_down(self):
        """A reservoir makes up what it shrinks, at the first enthalpy. So Q = M_end (h_0 - h_end)."""
        p, still = 1.2e5, HeliumII(1.2e5)
        fall = PropsSI("H", "P", p, "T", 4.2, "Helium") - PropsSI("H", "P", p, "T", 2.7, "Helium")
        fall += still.enthalpy(2.7) - still.enthalpy(1.8)
        tank = Tank("tank", volume=0.01, fluid="Helium", p_start=p, T_start=4.2, power=-10, stratification=1)
        network = cn.Network().chain(
            Inlet("reservoir", fluid="Helium", p=p, T=4.2), Valve("valve", kv=0.1), tank.port
        )
        run = cn.simulate(network, 0.01 * still.density(1.8) * fall / 10)
        # He II swells as it cools, and what it pushes out is colder than that. It is 0.6 % of the charge.
        pushed_out = 0.01 * (still.density(2.18) - still.density(1.8)) * fall
        missing = (run["tank.T"][-1] - 1.8) * 0.01 * still.density(1.8) * still.specific_heat(1.8)
        assert 0.7 * pushed_out < missing < pushed_out
        assert run.energy.error < 1e-4

    def test_a_sealed_cold_mass_reaches_its_relief_valve_on_its_isochore(self):
        still, power = HeliumII(1.3e5), 2e4
        density = still.density(1.9)
        # The two sources' enthalpies are tied together at 2.7 K.
        h = PropsSI("H", "P", 1.3e5, "T", 2.7, "Helium") - still.enthalpy(2.7) + still.enthalpy(1.9)
        gain = PropsSI("U", "D", density, "P", 17e5, "Helium") - (h - 1.3e5 / density)
        expected = 0.1 * density * gain / power
        tank = Tank(
            "tank", volume=0.1, fluid="Helium", p_start=1.3e5, T_start=1.9, power=power, stratification=1
        )
        relief = ReliefValve("relief", diameter=0.02, set_pressure=17e5)
        run = cn.simulate(cn.Network().connect(tank.port, relief.port_a), 1.2 * expected)
        assert run.events[0].time == pytest.approx(expected, rel=3e-3)
        assert run["tank.p"].max() < 17.1e5 and run["tank.charge"][-1] < run["tank.charge"][0]
        assert run.energy.error < 1e-4

    def test_sealed_he_ii_loses_pressure_up_to_the_lambda_line(self):
        tank = Tank(
            "tank", volume=0.1, fluid="Helium", p_start=1.3e5, T_start=1.9, power=1e3, stratification=1
        )
        relief = ReliefValve("relief", diameter=0.02, set_pressure=17e5)
        run = cn.simulate(cn.Network().connect(tank.port, relief.port_a), 30, t_eval=np.linspace(0, 30, 100))
        density = HeliumII(1.3e5).density(1.9)
        lowest = brentq(lambda p: HeliumII(p).density(HeliumII(p).T_lambda) - density, 1e4, 1.3e5)
        assert run["tank.p"].min() == pytest.approx(lowest, abs=5e3)  # 0.09 kg/m3: NIST's last digit.

    def test_a_pump_takes_it_through_lambda_with_the_loss_that_entropy_demands(self):
        """Only vapour leaves, so d(M s) = s_v dM. The vapour that stays is counted too."""
        tank = Tank("tank", volume=0.1, fluid="Helium", p_start=101325, fill=0.9)
        run = cn.simulate(cn.Network().chain(tank.top, Inlet("pump", fluid="Helium", mass_flow=-1e-3)), 3700)
        T_end = run["tank.T"][-1]
        assert 1.5 < T_end < 2.1

        def entropies(p):
            if p < 1e4:
                liquid = HeliumII(p).entropy(HELIUM.saturation(p).T)
            else:
                tie = HeliumII().entropy(2.7) - PropsSI("S", "P", 101325, "T", 2.7, "Helium")
                liquid = PropsSI("S", "P", p, "Q", 0, "Helium") + tie
            s = HELIUM.saturation(p)
            return liquid, s.h_fg / s.T, s.rho_l, s.rho_v

        mass, states = run["tank.charge"][0], map(entropies, np.geomspace(101325, vapour_pressure(T_end), 40))
        s_l, s_fg, rho_l, rho_v = np.transpose(list(states))
        # The entropy in the tank is a M + b.
        per_volume = s_fg / (1 / rho_v - 1 / rho_l)
        a, b, s_v = s_l - per_volume / rho_l, 0.1 * per_volume, s_l + s_fg
        for i in range(len(a) - 1):
            leaving = (s_v[i] + s_v[i + 1]) / 2
            mass = (mass * (a[i] - leaving) + b[i] - b[i + 1]) / (a[i + 1] - leaving)
        assert run["tank.charge"][-1] == pytest.approx(mass, rel=3e-3)

    @pytest.mark.parametrize(
        ("fluid", "p", "T", "cause"), [("Nitrogen", 1e5, 60, "freezes"), ("Helium", 1e5, 1.2, "data end")]
    )
    def test_a_frozen_start_names_it(self, fluid, p, T, cause):
        with pytest.raises(cn.ParameterError, match=f"'pot'.*{cause}"):
            Tank("pot", volume=0.1, fluid=fluid, p_start=p, T_start=T)

    @pytest.mark.parametrize(("fluid", "cause"), [("Nitrogen", "freezes"), ("Helium", "properties end")])
    def test_pumping_it_too_far_names_it(self, fluid, cause):
        tank = Tank("pot", volume=0.01, fluid=fluid, p_start=2e4, fill=0.9, power=-100)
        relief = ReliefValve("relief", diameter=0.02, set_pressure=17e5)
        with pytest.raises(cn.LimitError, match=f"'pot'.*{cause}"):
            cn.simulate(cn.Network().connect(tank.top, relief.port_a), 1e4)


@pytest.mark.parametrize(("T_supply", "T_bath"), [(2.2, 1.8), (2.6, 2.0), (1.9, 1.45)])
def test_a_valve_expands_into_saturated_he_ii(T_supply, T_bath):
    p = vapour_pressure(T_bath)
    inlet = Inlet("inlet", fluid="Helium", p=3e5, T=T_supply)
    state = cn.steady(cn.Network().chain(inlet, Valve("valve", kv=0.01), Outlet("outlet", p=p)))
    assert state["outlet.T_fluid"] == pytest.approx(T_bath, abs=1e-4)
    flash = HeliumII(3e5).enthalpy(T_supply) - HeliumII(p).enthalpy(T_bath)
    assert state["outlet.port.h"] - HELIUM.saturation(p).h_l == pytest.approx(flash, rel=3e-3)


UNSOLVED = pytest.mark.xfail(reason="Newton's method fails from its guess of a line full of He II")


@pytest.mark.parametrize("p_start", [6000, pytest.param(2000, marks=UNSOLVED)])
def test_a_pumping_line_sets_the_temperature_of_a_bath(p_start):
    """Isothermal flow of an ideal gas: p1^2 - p2^2 = G^2 R T (f L / D + 2 ln(p1 / p2))."""
    tank = Tank("bath", volume=0.1, fluid="Helium", p_start=p_start, fill=0.5, power=10)
    heater = Pipe(
        "heater", length=0.1, diameter=0.1, heat_load=200, friction=0.02, heat_transfer_coefficient=1e3
    )
    line = Pipe("line", length=20, diameter=0.015, friction=0.02)
    with pytest.warns(cn.ValidityWarning, match="loses"):
        state = cn.steady(cn.Network().chain(tank.top, heater, line, Outlet("pump", p=1500)))
    p, flow = state["bath.p"], state["pump.port.m_flow"]
    s = HELIUM.saturation(p)
    assert flow == pytest.approx(10 / s.h_fg * (1 - s.rho_v / s.rho_l), rel=1e-3)
    T_gas, G = s.T + 20 / (flow * 5193), flow / (np.pi / 4 * 0.015**2)
    drop = G**2 * 2077.3 * T_gas * (0.02 * 20 / 0.015 + 2 * np.log(p / 1500))
    assert p**2 - 1500**2 == pytest.approx(drop, rel=0.03)
    assert state["bath.T"] == pytest.approx(saturation_temperature(p), abs=1e-4)
