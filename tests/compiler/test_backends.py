"""numpy and compiled code give the same numbers."""

import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from circuits import Pellet, Strap, side_heated
from pytest import approx

import cryonet as cn
from cryonet.compiler.formula import Formula
from cryonet.compiler.numba_backend import compiled_routine
from cryonet.compiler.numpy_backend import NumpyTasks
from cryonet.compiler.operations import Task
from cryonet.compiler.system import System
from cryonet.components import Bath, Duct, HeatedSurface, ThermalMass
from cryonet.language import Dimension, Lookup, Variable
from cryonet.language.curve import ContinuedCurve, Curve, Curve2D
from cryonet.language.symbols import Call, Item, Quantity, Reference
from cryonet.network.flat import FlatNetwork
from cryonet.network.site import Plan

EXPRESSIONS = runpy.run_path(str(Path(__file__).with_name("test_jacobians.py")))["EXPRESSIONS"]
CELLS = 300  # More than two registers hold.
x, y = (Quantity(Reference("variable", name)) for name in "xy")
KNOTS = np.linspace(-1, 1.5, 20)


def look_up(*arguments):
    return Item(Call(Quantity(Reference("lookup", "table")), *arguments), 0)


def assert_same_results(expression, *lookups):
    rng = np.random.default_rng(1)
    vector = np.append(rng.uniform(-2, 2, CELLS), rng.uniform(0.5, 2, CELLS))
    vector[:6] = 0, 1e-310, -1e305, np.inf, -np.inf, np.nan
    formula = Formula([expression], ())
    inputs = [np.arange(CELLS) + CELLS * "xy".index(reference.name) for reference in formula.inputs]
    for program in (formula.value_program, formula.derivative_program):
        targets = [vector.size + CELLS * i for i in range(len(program.results))]
        task = Task(program, CELLS, inputs, formula.prepare(*lookups), targets)
        compiled, expected = np.tile(np.append(vector, np.zeros(CELLS * len(targets))), (2, 1))
        with np.errstate(all="ignore"):
            compiled_routine([task], compiled)()
            NumpyTasks([task])(expected, expected)
        assert compiled == approx(expected, rel=1e-11, abs=1e-13, nan_ok=True)


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=range(len(EXPRESSIONS)))
def test_every_operation_and_its_derivative(expression):
    assert_same_results(expression)


class Doubled(Curve):
    def __call__(self, x):
        return tuple(2 * result for result in super().__call__(x))


def test_every_kind_of_lookup():
    curve = Curve(KNOTS, np.tanh(KNOTS))
    continued = ContinuedCurve(curve, lambda: Curve(KNOTS + 2.5, KNOTS**2))
    for table in (curve, continued, Doubled(KNOTS, KNOTS**3), lambda x: (x**2, 2 * x)):
        assert_same_results(y * look_up(look_up(x) * y), table)
    for table in (Curve2D(KNOTS, KNOTS[5:], np.sin(np.outer(KNOTS, KNOTS[5:]))), lambda x, y: (x * y, y, x)):
        assert_same_results(look_up(x, y) * look_up(y, x * y), table)


def with_algebraic_unknowns():
    heater = HeatedSurface("heater", length=0.01, width=0.01, heat_flux=1e4)
    duct = Duct("duct", length=0.05, area=1e-4, cells=8)
    net = cn.Network().chain(heater, duct, Bath("bath", T=1.8))
    net.chain(
        duct.port_a, Strap("strap", slope=1.0), Strap("tie", slope=2.0), ThermalMass("mass", capacity=0.1)
    )
    return net.connect(duct.port_a, Pellet("pellet", capacity=0.1, conductance=2.0))


@pytest.mark.parametrize("method", ["BDF", "DAE", "Radau"])
def test_a_transient_with_algebraic_unknowns(monkeypatch, method):
    found = []
    for choice in ("numpy", "compiled", "auto"):
        monkeypatch.setenv("CRYONET_BACKEND", choice)
        run = cn.simulate(with_algebraic_unknowns(), 0.1, t_eval=[0.04, 0.1], method=method, rtol=1e-7)
        assert abs(run.energy.error) < 1e-5
        found.append(run["mass.port.T"] - 1.8)
    assert found[1] == approx(found[0], rel=1e-4) and found[2] == approx(found[0], rel=1e-4)


class Staged(cn.Component):
    """x' = -x, written through two explicit unknowns and an implicit one."""

    cells = Dimension()
    x = Variable("", cells, start=1.0)
    a, b, c = Variable("", cells, guess=1.0), Variable("", cells), Variable("", cells)
    cube = Lookup()

    def setup(self, site):
        return {"cells": 5, "cube": lambda x: (x**3, 3 * x**2)}

    def equations(self):
        yield cn.Eq(self.a, sp.exp(self.x))
        yield cn.Eq(2 * self.b, self.cube(sp.log(self.a)) + self.x)
        yield cn.Eq(self.cube(self.c) + self.c, 2 * sp.Abs(self.b))
        yield cn.Eq(cn.der(self.x), -sp.sqrt(self.c * self.x))


@pytest.mark.parametrize("choice", ["numpy", "compiled"])
def test_explicit_unknowns_are_kept_from_newton(monkeypatch, choice):
    monkeypatch.setenv("CRYONET_BACKEND", choice)
    net = cn.Network(Staged("part"))
    stages = System(Plan(FlatNetwork.of(net), transient=True), is_steady=False).stages
    assert [stage.unknowns.size for stage in stages.explicit] == [5, 5] and stages.implicit.size == 5
    run = cn.simulate(net, 1.0, t_eval=[0.5, 1.0], rtol=1e-8)
    assert run["part.c"][:, 0] == approx(np.exp(-run.t), rel=1e-6)
    assert run["part.a"][:, 0] == approx(np.exp(np.exp(-run.t)), rel=1e-6)


def test_an_unknown_back_end_is_refused(monkeypatch):
    monkeypatch.setenv("CRYONET_BACKEND", "fast")
    with pytest.raises(cn.ParameterError, match="CRYONET_BACKEND must be"):
        cn.simulate(cn.Network(Staged("part")), 1.0)


def test_the_readme_s_script_needs_no_compiled_code(monkeypatch):
    monkeypatch.delenv("CRYONET_BACKEND", raising=False)
    monkeypatch.setitem(sys.modules, "cryonet.native.jit", None)  # Its import now fails.
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    exec(readme.split("```python\n")[1].split("```")[0], {})
    with pytest.raises(ImportError):
        cn.simulate(side_heated(0.003), 1e-3)
