import math

import pint
import pytest
from pytest import approx

import cryonet as cn


@pytest.mark.parametrize(
    ("signal", "values", "breaks"),
    [
        (cn.Step(5, start=1), [0, 5, 5, 5, 5], (1,)),
        (cn.Pulse(5, start=1, duration=2), [0, 5, 5, 0, 0], (1, 3)),
        (cn.Ramp(6, start=1, duration=2, initial=2), [2, 2, 4, 6, 6], (1, 3)),
        (cn.Exponential(5, start=1, tau=1), [0, 5, 5 * math.e, 5 * math.e**2, math.inf], (1,)),
        (cn.Exponential.dump(5, start=1, tau=1), [5, 5, 5 / math.e, 5 / math.e**2, 0], (1,)),
        (cn.Table([1, 3, 3], [2, 4, 9]), [2, 2, 3, 9, 9], (1, 3, 3)),
        (1 + cn.Step(5, start=1) + cn.Pulse(2, start=2, duration=1), [1, 6, 8, 6, 6], (0, 1, 2, 3)),
    ],
)
def test_values_breaks_and_bounds(signal, values, breaks):
    assert [signal(t) for t in (0, 1, 2, 3, math.inf)] == approx(values)
    assert signal.break_times() == breaks
    assert signal.bounds() == approx((min(values), max(values)))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: cn.Step(math.nan), "finite"),
        (lambda: cn.Pulse(1, start=0), "duration"),
        (lambda: cn.Pulse(1, start=0, duration=-1), "positive"),
        (lambda: cn.Pulse(1, start=1e9, duration=1e-9), "rounding"),
        (lambda: cn.Exponential(1, tau=0), "tau"),
        (lambda: cn.Table([], []), "empty"),
        (lambda: cn.Table([0, 1], [1]), "same length"),
        (lambda: cn.Table([1, 0], [1, 1]), "decrease"),
    ],
)
def test_bad_signals(make, cause):
    with pytest.raises(cn.ParameterError, match=cause):
        make()


def test_a_table_takes_lists_of_quantities():
    Q = pint.Quantity
    table = cn.Table([Q(0, "s"), Q(500, "ms")], [Q(1, "kW"), Q(3000, "W")])
    assert table(0.25) == pytest.approx(2000)
