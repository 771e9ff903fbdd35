from functools import partial

import numpy as np
import pytest
import sympy as sp
from circuits import Pellet, Strap, side_heated
from pytest import approx
from scipy.integrate import Radau

import cryonet as cn
from cryonet.compiler.formula import Formula
from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.compiler.transient_steps import TransientSteps
from cryonet.components import FixedTemperature, HeatSource, ThermalMass
from cryonet.language import maximum, minimum, smooth_step, soft_abs, soft_cube_root
from cryonet.language.symbols import Quantity, Reference
from cryonet.network.flat import FlatNetwork
from cryonet.network.site import Plan
from cryonet.solvers.initialisation.initial import initial_vector
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.scipy_stepper import ScipyStepper

x, y = (Quantity(Reference("variable", name)) for name in "xy")
EXPRESSIONS = [
    x * y - x / y + 3 - y,
    x * x * y**4 - y**-3 + x**7,
    sp.sqrt(y) * y ** sp.Rational(-2, 3) + y**3.46 + y**x + 2**x,
    sp.sqrt(y) + 1 / sp.sqrt(y) + y ** sp.Rational(3, 2) * x,
    sp.exp(-x * y) + sp.log(y) * sp.tanh(x) + sp.log(y, 10),
    sp.sin(x) * sp.cos(y) + sp.atan2(x, y) + sp.asinh(x) + sp.erf(x) + sp.pi,
    sp.Abs(x) * x + sp.sign(x) * sp.Abs(x) ** sp.Rational(1, 3) * y,
    sp.Max(x, y, 1) * sp.Min(x, y / 2),
    sp.Piecewise((sp.sqrt(x), x > 0), (x * y, True)),
    sp.Piecewise((sp.log(x) * y, (x > 0) & (y > 1)), (y**2, (x < -1) | (y < 0.7)), (0, True)),
    sp.Piecewise((x, ~((x > 0) & (y > 1))), (y, True)),
    sp.Piecewise((y, sp.Eq(x, 0)), (sp.sin(x) / x, True)),
    sp.Heaviside(x) * y + sp.floor(y) * x,
    sp.sqrt(sp.Max(x, 0)) * y + sp.Max(x, 0) ** 2.5,
    sp.besselj(0, y) + sp.gamma(y) + sp.cosh(x),
    sp.LambertW(y) * x,
    sp.real_root(x, 3) * y,
    sp.coth(y) + sp.sech(x),
    soft_cube_root(x, y) + soft_abs(x, y),
    maximum(x, y) * minimum(x, 0.3) + smooth_step(x),
]


@pytest.mark.parametrize("expression", EXPRESSIONS, ids=range(len(EXPRESSIONS)))
def test_values_match_sympy_and_derivatives_match_differences(expression):
    rng = np.random.default_rng(1)
    point = [rng.uniform(-2, 2, 12), rng.uniform(0.5, 2, 12)]
    formula = Formula([expression], ())
    fixed = formula.prepare()
    plain = expression.replace(type(maximum(x, y)), sp.Max).replace(type(minimum(x, y)), sp.Min)
    with np.errstate(all="ignore"):
        (values,), slopes = formula.values(*point, *fixed), formula.derivatives(*point, *fixed)
        assert np.isrealobj(values)
        assert values == approx([float(plain.subs({x: a, y: b})) for a, b in zip(*point, strict=True)])
        assert sorted(j for _, j in formula.pattern) == [0, 1]
        for (_, j), slope in zip(formula.pattern, slopes, strict=True):
            up, down = ([v + h * (i == j) for i, v in enumerate(point)] for h in (1e-6, -1e-6))
            change = formula.values(*up, *fixed)[0] - formula.values(*down, *fixed)[0]
            assert slope == approx(change / 2e-6, rel=1e-5, abs=1e-7)


def mixed():
    net = side_heated(0.003).with_parameters({"heater.heat_flux": 2e4})
    net.chain(net["heater"].port_a, Strap("strap", slope=1.0), ThermalMass("mass", capacity=0.1))
    return net.connect(net["heater"].port_b, Pellet("pellet", capacity=0.1, conductance=2.0))


def assert_matches_differences(function, point, jacobian, steps):
    for direction in np.random.default_rng(2).normal(size=(4, point.size)) * steps:
        change = (function(point + direction) - function(point - direction)) / 2
        assert (np.abs(jacobian @ direction - change) <= 1e-4 * (abs(jacobian) @ np.abs(direction))).all()


def test_the_steady_jacobian_of_a_network():
    system = System(Plan(FlatNetwork.of(mixed()), transient=False), is_steady=True)
    vector, scale = system.new_vector(Conditions()), system.hints.scale[system.unknowns]
    point = vector[system.unknowns] + np.random.default_rng(0).uniform(0.1, 0.5, scale.size) * scale

    def residual(unknowns):
        vector[system.unknowns] = unknowns
        system.update(vector)
        return system.core @ vector

    residual(point)
    assert_matches_differences(residual, point, system.jacobian(system.derivatives(vector)), 1e-6 * scale)


def test_the_jacobian_for_scipy_passes_through_algebraic_unknowns():
    system = System(Plan(FlatNetwork.of(mixed()), transient=True, resolution=0.3), is_steady=False)
    vector, scale = (
        initial_vector(system, Conditions(0.0, share=0.0), starts=True),
        system.hints.scale[system.states],
    )
    point = np.append(
        vector[system.states] + np.random.default_rng(0).uniform(0, 0.5, scale.size) * scale, [0] * 3
    )
    dae = Dae(system, TransientSteps(system), vector, 1e-10, is_compiled=False)
    dae.data.next_stop = dae.data.latest = dae.data.time_scale = 1.0
    stepper = ScipyStepper(dae, Radau)
    steps = np.append(1e-7 * scale, [0] * 3)
    assert_matches_differences(partial(stepper._rates, 0.0), point, stepper._jacobian(0.0, point), steps)


def test_equations_are_read_once_per_study_and_not_per_instance():
    readings = []

    class Counted(Strap):
        def equations(self):
            readings.append(self.is_steady)
            return super().equations()

    for count in (1, 200):
        straps = [Counted(f"s{i}", slope=1.0 + i) for i in range(count)]
        state = cn.steady(cn.Network().chain(HeatSource("q", power=1), *straps, FixedTemperature("t", T=4)))
        assert state["q.port.T"] ** 2 == approx(16 + sum(2 / strap.slope for strap in straps))
    assert readings == [True, True]
