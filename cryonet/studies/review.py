"""What every solution goes through before a user sees it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from cryonet.compiler.system import System
from cryonet.errors import LimitError, SolverError, warn
from cryonet.language.component import Component
from cryonet.language.curve import Array
from cryonet.language.records import LimitRecord
from cryonet.network.flat import listing
from cryonet.network.profiles import profile_notes
from cryonet.results.solutions import Solution

ENERGY_ERROR = 2e-3
# In W or J: what rounding leaves in a network at rest.
NEGLIGIBLE_HEAT = 1e-9
S = TypeVar("S", bound=Solution)


@dataclass(frozen=True)
class OwnResults:
    """A solution as one component sees it: `read("port_a.T")`, and `read.peak("T")`."""

    solution: Solution
    component: str

    def __call__(self, name: str) -> Any:
        return self.solution[f"{self.component}.{name}"]

    def peak(self, name: str) -> Any:
        return self.solution.peak(f"{self.component}.{name}")


def overriding(system: System, method: str) -> list[int]:
    """The components that define one of `Component`'s optional methods."""
    batches = (part.batch for part in system.layout.parts)
    own = (b for b in batches if getattr(b.variant.kind, method) is not getattr(Component, method))
    return sorted(i for batch in own for i in batch.members.tolist())


def limit_records(system: System) -> Iterator[LimitRecord]:
    """Those of all components."""
    return (part.limit_record(system.plan.site(i)) for i, part in enumerate(system.flat.components))


def check_physical(system: System, vector: Array) -> None:
    """Refuse a complete vector that is not finite, or is outside the range of its properties and laws."""
    layout = system.layout
    if not np.isfinite(vector).all():
        names = system.flat.names(layout.owner[~np.isfinite(vector[: layout.size])])
        raise SolverError(f"The solution is not finite at {names or 'some term of its equations'}.")
    if violation := system.ranges.violation(vector):
        raise LimitError(f"{violation}.")


def reviewed(solution: S, extra: Iterable[str] = (), *, quiet: bool = False) -> S:
    """The solution, with the warnings of its coolants and components given, once each, and noted."""
    system = solution._system
    coolants = {id(coolant): coolant for coolant in system.plan.coolants if coolant is not None}
    messages = list(dict.fromkeys(message for coolant in coolants.values() for message in coolant.review()))
    energy = solution.energy
    moved = max(abs(term) for term in (energy.supplied, energy.removed, energy.stored, energy.absorbed))
    if energy.error > ENERGY_ERROR and moved > NEGLIGIBLE_HEAT:
        messages.append(
            f"The energy balance is off by {energy.error:.1%}: see that each component states its terms."
        )
    subjects: dict[str, list[Component]] = {}
    for i in overriding(system, "review_result"):
        component = system.flat.components[i]
        for message in component.review_result(OwnResults(solution, component.name), system.plan.site(i)):
            subjects.setdefault(message, []).append(component)
    solution.notes += [
        *messages,
        *profile_notes(system.plan),
        *(f"{listing(who, 3)}: {message}" for message, who in subjects.items()),
        *extra,
    ]
    if not quiet:
        warn(solution.notes)
    return solution
