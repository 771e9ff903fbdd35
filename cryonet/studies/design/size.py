"""The value of a parameter at which a study meets a target."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from cryonet.errors import LimitError, ParameterError
from cryonet.language.units import to_float
from cryonet.network.flat import listing
from cryonet.network.network import Network
from cryonet.progress import Progress, report, shows_progress
from cryonet.reports import Report, Reported
from cryonet.results.solutions import Solution
from cryonet.studies.basic.critical import critical_heat_flux, scatter_rows
from cryonet.studies.design.measures import check_readable, measure, unit_of_measure
from cryonet.studies.design.size_axis import Axis, common_declaration, shown
from cryonet.studies.design.size_search import Search
from cryonet.studies.design.sweep.cases import (
    Study,
    arguments_in,
    changed,
    check_keys,
    in_si,
    name_of,
    present_value,
    values_of,
)
from cryonet.studies.own_study import warnings_of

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


@shows_progress("size")
def size(
    network: Network,
    parameter: str | Iterable[str],
    target: float,
    study: Study = critical_heat_flux,
    bounds: Sequence[float | None] | None = None,
    *,
    read: str | None = None,
    **study_arguments: Any,
) -> Sizing:
    """The value of a parameter, or the common value of several, at which `study` gives `target`.

    The search starts from the present value and stays within `bounds`, `(lowest, highest)`. An argument of
    the study can be sized too, from the value given for it. `read` puts the target on a field of the result,
    such as "peak_voltage", or on a path, such as "max coil.T". If the target is out of reach, a `LimitError`
    says what can be reached.
    """
    keys = tuple(values_of(parameter))
    check_keys(network, study, keys, (name for name in study_arguments if name not in keys))
    check_readable(network, study, [] if read is None else [read])
    declared = common_declaration(network, keys)
    present = study_arguments.get(keys[0], present_value(network, study, keys[0]))
    axis = Axis(listing(keys, 3), declared, present, bounds)
    gauge = _Gauge(study, read, target)

    def run(u: float) -> tuple[Network, Any]:
        case = dict.fromkeys(keys, axis.value(u))
        sized = changed(network, case)
        return sized, study(sized, **(study_arguments | arguments_in(case)))

    def trial(u: float) -> float:
        with Progress("trial", show=False), warnings_of(study):  # Only the answer's warnings matter.
            result = run(u)[1]
        number = gauge.number(result)
        report(words=f"{axis.shown(u)} gives {gauge.shown(number)}")
        # A study that only brackets its value has met any target within the bracket.
        low, high = (None if read else getattr(result, "bracket", None)) or (math.nan, math.nan)
        return gauge.goal if low <= gauge.goal <= high < math.inf else number

    search = Search(trial, gauge.goal, axis.low, axis.high)
    try:
        root = search.solve(axis.start)
    except _UnusableStudyError as error:
        raise ParameterError(str(error)) from None
    failure = f"No {axis.name} gives a {gauge.subject} of {gauge.shown(gauge.goal)}"
    if root is None:
        raise LimitError(f"{failure}. {_reach(search, axis, gauge.unit)}")
    miss = abs(search.values[root] - gauge.goal) / (search.scale or 1.0)
    if miss > JUMP:
        before, after = map(gauge.shown, search.values_across(root))
        raise LimitError(f"{failure}: at {axis.shown(root)} it jumps from {before} to {after}.")
    sized, result = run(root)
    rows = [(gauge.subject, gauge.shown(gauge.number(result)))]
    if getattr(result, "limited_by", None):
        rows.append(("limited by", f"{result.limited_by} ({result.mechanism})"))
    notes = list(getattr(result, "notes", ()))
    if miss > NOTEWORTHY:
        notes.insert(0, f"The study comes no closer than {miss:.2%} to the target.")
    rows += scatter_rows(getattr(result, "scatter", {}))
    summary = Report(f"Sized {axis.name}: {axis.shown(root)}", rows, notes)
    return Sizing(axis.value(root), sized, result, keys, gauge.goal, summary)


class _UnusableStudyError(Exception):
    """The study's fault, which the search must not take for the refusal of one trial."""


class _Gauge:
    """Takes the number that is to meet the target from each result. The first result may give its unit."""

    def __init__(self, study: Study, read: str | None, target: Any) -> None:
        self._study, self._read, self._target = study, read, target
        self.unit = None if read else unit_of_measure(study, None, None)
        self.goal = self._converted_target()

    @property
    def subject(self) -> str:
        return self._read or (name_of(self._study).replace("_", " ") if self.unit else "result")

    def shown(self, value: float) -> str:
        return shown(value, self.unit)

    def number(self, result: Any) -> float:
        try:
            found = result if self._read is None else measure(result, self._read)
            if self.unit is None:
                self.unit = unit_of_measure(self._study, result, self._read)
                self._converted_target()  # Which refuses a quantity of another dimension.
            number = math.nan if found is None else float(in_si(found, self.unit, "The study's result"))
        except ParameterError as error:
            raise _UnusableStudyError(error) from None
        except (TypeError, ValueError):
            message = f"size needs a study that returns one number, but got a {type(found).__name__}."
            if isinstance(result, Solution) or self._read:
                message += (
                    " Pass read='heater.T_wall' or read='max duct.T', or a function such as "
                    "lambda net: steady(net)['heater.T_wall']."
                )
            raise _UnusableStudyError(message) from None
        if math.isnan(number):
            raise ParameterError(f"The study returned {'None' if found is None else 'NaN'}.")
        return number

    def _converted_target(self) -> float:
        is_difference = self._read is None and name_of(self._study) == "temperature_margin"
        return to_float(in_si(self._target, self.unit, "target", is_difference), self.unit or "", "target")


def _reach(search: Search, axis: Axis, unit: str | None) -> str:
    first, last = min(search.values), max(search.values)
    lowest, highest = min(search.values.values()), max(search.values.values())
    span = f"From {axis.shown(first)} to {axis.shown(last)}"
    if math.isclose(lowest, highest, rel_tol=1e-9):
        sentences = [f"{span} it stays {shown(lowest, unit)}."]
    else:
        sentences = [f"{span} it ranges from {shown(lowest, unit)} to {shown(highest, unit)}."]
    if below := [u for u in search.refusals if u < first]:
        sentences.append(f"Below that: {search.refusals[max(below)]}")
    if above := [u for u in search.refusals if u > last]:
        sentences.append(f"Above that: {search.refusals[min(above)]}")
    return " ".join(sentences)
