import pickle
import subprocess
import sys

import numpy as np
import pint
import pytest

from cryonet.errors import ModelError, ParameterError, SizeError
from cryonet.fluids import HeliumII
from cryonet.twofluid import (
    Case,
    Geometry,
    Rectangle,
    Section,
    Segment,
    SideHeater,
    critical_heat_flux,
    duct,
    konishi_duct,
    pipe,
)
from cryonet.twofluid.grid import build_grid

BOX, LEFT, RIGHT = Rectangle(0, 0, 2, 1), Segment(0, 0, 0, 1), Segment(2, 0, 2, 1)


def test_import_is_light():
    code = "import sys, cryonet.twofluid; print({'numba', 'tqdm', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_cases_are_values():
    case = konishi_duct(0.02, 0.5)
    assert {case, pickle.loads(pickle.dumps(case)), konishi_duct(0.02, 0.5)} == {case}
    assert case != konishi_duct(0.02, 0.5, resolution=2)


def test_quantities_are_converted():
    mm = pint.UnitRegistry().mm
    assert Section(4 * mm, 2 * mm, [-5, 5] * mm) == Section(0.004, 0.002, (-0.005, 0.005))


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: duct([(1, 1)], 1, open_ends=()), "no path to a bath"),
        (lambda: duct([(1, 1), (1, 1, 3), (1, 1)], 1), "x = 0 m.*no path to a bath"),
        (lambda: duct([(1, 1), (1, 1, 1)], 1), "no path to a bath"),  # They meet at a corner.
        (lambda: duct([(1, 1, (-1, 1))], 1), "2 separate bodies"),
        (lambda: duct([(1, 1)], 1, open_ends="start"), "overlaps a heater"),
        (lambda: Geometry([BOX], [Segment(1, 0, 1, 1)], [RIGHT], 1), "heater.*not lie on the outline"),
        (lambda: Geometry([BOX], [LEFT], [Segment(2, 0, 2, 2)], 1), "open end.*not lie on the outline"),
        (lambda: Geometry([BOX], [], [RIGHT], 1), "no heater"),
        (lambda: Geometry([], [LEFT], [RIGHT], 1), "no rectangle"),
    ],
)
def test_unsolvable_geometry(build, words):
    with pytest.raises(ModelError, match=words):
        build()


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Rectangle(0, 0, -1, 1), "length of a Rectangle must be positive"),
        (lambda: Segment(0, 0, 1, 1), "along x or along y"),
        (lambda: Segment(0, 0, 0, 0), "must have a length"),
        (lambda: Section(1, float("nan")), "finite"),
        (lambda: duct([], 1), "at least one section"),
        (lambda: duct([1, 2], 1), "A section is"),
        (lambda: duct([(1, 1)], 0), "gap"),
        (lambda: duct([(1, 1)], 1, heater="top"), "heater must be"),
        (lambda: duct([(1, 1)], 1, heater=SideHeater(0.5, 1)), "beyond the duct"),
        (lambda: SideHeater(0, 1, "left"), "wall must be"),
        (lambda: Geometry([(0, 0, 2, 1)], [LEFT], [RIGHT], 1), "must be Rectangle"),
        (lambda: konishi_duct(T_bath=2.2), "T_bath"),
        (lambda: konishi_duct(T_bath=2.0, helium=HeliumII(2000)), "T_bath"),
        (lambda: konishi_duct(L1=0.1), "L1"),
        (lambda: konishi_duct(opening=9), "opening"),
        (lambda: konishi_duct(cell_size=(1, 2, 3)), "cell_size"),
        (lambda: critical_heat_flux(konishi_duct().geometry), "takes a Case"),
        (lambda: critical_heat_flux(konishi_duct(), "twofluid"), "Did you mean 'two-fluid'"),
        (lambda: critical_heat_flux(konishi_duct(), progress="yes"), "progress"),
        (lambda: critical_heat_flux(konishi_duct(cell_size=2e-3)), "too coarse for the opening of 0.0036 m"),
        (lambda: critical_heat_flux(konishi_duct(resolution=0.05)), "too coarse"),
    ],
)
def test_bad_argument(build, words):
    with pytest.raises(ParameterError, match=words):
        build()


@pytest.mark.parametrize("options", [{"cell_size": 1e-4}, {"cell_size": 1e-12}, {"resolution": 1e6}])
def test_size_limit(options):
    with pytest.raises(SizeError, match="70000"):
        critical_heat_flux(konishi_duct(**options))


def test_cell_size_gives_the_papers_grid():
    grid = build_grid(konishi_duct(opening=0.5, cell_size=0.25e-3, mirror=False))
    assert grid.helium.shape == (400, 160)
    assert np.diff(grid.x) == pytest.approx(0.25e-3)


@pytest.mark.parametrize(
    ("geometry", "mirrored"),
    [
        (duct([(2, 4), (1, 1), (2, 3)], 1), True),
        (duct([(2, 4, 7), (1, 1, 7)], 1), True),
        (duct([(2, 4), (1, 1, 0.1), (2, 4)], 1), False),
        (duct([(2, 4), (1, 1, (-1, 1)), (2, 4)], 1), False),
        (duct([(4, 1)], 1, SideHeater(1, 1)), False),
        (duct([(4, 1)], 1, SideHeater(1, 1, "both")), True),
    ],
)
def test_mirror_is_used_where_it_is_valid(geometry, mirrored):
    grid = build_grid(Case(geometry, 1.8))
    area = np.diff(grid.x) @ grid.helium @ np.diff(grid.y)
    assert area * (2 if mirrored else 1) == pytest.approx(
        sum(r.length * r.width for r in geometry.rectangles)
    )


@pytest.mark.parametrize(
    ("y", "heater", "options", "cause"),
    [
        (0, Segment(0, 0, 0, 1), {}, "either a gap or"),
        (0, Segment(0, 0, 0, 1), {"gap": 1, "axisymmetric": True}, "not both"),
        (0, Segment(0, 0, 0, 1), {"axisymmetric": "yes"}, "True or False"),
        (-0.5, Segment(0, 0, 0, 0.5), {"axisymmetric": True}, "y is the radius"),
        (0, Segment(0, 0, 1, 0), {"axisymmetric": True}, "on the axis"),
    ],
)
def test_a_faulty_axisymmetric_geometry_is_refused(y, heater, options, cause):
    with pytest.raises((ModelError, ParameterError), match=cause):
        Geometry([Rectangle(0, y, 1, 1)], [heater], [Segment(1, y, 1, y + 1)], **options)


def test_a_pipe_takes_no_offset():
    with pytest.raises(ParameterError, match="no offset"):
        pipe([(0.1, 0.04), (0.1, 0.01, 0.005)])
