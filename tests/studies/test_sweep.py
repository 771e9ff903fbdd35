import math
import subprocess
import sys
import warnings

import numpy as np
import pint
import pytest
from circuits import plain, strapped

import cryonet as cn
from cryonet.compiler.kernel import kept_kernel
from cryonet.components import (
    Bath,
    FixedTemperature,
    HeatedWire,
    ThermalConductor,
    ThermalMass,
)

# (Phi(T_lambda) - Phi(T_bath))^(1/3) at 1 atm, computed apart from the engine.
ROOT_I = {1.8: 16150, 2.0: 10651}


def test_grid_is_in_order_and_meets_the_closed_form():
    net = plain()
    table = cn.sweep(net, {"bath.T": [1.8, 2.0], "duct.length": np.array([0.05, 0.2, 0.1])})
    assert list(table) == ["bath.T", "duct.length", "value", "limited_by", "mechanism", "warnings", "error"]
    assert list(table["duct.length"]) == [0.05, 0.2, 0.1] * 2
    expected = table["bath.T"].map(ROOT_I) / np.cbrt(table["duct.length"])
    assert list(table["value"]) == pytest.approx(list(expected), rel=1e-3)
    assert set(table["limited_by"]) == {"heater"}
    assert table["error"].isna().all()
    assert net["duct"].length == 0.1


def test_a_key_that_a_case_leaves_out_shows_its_present_value():
    table = cn.sweep(plain(), [{"bath.T": 2.0}, {"duct.length": 0.2}])
    assert table[["bath.T", "duct.length"]].to_numpy().tolist() == [[2.0, 0.1], [1.8, 0.2]]


def test_arguments_of_the_study_take_quantities_and_signals():
    units = pint.get_application_registry()
    fluxes = [1 * units("W/cm^2"), 5 * units("W/cm^2"), cn.Step(1e5)]
    table = cn.sweep(plain(), {"heat_flux": fluxes, "duct.length": [100] * units.mm}, cn.lifetime)
    assert list(table["value"]) == pytest.approx([math.inf, 0.1886, 0.0116], rel=0.03)
    assert list(table["heat_flux"][:2]) == pytest.approx([1e4, 5e4])
    assert list(table["duct.length"]) == pytest.approx([0.1] * 3)
    with pytest.raises(cn.ParameterError, match="length needs the dimension of m"):
        cn.sweep(plain(), {"duct.length": [1 * units.kg]})


def test_paths_are_read_from_a_state():
    table = cn.sweep(strapped(), {"source.power": [1, 2]}, cn.steady, read="source.port.T")
    assert list(table["source.port.T"]) == pytest.approx([6, math.sqrt(56)])


def test_a_run_gives_its_last_and_its_highest_value():
    net = cn.Network().chain(
        ThermalMass("mass", capacity=1, T_start=5),
        ThermalConductor("link", conductance=1),
        FixedTemperature("sink", T=4),
    )
    table = cn.sweep(net, {"mass.capacity": [1, 2]}, cn.simulate, t_end=1, read=["mass.T"])
    assert list(table["mass.T"]) == pytest.approx([4 + math.exp(-1), 4 + math.exp(-0.5)], rel=1e-4)
    assert list(table["max mass.T"]) == pytest.approx([5, 5])


def test_a_users_function_returns_a_number_or_a_dict():
    def volumes(net, count=1):
        return {"volume": count * net["duct"].coolant_volume(), "chf": cn.critical_heat_flux(net)}

    table = cn.sweep(plain(), {"count": [1, 2]}, volumes)
    assert list(table["volume"]) == pytest.approx([4e-5, 8e-5])
    assert table["chf"][0] == pytest.approx(ROOT_I[1.8] / 0.1 ** (1 / 3), rel=1e-3)
    assert cn.sweep(plain(), {"duct.gap": 0.5}, lambda net: net["duct"].gap)["value"][0] == 0.5
    assert "must return a number" in cn.sweep(plain(), {}, lambda net: None)["error"][0]


@pytest.mark.parametrize(
    ("cases", "options", "message"),
    [
        ([{"duct.length": 1}, {"duct.lenght": 1}], {}, "Did you mean 'duct.length'"),
        ({"dcut.length": [1]}, {}, "Did you mean 'duct'"),
        ({"fluxx": [1]}, {}, "Did you mean 'flux'"),
        ({"flux": [1]}, {"flux": 2}, "both varied"),
        ({"duct.length": []}, {}, "no values"),
        ([1, 2], {}, "list of dicts"),
        ({"duct.length": range(2000), "duct.gap": range(2000)}, {}, "limit"),
        ({"duct.length": [1]}, {"read": "duct.port_a.Z"}, "no result"),
        ({"duct.length": [1]}, {"executor": 4}, "executor must be"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(cases, options, message):
    calls = []
    with pytest.raises(cn.CryonetError, match=message):
        cn.sweep(plain(), cases, lambda net, flux=0: calls.append(net), **options)
    assert not calls


def test_a_missing_argument_of_the_study_is_refused():
    with pytest.raises(cn.ParameterError, match="t_end"):
        cn.sweep(plain(), {"duct.length": [1]}, cn.simulate)


def test_a_failed_case_is_a_row_with_its_reason():
    table = cn.sweep(plain(), {"duct.length": [0.1, -1, 0.2]})
    assert list(table["value"].isna()) == list(table["error"].notna()) == [False, True, False]
    assert "length must be positive" in table["error"][1]


def test_warnings_stay_with_their_case():
    net = cn.Network().chain(HeatedWire("wire", diameter=1e-4, length=0.1), Bath("bath", T=1.9))
    with pytest.warns(cn.ValidityWarning, match="2 of 3 cases") as caught:
        table = cn.sweep(net, {"wire.diameter": [5e-3, 2e-4, 6e-3]})
    assert len(caught) == 1
    assert list(table["warnings"].notna()) == [True, False, True]


def test_finished_rows_survive_an_interruption():
    def study(net, n):
        if n == 2:
            raise KeyboardInterrupt
        return n

    with pytest.warns(UserWarning, match="2 of 4 cases did not finish"):
        table = cn.sweep(plain(), {"n": range(4)}, study)
    assert list(table["value"][:2]) == [0, 1]
    assert table["error"][2:].str.startswith("Not finished").all()


def test_changing_a_parameter_derives_no_equations():
    cn.sweep(plain(), {"heat_flux": [6e4]}, cn.lifetime)
    derived = kept_kernel.cache_info().misses
    table = cn.sweep(plain(), {"duct.length": [0.07, 0.3], "bath.T": [1.9, 2.0]}, cn.lifetime, heat_flux=5e4)
    assert np.isfinite(table["value"]).all()
    assert kept_kernel.cache_info().misses == derived


def test_progress_is_shown_if_asked(capsys):
    cn.sweep(plain(), {"n": range(3)}, lambda net, n: n, progress=False)
    assert not capsys.readouterr().err
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        cn.sweep(plain(), {"n": range(3)}, lambda net, n: n, progress=True)
    assert "3/3" in capsys.readouterr().err


def test_studies_and_plots_import_no_heavy_library():
    code = "import sys, cryonet.plots; assert not {'pandas', 'matplotlib', 'tqdm'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
