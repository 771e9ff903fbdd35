"""Which result each `Reading` in a network follows."""

import re
from typing import NamedTuple

from cryonet.errors import UnknownNameError, did_you_mean
from cryonet.language.loads import Reading, Varying
from cryonet.network.flat import FlatNetwork


class Followed(NamedTuple):
    """The reading of this `number` in a parameter of the component `follower` is a result of `source`."""

    follower: int
    parameter: str
    number: int
    source: int
    result: str
    cell: int | None


def readings_in(load: Varying) -> list[Reading]:
    return list(dict.fromkeys(term.reading for term in load.terms if term.reading))


def followed_results(flat: FlatNetwork) -> list[Followed]:
    return [
        Followed(i, name, number, *_resolved(flat, i, reading.path))
        for i, component in enumerate(flat.components)
        for name in component._varying
        for number, reading in enumerate(readings_in(vars(component)[name]))
    ]


def _resolved(flat: FlatNetwork, follower: int, path: str) -> tuple[int, str, int | None]:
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
    nearest = did_you_mean(plain.rpartition(".")[0], flat.index)
    raise UnknownNameError(
        f"{flat.components[follower]} follows {path!r}, which is no result of one component.{nearest}"
    )


def _flows(flat: FlatNetwork, subsystem: str, result: str) -> list[str]:
    return list(flat.subsystems[subsystem].ports[result.partition(".")[0]].flows)
