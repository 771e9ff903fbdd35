"""The forms that the equations of one class can take."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from cryonet.language.component import Component
from cryonet.language.parameters import Declaration
from cryonet.language.submodel import Submodel
from cryonet.language.symbols import Axis, Reference
from cryonet.language.variables import Discrete
from cryonet.network.followed import Cell

D = TypeVar("D", bound=Declaration)


def gain_name(parameter: str, number: int) -> str:
    """A parameter that follows variables is its own value, plus a gain times each reading."""
    return f"{parameter} gain {number}"


def reading_name(parameter: str, number: int) -> str:
    return f"{parameter} reading {number}"


def followed_name(result: str, cell: Cell) -> str:
    """The variable that holds a result which some `Reading` follows."""
    return f"{result} followed at {cell}"


@dataclass(frozen=True)
class Variant:
    """All that a component's equations can depend on, other than through symbols."""

    kind: type[Component]
    signals: frozenset[str]  # The parameters and gains that may change with time.
    absent: frozenset[str]  # Parameters left at None, and optional ports left free.
    choices: tuple[tuple[str, object], ...]  # Options and switches.
    submodels: tuple[tuple[str, type[Submodel]], ...] = ()
    profiles: frozenset[str] = frozenset()  # The parameters that have a value for each node.
    readings: tuple[tuple[str, int], ...] = ()  # Parameters, with the number of readings in each.
    followed: tuple[tuple[str, Cell], ...] = ()  # The results, with their cells, that others follow.

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        return declarations_with(self.kind, self.submodels)

    def declared(self, kind: type[D]) -> dict[str, D]:
        return {name: member for name, member in self.declarations.items() if isinstance(member, kind)}

    def parameter(self, name: str) -> Reference:
        """A parameter, or one of its gains."""
        parameter = name.partition(" ")[0]
        axes: tuple[Axis, ...] = ()
        if parameter in self.profiles:
            cells, extra = self.kind.arguments[parameter].along.nodes  # type: ignore[attr-defined]
            axes = (Axis(cells.name, extra),)
        return Reference("signal" if name in self.signals else "constant", name, axes)

    @cached_property
    def discretes(self) -> list[Reference]:
        return [Reference("signal", name, each.axes) for name, each in self.declared(Discrete).items()]


def declarations_with(
    kind: type[Component], submodels: tuple[tuple[str, type[Submodel]], ...]
) -> dict[str, Declaration]:
    """Those of a class and of its submodels. A name that both declare is the component's."""
    declarations = dict(kind.declarations)
    for place, submodel in submodels:
        for name, declared in kind._replaceable[place].placed(submodel.declarations).items():
            declarations.setdefault(name, declared)
    return declarations
