"""A measured history, from its file to a network's result."""

import pytest

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, HeatSource, ThermalMass
from cryonet.files import load, save


def table(tmp_path, heading):
    path = tmp_path / "load.csv"
    path.write_text(f"Heater test\n\nt (ms);{heading}\n0;0\n0,5;0,25\n2;0\n", encoding="utf-16")
    return cn.Table.from_csv(path)


def test_a_power_warms_a_mass_by_its_integral(tmp_path):
    net = cn.Network().chain(
        HeatSource("source", power=table(tmp_path, "P [kW]")), ThermalMass("mass", capacity=0.5, T_start=4)
    )
    assert cn.simulate(net, t_end=1)["mass.port.T"][-1] == pytest.approx(4 + 250 * 2e-3 / 2 / 0.5, rel=1e-4)


def test_a_flux_is_converted_and_travels_with_the_saved_network(tmp_path):
    net = cn.Network().chain(
        HeatedSurface("heater", length=0.01, width=0.04, heat_flux=table(tmp_path, "q (W/cm2)")),
        Duct("duct", length=0.1, width=0.04, gap=0.01),
        Bath("bath", T=1.8),
    )
    save(net, tmp_path / "net.json")
    (tmp_path / "load.csv").unlink()
    run = cn.simulate(load(tmp_path / "net.json"), t_end=0.01, rtol=1e-9)
    assert run["heater.heat_flux"].max() == pytest.approx(2500)
    assert run.energy.supplied == pytest.approx(2500 * 4e-4 * 2e-3 / 2, rel=1e-4)


def test_a_wrong_dimension_is_refused_by_name(tmp_path):
    with pytest.raises(
        cn.ParameterError, match=r"'heater': heat_flux needs the dimension of W/m\^2, .* not in W\."
    ):
        HeatedSurface("heater", length=0.01, width=0.04, heat_flux=table(tmp_path, "P [kW]"))
    with pytest.raises(cn.ParameterError, match="'source': power needs the dimension of W,"):
        HeatSource("source", power=table(tmp_path, "q (W/cm2)"))
