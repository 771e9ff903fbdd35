"""The range of a parameter that `size` searches, and its coordinate along that range."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from cryonet.errors import ParameterError
from cryonet.language.parameters import Parameter
from cryonet.language.units import is_quantity, same_unit, to_float
from cryonet.network.network import Network
from cryonet.reports import with_unit
from cryonet.studies.design.sweep.cases import (
    declaration,
    is_path,
    unit_of,
    values_of,
)

# Without bounds, the search goes this factor to either side of the present value, or this far from zero.
REACH = 1e4
REACH_FROM_ZERO = 1e9


def common_declaration(network: Network, keys: Sequence[str]) -> Parameter:
    found = []
    for key in keys:
        declared = declaration(network, key) if is_path(key) else Parameter(unit_of(network, key) or "")
        if not isinstance(declared, Parameter):
            raise ParameterError(f"{key!r} is not a continuous number and cannot be sized. Sweep it.")
        found.append(declared)
        if not same_unit(declared.unit, found[0].unit):
            raise ParameterError(
                f"{keys[0]!r} in {found[0].unit} and {key!r} in {declared.unit} cannot have a common value."
            )
    if not found:
        raise ParameterError("size needs the path of a parameter, such as 'orifice.width'.")
    return Parameter(
        found[0].unit,
        difference=found[0].difference,
        positive=any(declared.positive for declared in found),
        minimum=max(declared.minimum for declared in found),
        maximum=min(declared.maximum for declared in found),
    )


class Axis:
    """The search's coordinate: a parameter's logarithm or, if it may be zero or negative, its asinh."""

    def __init__(self, name: str, declared: Parameter, present: Any, bounds: Any) -> None:
        self.name, self._unit = name, declared.unit
        low, high = checked_bounds(bounds, declared)
        self._least, self._most = max(low, declared.minimum), min(high, declared.maximum)
        if self._least >= self._most or (declared.positive and self._most <= 0):
            raise ParameterError(f"The bounds {bounds} leave no range of values that {name} may take.")
        if not isinstance(present, Real | None) and not is_quantity(present):
            raise ParameterError(
                f"{name} is a signal, a profile or a reading, and only a number can be sized."
            )
        if present is None and not math.isfinite(high - low):
            raise ParameterError(f"{name} has no value to start from. Give it one, or give bounds.")
        start = (low + high) / 2 if present is None else to_float(present, declared.unit, name)
        start = min(max(start, self._least), self._most)
        self._is_log = start > 0 and (declared.positive or self._least > 0)
        self._scale = abs(start) or min(self._most - self._least, 1.0)
        self.start = self._coordinate(start)
        reach = math.log(REACH if start else REACH_FROM_ZERO)
        low, high = self._coordinate(low), self._coordinate(high)
        self.low = max(low if math.isfinite(low) else -reach, self._coordinate(self._least))
        self.high = min(high if math.isfinite(high) else reach, self._coordinate(self._most))

    def value(self, u: float) -> float:
        return min(
            max(self._scale * (math.exp(u) if self._is_log else math.sinh(u)), self._least), self._most
        )

    def shown(self, u: float) -> str:
        return shown(self.value(u), self._unit)

    def _coordinate(self, value: float) -> float:
        if not self._is_log:
            return math.asinh(value / self._scale)
        return math.log(value / self._scale) if value > 0 else -math.inf


def checked_bounds(bounds: Any, declared: Parameter) -> tuple[float, float]:
    ends = [None, None] if bounds is None else values_of(bounds)
    if len(ends) != 2:
        raise ParameterError(f"bounds must be (lowest, highest), but got {bounds!r}.")
    low, high = (
        endless
        if end is None or end == endless
        else to_float(end, declared.unit, "bounds", difference=declared.difference)
        for end, endless in zip(ends, (-math.inf, math.inf), strict=True)
    )
    return low, high


def shown(value: float, unit: str | None) -> str:
    if unit in ("m", "s", "J", "W", "W/m^2", "Pa", "A") or math.isinf(value):
        return with_unit(value, (unit or "").replace("^", ""))
    return f"{value:.5g} {unit or ''}".strip()
