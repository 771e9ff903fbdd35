"""Signals and profiles: their arithmetic, their bounds, and the forms in which their numbers arrive."""

import math
import operator
import random
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pint
import pytest
from pytest import approx

import cryonet as cn
from cryonet.language import held_at

Q = pint.Quantity
PULSE, RAMP = cn.Pulse(4, start=1, duration=2), cn.Ramp(3, duration=2, initial=1)
HUMP = cn.Exponential(3e5, tau=-0.02) - cn.Exponential(3e5, tau=-0.004)
HUMP_PEAK = 3e5 * (5**-0.25 - 5**-1.25)  # At t = 0.005 ln 5.
BOX = cn.Profile([0, 4, 4, 6, 6, 10], [0, 0, 1, 1, 0, 0])


class Rod(cn.Component):
    cells = cn.Dimension()
    grid = cn.Grid(cells)
    load = cn.Load("W/m", minimum=0, along=grid)
    subcooling = cn.Parameter("K", 0, difference=True)


@dataclass(frozen=True)
class Bump(cn.Signal):
    def __call__(self, t):
        return math.exp(-((t - 5) ** 2))

    def break_times(self):
        return ()


@pytest.mark.parametrize("combine", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize(("a", "b"), [(PULSE, RAMP), (HUMP, 2), (np.float64(2), RAMP), (Bump(), 0.5)])
def test_arithmetic_acts_on_the_values(combine, a, b):
    times = np.array([-1, 0, 0.01, 1, 1.5, 3, 5])
    expected = [combine(held_at(a, t), held_at(b, t)) for t in times]
    signal = combine(a, b)
    assert [signal(t) for t in times] == approx(expected)
    assert signal.values_at(times) == approx(expected)


def test_a_subclass_with_another_formula_inherits_nothing_false():
    class Rise(cn.Exponential):
        def __call__(self, t):
            return self.value - super().__call__(max(t, 0))

    twice = 2 * Rise(1, tau=-1)
    assert twice.bounds() == (0, 2) and twice(1) == approx(2 - 2 / math.e)


def test_a_scaled_shape_keeps_its_class_and_its_preload():
    assert cn.Ramp(6, duration=2, initial=2) == 2 * RAMP
    assert -cn.Table([0, 1], [2, 4]) / 2 == cn.Table([0, 1], [-1, -2])


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        (HUMP, (0, HUMP_PEAK)),
        (-HUMP, (-HUMP_PEAK, 0)),
        (HUMP.clip(maximum=1e5), (0, 1e5)),
        (cn.Ramp(1, duration=1) * (1 - cn.Ramp(1, duration=1)), (0, 0.25)),
        (cn.Ramp(1e3, duration=1e3) * cn.Exponential(1, tau=-1e-6), (0, 1e-6 / math.e)),
        (cn.Exponential(1, tau=1) * PULSE, (0, 4 * math.e**3)),
        (cn.Exponential(1, tau=1) - cn.Exponential(1, tau=2), (0, math.inf)),
        (cn.Step(0.3) - cn.Step(0.1) - cn.Step(0.2) + PULSE, (0, 4)),
        (3 * Bump(), (0, 3)),
        (BOX * HUMP, (0, HUMP_PEAK)),
        (1 - BOX + BOX * PULSE, (0, 4)),
        (BOX * cn.Exponential(3e5, tau=-0.02) - BOX * cn.Exponential(3e5, tau=-0.004), (0, HUMP_PEAK)),
        (cn.Profile([0, 1], [0, 2]) + cn.Profile([0, 1], [3, 0]), (2, 3)),
        (2 * cn.Reading("pid.output") + 1, (-math.inf, math.inf)),
    ],
)
def test_bounds_are_those_of_the_closed_form(load, expected):
    assert load.bounds() == approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("seed", range(40))
def test_bounds_hold_every_value_of_a_random_signal(seed):
    draw = random.Random(seed)

    def signal(depth):
        if depth:
            return draw.choice([operator.add, operator.sub, operator.mul])(
                signal(depth - 1), signal(depth - 1)
            )
        value, start, time = draw.uniform(-2, 2), draw.random(), 10 ** draw.uniform(-2, 0)
        table = cn.Table(sorted(draw.random() for _ in range(4)), [draw.uniform(-2, 2) for _ in range(4)])
        shapes = cn.Pulse(value, start, time), cn.Ramp(value, start, time), table
        return draw.choice([*shapes, cn.Exponential(value, start, tau=-time)])

    load = signal(3)
    breaks = np.array(load.break_times())
    values = load.values_at(np.concatenate([np.linspace(-1, 4, 50_000), breaks, breaks - 1e-12, [1e3]]))
    (low, high), span = load.bounds(), np.ptp(values)
    assert -1e-12 <= high - values.max() <= 1e-3 * span + 1e-12
    assert -1e-12 <= values.min() - low <= 1e-3 * span + 1e-12


