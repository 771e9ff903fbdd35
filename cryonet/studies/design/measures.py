"""The numbers that a design study takes from the result of another study."""

import dataclasses
import inspect
from collections.abc import Mapping, Sequence
from numbers import Real
from operator import attrgetter
from typing import Any

import numpy as np

from cryonet.errors import ParameterError, UnknownNameError, did_you_mean
from cryonet.language.submodel import Replaceable, Submodel
from cryonet.language.symbols import VIEW_UNITS
from cryonet.language.units import is_quantity
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.results.outputs import REDUCTIONS, split_reduction
from cryonet.results.solutions import Run, Solution
from cryonet.studies.design.sweep.cases import Study, in_si, name_of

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


def solution_of(result: Any) -> Solution:
    """The state or run that a result is, or holds."""
    solution = result if isinstance(result, Solution) else getattr(result, "state", None)
    solution = getattr(result, "history", None) if solution is None else solution
    if not isinstance(solution, Solution):
        raise ParameterError(
            f"Expected a result that holds a state or a run, but got a {type(result).__name__}."
        )
    return solution


def columns_of(result: Any, names: Sequence[str] = ()) -> dict[str, Any]:
    """A result as a row of plain values, with those that `names` ask for."""
    columns = _summary(result)
    for name in names:
        columns[name] = measure(result, name)
        if (
            not is_field(result, name)
            and split_reduction(name)[0] is None
            and isinstance(solution_of(result), Run)
        ):
            columns[f"max {name}"] = measure(result, f"max {name}")
    return columns


def measure(result: Any, name: str) -> Any:
    """A field of the result, such as "peak_voltage", or a path's value: in a run, its last."""
    if is_field(result, name):
        return _plain(attrgetter(name)(result))
    if "." not in name:
        known = [field for field in dir(result) if not field.startswith("_")]
        raise UnknownNameError(f"A {type(result).__name__} has no {name!r}.{did_you_mean(name, known)}")
    solution, (reduction, path) = solution_of(result), split_reduction(name)
    values = solution[path]
    if reduction:
        return float(REDUCTIONS[reduction](values))
    return _plain(values[-1]) if isinstance(solution, Run) else values


def unit_of_measure(study: Study, result: Any, name: str | None) -> str | None:
    """The unit of `measure(result, name)` or, without a name, of the result's value. None if unknown."""
    if name in (None, "value"):
        stated = getattr(result, "unit", None)
        return STUDY_UNITS.get(name_of(study), stated if isinstance(stated, str) else None)
    assert name is not None
    if "." not in name or is_field(result, name):
        return _stated_columns(result).get(name)
    return solution_of(result).unit(split_reduction(name)[1])


def check_readable(network: Network, study: Study, names: Sequence[Any], also: Sequence[str] = ()) -> None:
    """Refuse the names that no result of this study, on this network, can have. The caller takes `also`."""
    if not names:
        return
    flat = FlatNetwork.of(network)
    paths, (fields, is_complete) = _possible_paths(flat), _possible_fields(study)
    for name in names:
        if not isinstance(name, str):
            raise UnknownNameError(f"There is no result {name!r}: read takes paths such as 'heater.T_wall'.")
        may_be_field = name.partition(".")[0] in fields or ("." not in name and not is_complete)
        if not may_be_field and split_reduction(name)[1] not in paths:
            raise UnknownNameError(
                f"There is no result {name!r}.{did_you_mean(name, [*paths, *fields, *also])}"
            )


def _possible_paths(flat: FlatNetwork) -> set[str]:
    """Which submodel a component holds is known only in a study, so the names of any may appear."""
    in_submodels = _declared_below(Submodel)
    known = {f"{name}.{result}" for name, part in flat.subsystems.items() for result in part.result_paths()}
    for component in [*flat.components, *flat.subsystems.values()]:
        held = [
            place.prefix + name for place in component.declared(Replaceable).values() for name in in_submodels
        ]
        for name in [*component.declarations, *held, "margin"]:
            port = component.ports.get(name)
            fields = [*port.potentials, *port.flows] if port else ["T"]
            known |= {f"{component.name}.{name}.{field}" for field in (*fields, *VIEW_UNITS)}
            if not port:
                known.add(f"{component.name}.{name}")
    return known


def _declared_below(kind: type[Submodel]) -> set[str]:
    return set(kind.declarations).union(*map(_declared_below, kind.__subclasses__()))


def _possible_fields(study: Study) -> tuple[set[str], bool]:
    """The fields of the class that the study says it returns, and whether it can have no others."""
    kind = inspect.signature(study).return_annotation
    names = {"energy", "limit_time", "limited_by", "mechanism"}
    if not isinstance(kind, type):
        return names, False
    names |= {name for name in dir(kind) if not name.startswith("_")}
    if dataclasses.is_dataclass(kind):
        return names | {field.name for field in dataclasses.fields(kind)}, True
    return names, issubclass(kind, Solution)


def is_field(result: Any, name: str) -> bool:
    try:
        return not callable(attrgetter(name)(result))
    except AttributeError:
        return False


def _stated_columns(result: Any) -> Mapping[str, str]:
    """The further fields, with their units, that a result wants in a table."""
    stated = getattr(type(result), "columns", None)
    return stated if isinstance(stated, Mapping) else {}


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
    names = [name for name in ("limited_by", "mechanism") if hasattr(result, name)]
    names += [name for name in _stated_columns(result) if getattr(result, name) is not None]
    return {"value": value} | {name: getattr(result, name) for name in names}


def _plain(value: Any) -> Any:
    value = in_si(value, None, "") if is_quantity(value) else getattr(value, "value", value)
    return value.item() if getattr(value, "shape", None) == () else value
