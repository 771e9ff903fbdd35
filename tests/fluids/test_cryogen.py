import pickle
import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from cryonet.errors import ParameterError, PropertyError
from cryonet.fluids.cryogen import Cryogen


def test_a_fluid_is_its_canonical_name():
    assert {Cryogen("He"), Cryogen("helium"), Cryogen("Helium")} == {Cryogen("Helium")}
    assert pickle.loads(pickle.dumps(Cryogen("N2"))) == Cryogen("Nitrogen")


@pytest.mark.parametrize(
    ("name", "message"),
    [("Parahydrogn", "Did you mean 'ParaHydrogen'"), ("Air", "mixture"), (4, "by name"), ("", "no fluid")],
)
def test_bad_names(name, message):
    with pytest.raises(ParameterError, match=message):
        Cryogen(name)


def test_importing_does_not_load_coolprop():
    modules = "cryonet.fluids.state_table.table, cryonet.correlations.pool_boiling, "
    modules += "cryonet.correlations.flow_boiling"
    subprocess.run(
        [sys.executable, "-c", f"import sys, {modules}; assert 'CoolProp' not in sys.modules"], check=True
    )


@pytest.mark.parametrize(("name", "p"), [("Helium", 101325), ("ParaHydrogen", 7e5), ("Nitrogen", 3e5)])
def test_saturation_is_coolprops(name, p):
    saturation = Cryogen(name).saturation(p)
    for ours, theirs in {"rho": "D", "h": "H", "cp": "C", "k": "L", "mu": "V"}.items():
        for quality, phase in enumerate("lv"):
            expected = PropsSI(theirs, "P", p, "Q", quality, name)
            assert getattr(saturation, f"{ours}_{phase}") == pytest.approx(expected, rel=1e-9)
    assert saturation.sigma == pytest.approx(PropsSI("I", "P", p, "Q", 0, name))
    assert hash(saturation) == hash(pickle.loads(pickle.dumps(saturation)))


def test_look_ups_are_coolprops():
    fluid, T = Cryogen("ParaHydrogen"), np.array([15, 28, 30, 300.0])
    outputs = {"enthalpy": "H", "density": "D", "specific_heat": "C", "viscosity": "V", "conductivity": "L"}
    for ours, theirs in outputs.items():
        assert getattr(fluid, ours)(7e5, T) == pytest.approx(PropsSI(theirs, "P", 7e5, "T", T, fluid.name))


def test_look_ups_work_on_and_beside_the_saturation_line():
    fluid = Cryogen("ParaHydrogen")
    s = fluid.saturation(7e5)
    assert fluid.density(7e5, s.T + np.array([-1e-7, 0, 1e-7])) == pytest.approx([s.rho_l, s.rho_l, s.rho_v])


@pytest.mark.parametrize(
    ("name", "p", "T", "message"),
    [
        ("Helium", 101325, 1.2, "1.3 K, where its data end"),
        ("Helium", 2.7e6, 2.0, "2.1768 K, where its data end"),
        ("Helium", 3.5e6, 1.8, "freezes"),
        ("Helium", 1e7, 3.0, "freezes"),
        ("Deuterium", 1e5, 18.7, "freezes"),
        ("Deuterium", 1e7, 20, "freezes"),
        ("Nitrogen", 1e5, 60, "freezes"),
        ("Hydrogen", 1e7, 15, "freezes"),
        ("Nitrogen", -1, 80, "positive"),
        ("Nitrogen", 1e5, 1e4, "end at"),
        ("Nitrogen", 1e5, np.nan, "no data"),
    ],
)
def test_states_without_data_are_refused(name, p, T, message):
    with pytest.raises(PropertyError, match=message):
        Cryogen(name).density(p, T)


@pytest.mark.parametrize(
    ("name", "p", "T", "density"),
    [("Helium", 2.5e6, 2.2, 175.65), ("Deuterium", 1e5, 19, 173.5), ("OrthoDeuterium", 1e5, 19, 173.5)],
)
def test_liquid_that_coolprops_melting_lines_call_solid(name, p, T, density):
    assert Cryogen(name).density(p, T) == pytest.approx(density, rel=5e-3)


@pytest.mark.parametrize("name", ["Deuterium", "Hydrogen", "ParaHydrogen", "Neon", "Nitrogen", "Argon"])
def test_a_melting_line_rises_from_the_triple_point(name):
    fluid = Cryogen(name)
    T = np.array([fluid.T_min(p) for p in (1.001 * fluid.p_triple, 1e6, 1e7)])
    assert T[0] == pytest.approx(PropsSI("Ttriple", name), abs=1e-3)
    assert (np.diff(T) > 0.1).all()


def test_a_table_that_outlives_coolprop_leaks_no_state():
    script = (
        "import ctypes; from cryonet.fluids import Cryogen; table = Cryogen('Helium').table; "
        "table.T_sat(1e5); ctypes.pythonapi.Py_IncRef(ctypes.py_object(table))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stderr == b""


@pytest.mark.parametrize(("p", "message"), [(3e5, "critical pressure"), (100, "at 1.3 K")])
def test_saturation_out_of_range(p, message):
    with pytest.raises(PropertyError, match=message):
        Cryogen("Helium").saturation(p)


def test_a_missing_property_is_named_and_spoils_no_other():
    saturation = Cryogen("OrthoHydrogen").saturation(1e5)
    assert saturation.h_fg > 4e5
    with pytest.raises(PropertyError, match="no surface tension for OrthoHydrogen"):
        _ = saturation.sigma
    with pytest.raises(PropertyError, match="no viscosity for OrthoHydrogen"):
        Cryogen("OrthoHydrogen").viscosity(1e5, 20)


def test_helium_conductivity_has_no_gap_along_the_pseudo_critical_line():
    k = Cryogen("Helium").conductivity(np.linspace(2.3e5, 4e5, 30)[:, None], np.linspace(5.1, 6.3, 120))
    assert k.min() > 0.01 and k.max() < 0.025
