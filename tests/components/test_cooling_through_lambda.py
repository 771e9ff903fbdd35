"""Helium that crosses the lambda line, or lies under it, in volumes, tanks, valves and pumping lines."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import cryonet as cn
from cryonet.components import Bath, Duct, FixedTemperature, HeatSource, ThermalConductor, Volume
from cryonet.fluids import HeliumII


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
