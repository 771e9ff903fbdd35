"""Fluids whose transport properties the user gives."""

import math
import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import cryonet as cn
from cryonet.components import Bath, HeatedSurface, Inlet, Outlet, Pipe, Tank, Valve
from cryonet.errors import ParameterError, PropertyError
from cryonet.fluids import Cryogen

# Round figures of the right size, and no reference.
GIVEN = {
    "viscosity": {"liquid": [(25, 1.5e-4), (30, 9e-5), (40, 4e-5)], "vapour": [(25, 4e-6), (300, 3.2e-5)]},
    "conductivity": {"liquid": 0.11, "vapour": 0.008},
}
NEON = Cryogen("Neon", **GIVEN)


def test_look_ups_and_the_table_pass_through_the_rows():
    p, T = np.array([5e5, 5e5, 1e5]), np.array([25, 30, 162.5])
    expected, h = [1.5e-4, 9e-5, 1.8e-5], NEON.enthalpy(p, T)
    assert NEON.viscosity(p, T) == pytest.approx(expected)
    assert NEON.table.viscosity(p, h)[0] == pytest.approx(expected, rel=3e-3)
    assert NEON.table.conductivity(p, h)[0] == pytest.approx([0.11, 0.11, 0.008])
    assert (NEON.saturation(1e5).k_l, NEON.saturation(1e5).k_v) == (0.11, 0.008)
    assert NEON.density(p, T) == pytest.approx(PropsSI("D", "P", p, "T", T, "Neon"))


def test_above_the_critical_pressure_the_liquid_turns_smoothly_into_gas():
    k = NEON.conductivity(4e6, np.linspace(30, 80, 500))
    assert k[[0, -1]] == pytest.approx([0.11, 0.008])
    assert np.diff(k).max() <= 0 and np.diff(k).min() > -0.005


def test_a_surface_tension_may_be_given_and_repeated_rows_are_averaged():
    fluid = Cryogen("OrthoDeuterium", surface_tension=[(24, 2e-3), (20, 4.1e-3), (20, 3.9e-3)])
    saturation = fluid.saturation(1e5)
    assert saturation.sigma == pytest.approx(4e-3 - 5e-4 * (saturation.T - 20))


def test_it_is_a_value_apart_from_the_plain_fluid():
    assert pickle.loads(pickle.dumps(NEON)) == NEON == Cryogen.from_dict(NEON.to_dict()) != Cryogen("Neon")
    assert Cryogen.argument(NEON) is NEON and Cryogen.argument("neon") == "Neon"
    with pytest.raises(PropertyError, match=r"Cryogen\('Neon', viscosity="):
        Cryogen("Neon").viscosity(1e5, 26)


@pytest.mark.parametrize(
    ("name", "viscosity", "message"),
    [
        ("Neon", -1e-5, "positive"),
        ("Neon", [(25, 1e-4), (30, math.nan)], "finite"),
        ("Neon", [(25, 1e-4)], "two or more"),
        ("Neon", [1e-4, 5e-6], "rows"),
        ("Neon", {"liquid": 1e-4}, "both 'liquid' and 'vapour'"),
        ("Neon", lambda T: 1e-4, "must be a number"),
        ("Helium", 3e-6, "built in"),
    ],
)
def test_bad_data_are_refused(name, viscosity, message):
    with pytest.raises(ParameterError, match=message):
        Cryogen(name, viscosity=viscosity)


def line(fluid, T, **options):
    inlet = Inlet("inlet", fluid=fluid, mass_flow=1e-4, T=T)
    return cn.Network().chain(
        inlet, Pipe("pipe", length=2, diameter=0.002, **options), Outlet("outlet", p=3e5)
    )


@pytest.mark.parametrize(("name", "T"), [("Neon", 26), ("Deuterium", 19.5), ("OrthoDeuterium", 21)])
def test_a_pipe_has_poiseuilles_drop_before_and_after_a_file_or_a_pickle(name, T, tmp_path):
    network = line(Cryogen(name, **GIVEN | {"viscosity": 1e-4}, surface_tension=4e-3), T)
    drop = 128 * 1e-4 * 2 * 1e-4 / (math.pi * 0.002**4 * PropsSI("D", "P", 3e5, "T|liquid", T, name))
    cn.save(network, tmp_path / "line.json")
    for copy in (network, cn.load(tmp_path / "line.json"), pickle.loads(pickle.dumps(network))):
        assert cn.steady(copy)["inlet.port.p"] - 3e5 == pytest.approx(drop, rel=2e-3)


def test_rows_are_saved_and_their_ends_are_kept(tmp_path):
    cn.save(line(NEON, 26), tmp_path / "line.json")
    assert cn.load(tmp_path / "line.json")["inlet"].fluid == NEON
    narrow = Cryogen("Neon", **GIVEN | {"viscosity": [(28, 1.1e-4), (30, 9e-5)]})
    with pytest.raises(PropertyError, match=r"'inlet'.*liquid reaches 26 K.*from 28 to 30 K"):
        cn.steady(line(narrow, 26))


def test_a_pipe_without_them_says_how_to_give_them():
    with pytest.raises(cn.CryonetError, match=r"fluid=Cryogen\('Neon', (viscosity|conductivity)="):
        cn.steady(line("Neon", 26))


def test_a_tank_boils_off_and_a_bath_has_zubers_limit():
    s = NEON.saturation(1e5)
    tank = Tank("tank", volume=0.1, fluid=NEON, p_start=1e5, fill=0.5, power=100, stratification=1)
    run = cn.simulate(cn.Network().chain(tank.top, Valve("valve", kv=100), Outlet("vent", p=1e5)), 100)
    assert run["valve.m_flow"][-1] == pytest.approx(100 / s.h_fg * (1 - s.rho_v / s.rho_l), rel=2e-3)
    plate, bath = HeatedSurface("plate", length=0.02, width=0.02), Bath("bath", fluid=NEON, p=1e5)
    zuber = math.pi / 24 * s.h_fg * s.rho_v**0.5 * (s.sigma * 9.81 * (s.rho_l - s.rho_v)) ** 0.25
    limit = cn.critical_load(cn.Network().connect(plate.port, bath.port), "plate.heat_flux")
    assert limit.value == pytest.approx(zuber, rel=0.01)
