"""docs/validation.md says what the code computes today. `./run validate` writes it afresh."""

import ast
import importlib
import re
from pathlib import Path

import pytest
from pytest import approx

QUICK = ["shiotsu", "tatsumoto", "iwamoto", "matsumoto", "helium", "lhc", "rebco", "hendricks"]
SLOW = [
    pytest.param(name, marks=pytest.mark.slow)
    for name in (
        "konishi",
        "two_dimensional",
        "stability",
        "superfluid_circuits",
        "fermilab",
        "no_vent_fill",
        "quench_heaters",
        "forced_flow",
        "w7x",
    )
]


@pytest.fixture
def page(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "validation")
    return importlib.import_module("page")


def number(cell):
    return float(cell.split()[0])


@pytest.mark.parametrize("name", QUICK + SLOW)
def test_rows_are_within_tolerance_and_as_printed(page, name):
    rows = list(importlib.import_module(name).rows())
    assert [row.case for row in rows if not row.passes] == []
    printed = page.read_table(page.section_page(name).read_text(encoding="utf-8"))
    assert sorted(printed) == sorted(row.cells().name for row in rows)
    for row in rows:
        cells = row.cells()
        shown = printed[cells.name]
        assert (shown.kind, shown.tolerance) == (cells.kind, cells.tolerance)
        if isinstance(row, page.Finding):
            assert (shown.reference, shown.difference) == (cells.reference, cells.difference)
            assert number(shown.value) == approx(row.value, rel=6e-3), row.case
            continue
        assert number(shown.difference) == approx(100 * row.difference, rel=0.05, abs=0.1), row.case
        if shown.case == row.case:  # Noise may choose another of two cases that are equally the worst.
            assert number(shown.reference) == approx(row.reference, rel=1e-3), row.case
            assert number(shown.value) == approx(row.value, rel=2e-3), row.case


def test_the_summary_is_that_of_the_sections(page):
    assert page.PAGE.read_text(encoding="utf-8") == page.summary_text()


def test_every_section_is_tested_and_has_its_text_and_plot(page):
    assert {path.stem for path in (page.HERE / "text").glob("*.md")} == {"page", *page.SECTIONS}
    assert {*QUICK, *(case.values[0] for case in SLOW)} == set(page.SECTIONS)
    for name in page.SECTIONS:
        path = page.section_page(name)
        text = path.read_text(encoding="utf-8")
        assert "**exceeded**" not in text
        (image,) = re.findall(r"!\[.*\]\((.*)\)", text)
        assert 0 < (path.parent / image).stat().st_size < 80_000


def test_every_measured_value_is_in_the_first_table_once(page):
    summary = page.summary
    tables = {name: page.read_table(page.section_page(name).read_text("utf-8")) for name in page.SECTIONS}
    listed = [
        row for data in summary.DATA_SETS for row in summary.measured_rows(tables, data.section, data.words)
    ]
    assert sorted(listed) == sorted(row for name in tables for row in summary.measured_rows(tables, name))


@pytest.mark.parametrize(
    "safe, values, expected",
    [
        ("low", [0.9], "yes"),
        ("high", [0.9], "**no**"),
        ("high", [1.2], "yes"),
        ("low", [0.9, 1.1], "**not always**"),
    ],
)
def test_the_safe_side_follows_the_sign_of_the_error(page, safe, values, expected):
    rows = [page.Row("flux", page.summary.Kind.MEASURED, 1.0, value).cells() for value in values]
    assert page.summary.verdict(page.summary.DataSet("", "", "", "", safe), rows) == expected


def test_the_separate_solvers_take_only_properties_from_cryonet(page):
    imported = set()
    for script in (page.HERE / "separate").glob("*.py"):
        for node in ast.walk(ast.parse(script.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                imported.add(node.module)
            elif isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
    assert {name for name in imported if name.startswith("cryonet")} == {
        "cryonet.fluids",
        "cryonet.materials",
    }


def test_a_row_outside_its_tolerance_is_the_one_shown_and_is_marked(page):
    rows = importlib.import_module("rows")
    row = rows.worst("flux", rows.Kind.EXACT, {"near": (2.0, 2.01), "far": (4.0, 3.8)}, "W", 0.01)
    assert not row.passes
    assert rows.read_table(rows.table([row]))["flux"] == (
        "flux; worst of 2: far",
        "computed: exact",
        "4 W",
        "3.800 W",
        "-5.0 %",
        "1 %, **exceeded**",
    )
