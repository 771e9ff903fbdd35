"""The parameters that `optimize` and `fit` adjust, in coordinates in which a step of 1 is a large change."""

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.language.parameters import Parameter
from cryonet.language.units import is_quantity, to_float
from cryonet.network.network import Network
from cryonet.studies.design.size_axis import checked_bounds, shown
from cryonet.studies.design.sweep.cases import Case, Study, declaration, is_path, present_value, unit_of

# What must be positive, and has no lower bound above zero, may fall to this share of its start.
SMALLEST = 1e-9


class Variables:
    """The coordinate of a parameter that stays positive is its logarithm. That of any other is linear.

    `start` holds the present values, moved into the bounds `low` and `high`.
    """

    def __init__(
        self, network: Network, study: Study, bounds: Mapping[str, Any], arguments: Mapping[str, Any]
    ) -> None:
        self.keys = list(bounds)
        declared = [_declared(network, key) for key in self.keys]
        self.units = [each.unit for each in declared]
        present = (arguments[k] if k in arguments else present_value(network, study, k) for k in self.keys)
        spans = map(_span, self.keys, declared, bounds.values(), present)
        self._least, start, self._most = np.array(list(spans)).T
        self._is_log = self._least > 0
        with np.errstate(all="ignore"):
            width = np.where(self._is_log, np.log(self._most / self._least), self._most - self._least)
        linear_unit = np.where(np.isfinite(width), width, np.where(start, np.abs(start), 1.0))
        self._unit = np.where(self._is_log, np.minimum(width, 1.0), linear_unit)
        self._origin = np.where(self._is_log, start, 1.0)
        self.low, self.start, self.high = map(self._coordinates, (self._least, start, self._most))

    def values(self, u: Array) -> Array:
        scaled = u * self._unit
        values = np.where(self._is_log, self._origin * np.exp(np.minimum(scaled, 500)), scaled)
        values = np.where(u <= self.low, self._least, np.where(u >= self.high, self._most, values))
        return values.clip(self._least, self._most)

    def case(self, u: Array) -> Case:
        return dict(zip(self.keys, self.values(u).tolist(), strict=True))

    def rates(self, u: Array) -> Array:
        """The derivative of each value by its coordinate."""
        return self._unit * np.where(self._is_log, self.values(u), 1.0)

    def steps(self, u: Array, share: float) -> Array:
        """The steps that change each value by this share of itself, or of its range if that is narrower."""
        return share * np.where(self._is_log, 1.0, np.abs(u).clip(0.01, self.high - self.low))

    def at_bounds(self, u: Array, tolerance: float = 1e-6) -> dict[str, str]:
        """Which parameters are at their "lower" or "upper" bound."""
        sides = np.where(
            u <= self.low + tolerance, "lower", np.where(u >= self.high - tolerance, "upper", "")
        )
        return {key: str(side) for key, side in zip(self.keys, sides, strict=True) if side}

    def shown(self, u: Array) -> list[tuple[str, str]]:
        return list(zip(self.keys, map(shown, self.values(u).tolist(), self.units), strict=True))

    def _coordinates(self, values: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.where(self._is_log, np.log(values / self._origin), values) / self._unit


def _declared(network: Network, key: str) -> Parameter:
    declared = declaration(network, key) if is_path(key) else Parameter(unit_of(network, key) or "")
    if not isinstance(declared, Parameter):
        raise ParameterError(
            f"{key!r} is not a continuous number and cannot be adjusted. Sweep it or, if it holds several "
            f"numbers, name one as '{key}[0]'."
        )
    return declared


def _span(key: str, declared: Parameter, bounds: Any, present: Any) -> tuple[float, float, float]:
    """The lowest, the first and the highest value."""
    try:
        low, high = checked_bounds(bounds, declared)
    except ParameterError as error:
        raise ParameterError(f"{key}: {error}") from None
    if low >= high:
        raise ParameterError(
            f"The bounds {bounds} leave {key} no range: the lowest must be below the highest."
        )
    least, most = max(low, declared.minimum), min(high, declared.maximum)
    if least >= most or (declared.positive and most <= 0):
        raise ParameterError(f"The bounds {bounds} leave {key} no range: it must be {declared._range()}.")
    if not isinstance(present, Real | None) and not is_quantity(present):
        raise ParameterError(f"{key} is a signal, a profile or a reading, and only a number can be adjusted.")
    if present is None and not math.isfinite(most - least):
        raise ParameterError(f"{key} has no value to start from. Give it one, or give bounds.")
    start = (least + most) / 2 if present is None else to_float(present, declared.unit, key)
    start = min(max(start, least), most)
    return SMALLEST * start if declared.positive and least <= 0 else least, start, most
