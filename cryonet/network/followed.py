"""Which result each `Reading` in a network follows."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from cryonet.errors import ModelError, UnknownNameError, did_you_mean
from cryonet.language.component import Component
from cryonet.language.loads import Reading, Varying
from cryonet.network.flat import FlatNetwork

# Which number of a result is meant: an index, "max" or "min", or None for a scalar.
Cell = int | str | None


class Followed(NamedTuple):
    """The reading of this `number` in a parameter of the component `follower` is a result of `source`."""

    follower: int
    parameter: str
    number: int
    source: int
    result: str
    cell: Cell


def readings_in(load: Varying) -> list[Reading]:
    readings = list(dict.fromkeys(term.reading for term in load.terms if term.reading))
    if not all(isinstance(reading, Reading) for reading in readings):
        raise ModelError("An Input cannot be clipped. Use maximum() and minimum() in the equations.")
    return readings


def varying_values(component: Component, settings: Mapping[str, Any]) -> dict[str, Varying]:
    """The parameters and inputs that hold a profile or a reading."""
    names = [*component._inputs]
    for place, declared in component._replaceable.items():
        if (submodel := settings.get(place)) is not None:
            names += [declared.prefix + name for name in submodel._inputs]
    inputs = {name: value for name in names if isinstance(value := settings.get(name), Varying)}
    return {name: vars(component)[name] for name in component._varying} | inputs


def followed_results(flat: FlatNetwork, settings: Sequence[Mapping[str, Any]]) -> list[Followed]:
    return [
        Followed(i, name, number, *_resolved(flat, i, reading.path))
        for i, component in enumerate(flat.components)
        if component._varying or component._inputs or component._replaceable
        for name, value in varying_values(component, settings[i]).items()
        for number, reading in enumerate(readings_in(value))
    ]


def _resolved(flat: FlatNetwork, follower: int, path: str) -> tuple[int, str, Cell]:
    indexed = re.fullmatch(r"(.*)\[(-?\d+)\]", path)
    plain, cell = (indexed[1], int(indexed[2])) if indexed else (path, None)
    scopes = flat.components[follower].name.split(".")[:-1]
    for depth in range(len(scopes), -1, -1):
        if found := flat.split(flat.inner_path(".".join([*scopes[:depth], plain]))):
            owner, result = found
            if members := flat.exposed.get(f"{owner}.{result.partition('.')[0]}"):
                if len(members) > 1 and result.partition(".")[2] in _flows(flat, owner, result):
                    break
                source, result, _ = _resolved(flat, follower, f"{members[0]}.{result.partition('.')[2]}")
                return source, result, cell
            if owner in flat.index:
                return flat.index[owner], result, cell
    if extreme := re.fullmatch(r"(max|min) +(.*)", path):
        source, result, entry = _resolved(flat, follower, extreme[2])
        return source, result, extreme[1] if entry is None else entry
    nearest = did_you_mean(plain.rpartition(".")[0], flat.index)
    hint = nearest or " A part without ports joins the network through add()."
    raise UnknownNameError(
        f"{flat.components[follower]} follows {path!r}, which is no result of one component.{hint}"
    )


def _flows(flat: FlatNetwork, subsystem: str, result: str) -> list[str]:
    return list(flat.subsystems[subsystem].ports[result.partition(".")[0]].flows)
