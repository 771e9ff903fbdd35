"""The value of a parameter at which a study meets a target."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cryonet.errors import LimitError, ParameterError, ValidityWarning
from cryonet.language.parameters import Parameter
from cryonet.language.signals import Signal
from cryonet.language.units import same_unit, to_float
from cryonet.network.flat import listing
from cryonet.network.network import Network
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import Solution
from cryonet.studies.basic.critical import critical_heat_flux, scatter_rows
from cryonet.studies.design.size_search import Search
from cryonet.studies.design.sweep.cases import (
    Study,
    arguments_in,
    changed,
    check_keys,
    declaration,
    in_si,
    is_path,
    name_of,
    present_value,
    unit_of,
    values_of,
)

STUDY_UNITS = {
    "temperature_margin": "K",
    "enthalpy_margin": "J/m^3",
    "hot_spot_temperature": "K",
    "critical_heat_flux": "W/m^2",
    "lifetime": "s",
    "minimum_quench_energy": "J",
    "propagation_velocity": "m/s",
    "recovery_current": "A",
}
# Without bounds, the search goes this factor to either side of the present value, or this far from zero.
REACH = 1e4
REACH_FROM_ZERO = 1e9
# A study that passes the target and never comes closer than this jumps there. Smaller steps are the
# tolerance of its own solver or mesh, and the report tells of those above NOTEWORTHY.
JUMP = 0.02
NOTEWORTHY = 1e-3


@dataclass(frozen=True, repr=False)
class Sizing(Reported):
    """The `value` of the `parameters` that meets `target`, the `network` with it, and its `result`."""

    value: float
    network: Network
    result: Any
    parameters: tuple[str, ...]
    target: float
    _summary: Report

    def __float__(self) -> float:
        return self.value

    def _report(self) -> Report:
        return self._summary


def size(
    network: Network,
    parameter: str | Iterable[str],
    target: float,
    study: Study = critical_heat_flux,
    bounds: Sequence[float | None] | None = None,
    **study_arguments: Any,
) -> Sizing:
    """The value of a parameter, or the common value of several, at which `study` gives `target`.

    The search sets out from the present value and stays within `bounds`, `(lowest, highest)`. An argument of
    the study can be sized too, from the value given for it. If the target is out of reach, a `LimitError`
    says what can be reached.
    """
    keys = tuple(values_of(parameter))
    check_keys(network, study, keys, (name for name in study_arguments if name not in keys))
    declared = _common_declaration(network, keys)
    present = study_arguments.get(keys[0], present_value(network, study, keys[0]))
    axis = _Axis(listing(keys, 3), declared, present, bounds)
    unit = STUDY_UNITS.get(name_of(study))
    goal = to_float(in_si(target, unit, "target"), unit or "", "target")

    def run(u: float) -> tuple[Network, Any]:
        case = dict.fromkeys(keys, axis.value(u))
        sized = changed(network, case)
        return sized, study(sized, **(study_arguments | arguments_in(case)))

    def measure(u: float) -> float:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)  # Only the answer's warnings matter.
            result = run(u)[1]
        # A study that only brackets its value has met any target within the bracket.
        low, high = getattr(result, "bracket", (math.nan, math.nan))
        return goal if low <= goal <= high < math.inf else _number(result, unit)

    search = Search(measure, goal, axis.low, axis.high)
    subject = name_of(study).replace("_", " ") if unit else "result"
    try:
        root = search.solve(axis.start)
    except _NoNumberError as error:
        raise ParameterError(str(error)) from None
    if root is None:
        raise LimitError(
            f"No {axis.name} gives a {subject} of {_shown(goal, unit)}. {_reach(search, axis, unit)}"
        )
    miss = abs(search.values[root] - goal) / (search.scale or 1.0)
    if miss > JUMP:
        across = (u for u, value in search.values.items() if (value > goal) != (search.values[root] > goal))
        before, after = (search.values[u] for u in sorted([root, min(across, key=lambda u: abs(u - root))]))
        raise LimitError(
            f"No {axis.name} gives a {subject} of {_shown(goal, unit)}: at {axis.shown(root)} it jumps from "
            f"{_shown(before, unit)} to {_shown(after, unit)}."
        )
    sized, result = run(root)
    rows = [(subject, _shown(_number(result, unit), unit))]
    if getattr(result, "limited_by", None):
        rows.append(("limited by", f"{result.limited_by} ({result.mechanism})"))
    notes = [f"The study comes no closer than {miss:.2%} to the target."] * (miss > NOTEWORTHY)
    report = Report(
        f"Sized {axis.name}: {axis.shown(root)}",
        rows + scatter_rows(getattr(result, "scatter", {})),
        [*notes, *getattr(result, "notes", ())],
    )
    return Sizing(axis.value(root), sized, result, keys, goal, report)


class _NoNumberError(Exception):
    """The study's fault, which the search must not take for the refusal of one trial."""


