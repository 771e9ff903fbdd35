"""Names stay text in a spreadsheet and in a notebook, and numbers keep every digit."""

import csv
from pathlib import PurePosixPath

import numpy as np
import pandas as pd
import pytest

import cryonet as cn
from cryonet.components import Bath, Duct, FixedTemperature, HeatedSurface, HeatSource, ThermalConductor
from cryonet.files import write_csv

FORMULAS = ["=1+1", "+A1", "-2", "@SUM(A1)", "\tx", "\rx", " =1+1"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


def rows(path):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("dtype", [object, "string", "category"])
@pytest.mark.parametrize("text", FORMULAS)
def test_cells_labels_and_headers_stay_text(path, text, dtype):
    frame = pd.DataFrame({text: [text]}, index=pd.Index([text], name=text), dtype=dtype)
    before = frame.copy()
    write_csv(frame, path)
    assert rows(path) == [[f"'{text}"] * 2] * 2
    pd.testing.assert_frame_equal(frame, before)


def test_every_level_of_both_axes_stays_text(path):
    labels = pd.MultiIndex.from_tuples([("=a", -1), ("=a", -1), ("b", -2)], names=["=n", "@m"])
    write_csv(pd.DataFrame([["=x", -3, PurePosixPath("=y")]] * 3, index=labels, columns=labels), path)
    cells = {cell for row in rows(path) for cell in row}
    assert cells == {"'=a", "b", "-1", "-2", "'=n", "'@m", "'=x", "-3", "'=y", ""}


def test_numbers_are_untouched(path):
    numbers = [-1 / 3, 0.1 + 0.2, -5e-324, -np.inf, 1e300]
    mixed = pd.Series([-(2**60) - 1, None, "-1", np.float64(-0.1), "a,b\r=c"], index=numbers, dtype=object)
    write_csv(pd.DataFrame({-1.5: numbers, "mixed": mixed}, index=numbers), path)
    header, *body = rows(path)
    assert header == ["", "-1.5", "mixed"]
    assert [float(row[0]) for row in body] == [float(row[1]) for row in body] == numbers
    assert [row[2] for row in body] == [str(-(2**60) - 1), "", "'-1", "-0.1", "a,b\r=c"]
    assert '"' not in path.read_text().splitlines()[1]


def test_a_series_with_accents_and_an_empty_table(path):
    write_csv(pd.Series({"Wärme": 1.5}, name="q"), path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert pd.read_csv(path, index_col=0).loc["Wärme", "q"] == 1.5
    write_csv(pd.DataFrame(columns=["=a"]), path)
    assert rows(path) == [["", "'=a"]]
    with pytest.raises(cn.ParameterError, match="DataFrame"):
        write_csv(path, pd.DataFrame())


def test_results_export(path):
    net = cn.Network().chain(
        HeatSource("=in", power=1 / 3), ThermalConductor("link", conductance=7), FixedTemperature("out", T=4)
    )
    state = cn.steady(net)
    state.to_csv(path, "=in.port.Q")
    assert rows(path) == [["path", "value", "unit"], ["'=in.port.Q", repr(state["=in.port.Q"]), "W"]]
    run = cn.simulate(net, t_end=1)
    run.to_csv(path)
    columns = {heading: list(map(float, cells)) for heading, *cells in zip(*rows(path), strict=True)}
    assert columns["t"] == run.t.tolist() and columns["'=in.port.T"] == run["=in.port.T"].tolist()


def test_names_stay_text_in_html():
    net = cn.Network().chain(
        HeatedSurface("=<script>&", length=0.01, width=0.04, heat_flux=1e3),
        Duct("<script>duct", length=0.1, width=0.04, gap=0.01),
        Bath("<script>bath", T=1.8),
    )
    state = cn.steady(net)
    results = [cn.simulate(net, t_end=0.01), cn.critical_heat_flux(net), cn.lifetime(net, heat_flux=1e5)]
    for shown in (net, state, state.to_dataframe(), *results):
        html = shown._repr_html_()
        assert "<script" not in html and "=&lt;script&gt;&amp;" in html
