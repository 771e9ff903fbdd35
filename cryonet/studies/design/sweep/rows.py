"""One case of a sweep, run and reduced to a row of plain values that is cheap to send between processes."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from cryonet.errors import ParameterError, UnknownNameError, ValidityWarning, did_you_mean
from cryonet.language.units import is_quantity
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.results.readings import VIEW_UNITS
from cryonet.results.solutions import Run, Solution
from cryonet.studies.design.sweep.cases import Case, Study, arguments_in, changed, in_si

OWN_COLUMNS = ("warnings", "error")


@dataclass(frozen=True)
class Row:
    columns: dict[str, Any] = field(default_factory=dict)
    warned: Sequence[str] = ()
    notes: Sequence[str] = ()
    error: str | None = None


@dataclass(frozen=True)
class Job:
    """All that the cases share. Calling it runs one of them."""

    network: Network
    study: Study
    arguments: dict[str, Any]
    read: Sequence[str]

    def __call__(self, case: Case) -> Row:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", ValidityWarning)
            try:
                result = self.study(changed(self.network, case), **self.arguments, **arguments_in(case))
                columns = _summary(result) | _readings(result, self.read)
                if taken := [name for name in columns if name in case or name in OWN_COLUMNS]:
                    raise ParameterError(f"The study returned {taken[0]!r}, a column that the table has.")
                notes, error = list(getattr(result, "notes", ())), None
            except Exception as failure:  # A user's study may raise anything, and the other cases go on.
                columns, notes, error = {}, [], reason(failure)
        return Row(columns, [str(warning.message) for warning in caught], notes, error)


def reason(failure: BaseException) -> str:
    return f"{type(failure).__name__}: {failure}".removesuffix(": ")


def solution_of(result: Any) -> Solution:
    """The state or run that a result is, or holds."""
    solution = result if isinstance(result, Solution) else getattr(result, "state", None)
    solution = getattr(result, "history", None) if solution is None else solution
    if not isinstance(solution, Solution):
        raise ParameterError(
            f"Expected a result that holds a state or a run, but got a {type(result).__name__}."
        )
    return solution


def check_readable(network: Network, paths: Sequence[str]) -> None:
    """Refuse the paths that no solution of this network can have."""
    if not paths:
        return
    flat = FlatNetwork.of(network)
    known = set()
    for component in [*flat.components, *flat.subsystems.values()]:
        for name in [*component.declarations, "margin"]:
            port = component.ports.get(name)
            fields = [*port.potentials, *port.flows] if port else ["T"]
            known |= {f"{component.name}.{name}.{field}" for field in (*fields, *VIEW_UNITS)}
            known |= set() if port else {f"{component.name}.{name}"}
    for path in paths:
        if not isinstance(path, str) or path not in known:
            raise UnknownNameError(f"There is no result {path!r}.{did_you_mean(path, known)}")


def _summary(result: Any) -> dict[str, Any]:
    if isinstance(result, Mapping):
        return {name: _plain(value) for name, value in result.items()}
    if isinstance(result, Solution):
        margins = result.margins
        summary = {"lowest_margin": min(margins.values())} if margins else {}
        if isinstance(result, Run):
            return summary | {n: getattr(result, n) for n in ("limit_time", "limited_by", "mechanism")}
        return summary
    if not isinstance(value := _plain(result), Real | np.bool_):
        raise ParameterError(
            f"The study must return a number, a dict or a result, but returned a {type(result).__name__}."
        )
    return {"value": value} | {
        n: getattr(result, n) for n in ("limited_by", "mechanism") if hasattr(result, n)
    }


def _plain(value: Any) -> Any:
    value = in_si(value, None, "") if is_quantity(value) else getattr(value, "value", value)
    return value.item() if getattr(value, "shape", None) == () else value


def _readings(result: Any, paths: Sequence[str]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for path in paths:
        solution = solution_of(result)
        values = solution[path]
        if isinstance(solution, Run):
            columns |= {path: _plain(values[-1]), f"max {path}": float(values.max())}
        else:
            columns[path] = values
    return columns