def _number(result: Any, unit: str | None) -> float:
    try:
        number = float(in_si(result, unit, "The study's result"))
    except (TypeError, ValueError):
        example = " Pass a function such as lambda net: steady(net)['heater.T_wall']."
        raise _NoNumberError(
            f"size needs a study that returns one number, but got a {type(result).__name__}."
            + example * isinstance(result, Solution)
        ) from None
    if math.isnan(number):
        raise ParameterError("The study returned NaN.")
    return number


def _common_declaration(network: Network, keys: Sequence[str]) -> Parameter:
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
        positive=any(declared.positive for declared in found),
        minimum=max(declared.minimum for declared in found),
        maximum=min(declared.maximum for declared in found),
    )


class _Axis:
    """The search's coordinate: a parameter's logarithm or, if it may be zero or negative, its asinh."""

    def __init__(self, name: str, declared: Parameter, present: Any, bounds: Any) -> None:
        self.name, self._unit = name, declared.unit
        low, high = _checked_bounds(bounds, declared.unit)
        self._least, self._most = max(low, declared.minimum), min(high, declared.maximum)
        if self._least >= self._most or (declared.positive and self._most <= 0):
            raise ParameterError(f"The bounds {bounds} leave no range of values that {name} may take.")
        if isinstance(present, Signal):
            raise ParameterError(f"{name} is a signal, and only a number can be sized.")
        if present is None and not math.isfinite(high - low):
            raise ParameterError(f"{name} has no value to set out from. Give it one, or give bounds.")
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
        return _shown(self.value(u), self._unit)

    def _coordinate(self, value: float) -> float:
        if not self._is_log:
            return math.asinh(value / self._scale)
        return math.log(value / self._scale) if value > 0 else -math.inf


def _checked_bounds(bounds: Any, unit: str) -> tuple[float, float]:
    ends = [None, None] if bounds is None else values_of(bounds)
    if len(ends) != 2:
        raise ParameterError(f"bounds must be (lowest, highest), but got {bounds!r}.")
    low, high = (
        endless if end is None or end == endless else to_float(end, unit, "bounds")
        for end, endless in zip(ends, (-math.inf, math.inf), strict=True)
    )
    return low, high


def _reach(search: Search, axis: _Axis, unit: str | None) -> str:
    first, last = min(search.values), max(search.values)
    lowest, highest = min(search.values.values()), max(search.values.values())
    span = f"From {axis.shown(first)} to {axis.shown(last)}"
    if math.isclose(lowest, highest, rel_tol=1e-9):
        sentences = [f"{span} it stays {_shown(lowest, unit)}."]
    else:
        sentences = [f"{span} it ranges from {_shown(lowest, unit)} to {_shown(highest, unit)}."]
    if below := [u for u in search.refusals if u < first]:
        sentences.append(f"Below that: {search.refusals[max(below)]}")
    if above := [u for u in search.refusals if u > last]:
        sentences.append(f"Above that: {search.refusals[min(above)]}")
    return " ".join(sentences)


def _shown(value: float, unit: str | None) -> str:
    if unit in ("m", "s", "J", "W", "W/m^2", "Pa", "A") or math.isinf(value):
        return with_unit(value, (unit or "").replace("^", ""))
    return f"{value:.5g} {unit or ''}".strip()
