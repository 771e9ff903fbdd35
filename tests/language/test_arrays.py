"""Sums and matrix products, several grids in one class, and circuits of a user's parts without a ground."""

import numpy as np
import pytest
import sympy
from pytest import approx
from scipy.linalg import expm

import cryonet as cn
from cryonet import Component, Dimension, Eq, Grid, Mesh, Parameter, Variable, der, total
from cryonet.components import CurrentSource, Resistor
from cryonet.language import Setting

A = np.array([[2.0, -1.0, 0.5], [0.0, 3.0, -2.0], [1.0, 0.3, 4.0]])
B = np.array([[1.0, 2.0, 3.0], [-4.0, 5.0, 7.0]])
X = np.array([1.0, -2.0, 4.0])


class Arrays(Component):
    rows, columns = Dimension(2), Dimension(3)
    A, B, X = Setting("", (columns, columns)), Setting("", (rows, columns)), Setting("", columns)
    scale = Parameter("", 1.0, positive=True)

    def setup(self, site):
        return {"A": self.scale * A, "B": B, "X": X}


EXPRESSIONS = {
    "matrix times vector": (lambda s, v: s.A @ v, A @ X),
    "vector times matrix": (lambda s, v: v @ s.A, X @ A),
    "of an expression": (lambda s, v: (v**2 + 1) @ s.A - s.B[0, :], (X**2 + 1) @ A - B[0]),
    "rectangular": (lambda s, v: s.B @ v**2, B @ X**2),
    "twice": (lambda s, v: s.A @ (s.A @ v), A @ A @ X),
    "quadratic form": (lambda s, v: v @ (s.A @ v), X @ A @ X),
    "dot product": (lambda s, v: v @ s.X, X @ X),
    "times a vector": (lambda s, v: v * (s.A @ v), X * (A @ X)),
    "over one dimension": (lambda s, v: total(s.B * v, over=s.rows), (B * X).sum(axis=0)),
    "share of the sum": (lambda s, v: v / total(v), X / X.sum()),
    "less the sum": (lambda s, v: v - total(v), X - X.sum()),
    "product of sums": (lambda s, v: total(v) * sympy.sqrt(total(v**2)), X.sum() * np.linalg.norm(X)),
}


@pytest.mark.parametrize(("formula", "expected"), EXPRESSIONS.values(), ids=EXPRESSIONS)
def test_sums_and_products_in_equations_and_outputs(formula, expected):
    class Product(Arrays):
        v = Variable(shape=Arrays.columns, guess=1)
        y = Variable(shape={1: (), 2: Arrays.rows, 3: Arrays.columns}[np.size(expected)])

        def equations(self):
            yield Eq(self.v**3, self.X**3)
            yield Eq(self.y, formula(self, self.v))

        @cn.output("")
        def z(self):
            return formula(self, self.v)

    state = cn.steady(cn.Network(Product("one"), Product("two")))
    assert state["two.y"] == approx(expected) and state["two.z"] == approx(expected)
    assert not [path for path in state if "sum" in path]


def test_a_matrix_of_rates_follows_its_exponential():
    class Coupled(Arrays):
        v = Variable(shape=Arrays.columns)

        def equations(self):
            yield Eq(der(self.A @ self.v), -self.v)

        def initial_equations(self):
            yield Eq(self.v, self.X)

    run = cn.simulate(cn.Network(Coupled("one"), Coupled("two", scale=2)), 1)
    for name, scale in (("one", 1), ("two", 2)):
        assert run[f"{name}.v"][-1] == approx(expm(-np.linalg.inv(scale * A)) @ X, rel=1e-4)


def test_a_product_of_unlike_dimensions_is_refused():
    class Wrong(Arrays):
        v = Variable(shape=Arrays.columns)

        def equations(self):
            yield Eq(self.v @ self.B, 0)

    with pytest.raises(cn.ModelError, match=r"Wrong.*same dimension"):
        cn.steady(cn.Network(Wrong("wrong")))


def test_each_grid_has_its_own_coordinates():
    class Cross(Component):
        cells_a, cells_b = Dimension(), Dimension()
        ga, gb = Grid(cells_a), Grid(cells_b)
        ends, area = Variable("m"), Variable("m^2")

        def setup(self, site):
            return self.ga.settings(Mesh.even(1.0, 4)) | self.gb.settings(Mesh.even(2.0, 7))

        def equations(self):
            yield Eq(self.ends, self.ga.x[-1] + self.gb.x[-1])
            yield Eq(self.area, self.gb.integral(self.gb.x))

    state = cn.steady(cn.Network(Cross("cross")))
    assert (state["cross.ends"], state["cross.area"]) == approx((3, 2))
    assert (state["cross.x"][-1], state["cross.gb_x"][-1]) == (1, 2)


LAWS = {
    "an inner current": lambda a, b, i, R: [Eq(a.i, i), Eq(b.i, -i), Eq(a.v - b.v, R * i)],
    "in a row": lambda a, b, i, R: [Eq(2 * a.i, i), Eq(b.i, -i / 2), Eq(a.v - b.v, R * a.i)],
    "Ohm's law twice": lambda a, b, i, R: [Eq(a.i, (a.v - b.v) / R), Eq(R * b.i, b.v - a.v), Eq(i, 0)],
}


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
@pytest.mark.parametrize(
    "study", [cn.steady, lambda net: cn.simulate(net, 1).state_at()], ids=["steady", "run"]
)
def test_a_part_that_passes_its_current_on_needs_no_ground(law, study):
    class Lamp(Component):
        pin_a, pin_b = cn.Pin(), cn.Pin()
        resistance = Parameter("ohm", positive=True)
        i = Variable("A")

        def equations(self):
            return law(self.pin_a, self.pin_b, self.i, self.resistance)

    source = CurrentSource("source", current=2)
    parts = source, Lamp("lamp", resistance=3), Resistor("resistor", resistance=1), source
    assert study(cn.Network().chain(*parts))["source.voltage"] == approx(-8)
