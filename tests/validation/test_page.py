"""docs/validation.md says what the code computes today. `./run validate` writes it afresh."""

import importlib
import re
from pathlib import Path

import pytest
from pytest import approx

QUICK = ["shiotsu", "tatsumoto", "iwamoto", "matsumoto", "helium", "lhc"]
SLOW = [pytest.param(name, marks=pytest.mark.slow) for name in ("konishi", "two_dimensional", "stability")]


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
    printed = page.read_table(page.read_sections()[name])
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


def test_the_page_has_every_section_its_summary_and_its_plots(page):
    text, sections = page.PAGE.read_text(encoding="utf-8"), page.read_sections()
    assert text == page.page_text(sections)
    assert "**exceeded**" not in text
    images = re.findall(r"!\[.*\]\((.*)\)", text)
    assert len(images) == len(page.SECTIONS)
    for image in images:
        assert 0 < (page.PAGE.parent / image).stat().st_size < 80_000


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
