"""The cases of a sweep: what each one changes in the network, and what it passes to the study."""

import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any

from cryonet.errors import ModelError, ParameterError, SizeError, UnknownNameError, did_you_mean
from cryonet.language.loads import unwrapped
from cryonet.language.parameters import Argument, Parameter
from cryonet.language.units import is_quantity, magnitude_in, si_unit
from cryonet.network.network import Network

Study = Callable[..., Any]
Case = dict[str, Any]
Cases = Mapping[str, Any] | Iterable[Mapping[str, Any]]

MAX_CASES = 1_000_000
# The units of the studies' usual arguments, so that a quantity of the wrong dimension is refused at once.
ARGUMENT_UNITS = {"heat_flux": "W/m^2", "t_end": "s", "t": "s", "duration": "s", "length": "m"}
# One number of an option that holds several, such as "heater.surface[0]".
ELEMENT = re.compile(r"(.+)\[(\d+)\]")


def is_path(key: str) -> bool:
    return "." in key


def name_of(study: Study) -> str:
    return getattr(getattr(study, "func", study), "__name__", "the study")


def listed(cases: Cases) -> list[Case]:
    """Every case in order. In a grid, the last key changes fastest."""
    if isinstance(cases, Mapping):
        axes = {key: values_of(values) for key, values in cases.items()}
        if empty := [key for key, values in axes.items() if not values]:
            raise ParameterError(f"There are no values for {empty[0]!r}.")
        if (count := math.prod(map(len, axes.values()))) > MAX_CASES:
            raise SizeError(f"The grid has {count:,} cases, more than the limit of {MAX_CASES:,}.")
        return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    items = cases.to_dict("records") if hasattr(cases, "to_dict") else values_of(cases)
    if not items or not all(isinstance(item, Mapping) for item in items):
        raise ParameterError(
            "cases must be a dict of paths and their values, or a list of dicts with one case in each."
        )
    return [dict(item) for item in items]


def values_of(values: Any) -> list[Any]:
    """The items of a collection. A number, a name or a signal is a collection of one."""
    try:
        return [values] if isinstance(values, str | Mapping) else list(values)
    except TypeError:
        return [values]


def declaration(network: Network, path: str) -> Argument:
    """The parameter or option that a path such as "orifice.width" names."""
    if element := ELEMENT.fullmatch(path):
        declaration(network, element[1])
        numbers = value_at(network, element[1])
        if not isinstance(numbers, tuple) or not isinstance(
            dict(enumerate(numbers)).get(int(element[2])), float
        ):
            raise ParameterError(
                f"There is no number {path}: {element[1]} is {numbers!r}. Give it as numbers."
            )
        return Parameter(signal=False)
    name, _, parameter = path.rpartition(".")
    component = network.part(name)
    if parameter not in component.arguments:
        raise UnknownNameError(
            f"There is no parameter {path!r}."
            + did_you_mean(path, (f"{name}.{known}" for known in component.arguments))
            + f" {component} takes: {', '.join(component.arguments) or 'none'}."
        )
    return component.arguments[parameter]


def unit_of(network: Network, key: str) -> str | None:
    if not is_path(key):
        return ARGUMENT_UNITS.get(key)
    declared = declaration(network, key)
    return declared.unit if isinstance(declared, Parameter) else None


def in_si(value: Any, unit: str | None, what: str, difference: bool = False) -> Any:
    if not is_quantity(value := unwrapped(value)):
        return value
    return magnitude_in(value, si_unit(value) if unit is None else unit, what, difference=difference)


def is_difference(network: Network, key: str) -> bool:
    """Whether the key is a parameter that holds a difference, such as a subcooling."""
    return is_path(key) and getattr(declaration(network, key), "difference", False)


def value_at(network: Network, path: str) -> Any:
    if element := ELEMENT.fullmatch(path):
        return value_at(network, element[1])[int(element[2])]
    name, _, parameter = path.rpartition(".")
    return getattr(network.part(name), parameter)


def present_value(network: Network, study: Study, key: str) -> Any:
    """What a key amounts to in a case that leaves it out."""
    if is_path(key):
        return value_at(network, key)
    declared = inspect.signature(study).parameters.get(key)
    return None if declared is None or declared.default is declared.empty else declared.default


def check_keys(network: Network, study: Study, keys: Iterable[str], fixed: Iterable[str]) -> None:
    """Refuse what is neither a parameter's path nor an argument of the study, and what the study lacks."""
    if not isinstance(network, Network):
        raise ModelError(f"A study needs a Network, but got {network!r}.")
    if not callable(study):
        raise ParameterError(f"study must be a function of a network, such as lifetime, but got {study!r}.")
    arguments = list(fixed)
    for key in keys:
        if not isinstance(key, str):
            raise ParameterError(f"A parameter is named by a path such as 'orifice.width', not by {key!r}.")
        if is_path(key):
            declaration(network, key)
        elif key in arguments:
            raise ParameterError(f"{key!r} is both varied and given a fixed value.")
        else:
            arguments.append(key)
    signature = inspect.signature(study)
    if not any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values()):
        taken = list(signature.parameters)[1:]
        for key in (key for key in arguments if key not in taken):
            paths = [f"{component.name}.{name}" for component in network for name in component.arguments]
            raise UnknownNameError(
                f"{key!r} is neither the path of a parameter nor an argument of {name_of(study)}."
                + did_you_mean(key, taken + paths)
            )
    try:
        signature.bind(network, **dict.fromkeys(arguments))
    except TypeError as error:
        raise ParameterError(f"Cannot call {name_of(study)}: {error}.") from None


def changed(network: Network, case: Case) -> Network:
    changes = {key: value for key, value in case.items() if is_path(key)}
    for element in filter(None, map(ELEMENT.fullmatch, list(changes))):
        numbers = list(changes.get(element[1]) or value_at(network, element[1]))
        numbers[int(element[2])] = changes.pop(element[0])
        changes[element[1]] = tuple(numbers)
    return network.with_parameters(changes)


def arguments_in(case: Case) -> dict[str, Any]:
    return {key: value for key, value in case.items() if not is_path(key)}