@pytest.mark.parametrize(
    "times",
    [
        pd.to_timedelta([0, 500, 2000], unit="ms"),
        pd.Series(pd.to_timedelta([0, 500, 2000], unit="ms"), index=[5, 6, 7]),
        list(pd.to_timedelta([0, 500, 2000], unit="ms")),
        np.array([0, 500_000, 2_000_000], dtype="timedelta64[us]"),
        [timedelta(seconds=s) for s in (0, 0.5, 2)],
        [datetime(2024, 5, 1) + timedelta(seconds=s) for s in (0, 0.5, 2)],
        np.datetime64("2024-05-01") + np.array([0, 500, 2000], dtype="timedelta64[ms]"),
        pd.Timestamp("2024-05-01", tz="Europe/Zurich") + pd.to_timedelta([0, 500, 2000], unit="ms"),
        Q([0, 500, 2000], "ms"),
    ],
)
def test_times_of_any_kind_become_seconds(times):
    assert cn.Table(times, pd.Series([1, 2, 3])) == cn.Table([0, 0.5, 2], [1, 2, 3])


def test_a_duration_may_be_a_time_difference():
    for duration in (timedelta(milliseconds=5), np.timedelta64(5, "ms"), pd.Timedelta("5ms")):
        assert cn.Pulse(1, duration=duration).duration == 0.005


def test_masked_rows_are_dropped():
    values = np.ma.masked_greater([1, 9.9e37, 3, 4], 1e30)
    assert cn.Table(np.ma.masked_equal([0, 1, 2, -1], -1), values) == cn.Table([0, 2], [1, 3])
    assert cn.Table([0, 1, 2, 3], Q(values, "kW")).values == (1e3, 3e3, 4e3)
    assert cn.Profile([0, 1, 2, 3], values).x == (0, 2, 3)


def test_a_refused_baseline_can_be_clipped(tmp_path):
    (tmp_path / "load.csv").write_text("t (s),q (W/m)\n0,-12\n1,500\n2,-3\n")
    table = cn.Table.from_csv(tmp_path / "load.csv")
    with pytest.raises(cn.ParameterError, match=r"got -12 W/m.*clip\(0\)"):
        Rod("rod", load=table)
    assert Rod("rod", load=table.clip(0)).load.values == (0, 500, 0)
    assert Rod("rod", load=(HUMP - 12).clip(Q(0, "W/m"))).load(0) == 0


@pytest.fixture(scope="module")
def cgs():
    return pint.UnitRegistry(system="cgs")


@pytest.mark.parametrize("style", ["", "~L", "H"])
def test_any_registry_gives_si(cgs, style):
    cgs.formatter.default_format = style
    two = 0.02 * cgs.W / cgs.cm
    volts = cn.Table([0, 1] * cgs.ms, [1, 1] * cgs.V)
    along = cn.Profile([0, 50] * cgs.cm, [0, 1] * two)
    unit_step = cn.Step(1)
    for load in (cn.Step(two), unit_step * two, two * unit_step, volts * (two / cgs.V), along, BOX * two):
        assert cn.language.bounds(Rod("rod", load=load).load)[1] == approx(2)
    assert along.x == (0, 0.5)


def test_a_difference_in_celsius_is_no_temperature():
    assert Rod("rod", subcooling=Q(3, "degC")).subcooling == approx(3)
    assert Rod("rod", subcooling=Q(9, "degF")).subcooling == approx(5)
    assert Rod("rod", subcooling=cn.Step(Q(3, "delta_degC"))).subcooling(1) == approx(3)
    with pytest.raises(cn.ParameterError, match="subcooling is a difference"):
        Rod("rod", subcooling=2 * cn.Step(Q(3, "degC")) + 1)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: 1 / PULSE, "reaches zero"),
        (lambda: PULSE / 0, "divided by zero"),
        (lambda: PULSE * math.nan, "finite"),
        (lambda: RAMP + Q(3, "degC"), "temperature or a difference"),
        (lambda: cn.Step(Q(1, "W")) - Q(1, "A"), "cannot be added"),
        (lambda: BOX * Q(1, "W") + Q(1, "A"), "cannot be added"),
        (lambda: Rod("rod", load=cn.Step(Q(1, "V")) * cn.Step(Q(1, "A"))), "dimension of W/m"),
        (lambda: Rod("rod", load=cn.Profile([0], Q([1], "W"))), "a profile in that unit"),
        (lambda: cn.Profile(Q([0, 1], "s"), [1, 1]), "Profile: x needs the dimension of m"),
        (lambda: cn.Profile([0, 2, 1], [1, 1, 1]), "Profile: x must not decrease, but 1 follows 2"),
        (lambda: cn.Profile(pd.to_timedelta([0, 1], unit="s"), [1, 1]), "real numbers"),
        (lambda: cn.Table([0, 1], [1, 9.9e37]), "overload, but row 1"),
        (lambda: cn.Table([0, 1], np.ma.masked_all(2)), "every row is masked"),
        (lambda: cn.Table(pd.to_datetime(["2024-05-01", None]), [1, 1]), "finite"),
        (lambda: PULSE.clip(2, 1), "above the maximum"),
    ],
)
def test_mistakes_name_their_cause(make, cause):
    with pytest.raises(cn.ParameterError, match=cause):
        make()
