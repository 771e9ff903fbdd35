"""Ports. A connection makes their potentials equal and their flows sum to zero."""

import copy
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from cryonet import moved
from cryonet.language.coolant import Coolant
from cryonet.language.symbols import Quantity, Reference, view_of
from cryonet.language.variables import Setting, Shape, Shaped

if TYPE_CHECKING:
    from cryonet.language.component import Component

__getattr__ = moved.forwarding(__name__, moved.FROM_LANGUAGE_TO_MEDIA)

Role = Literal["temperature", "pressure", "carried", "carrier"]


class PortVariable:
    """A variable of a port. The solvers choose their methods by its `role`, if it has one."""

    # An inner `Variable` has the role of the first port variable that was declared in its unit.
    roles_by_unit: ClassVar[dict[str, Role]] = {}

    def __init__(self, unit: str, *, role: Role | None = None) -> None:
        self.unit, self.role = unit, role
        if role:
            self.roles_by_unit.setdefault(unit, role)

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type | None = None) -> Any: ...


class Potential(PortVariable):
    """A variable that is equal in all ports that are joined.

    A "temperature" is positive, and its initial guess is the network's temperature at rest. A "pressure"
    drives a carrier flow, and what that flow takes with it is "carried".
    """


class Flow(PortVariable):
    """A variable that is positive into the component, and sums to zero over the ports that are joined.

    A "carrier" is a flow of matter. It can have several steady values, so the solvers follow it from rest.
    """


class Port(Shaped):
    """The base of ports. A subclass declares a `Potential` for each `Flow`, and is a physical domain.

    A port with a `shape` meets another such port cell by cell, and a plain port with all its cells at once.
    With `nodes`, each of its cells meets the neighbour's cell that this setting numbers. An `optional` port
    is None in the equations while nothing is joined to it. A `separate` port is in a coolant of its own,
    which does not pass through the component. `supply(component)` gives that coolant, if it is the source.
    `joins` is an argument that lists other components by name: the port joins theirs of its domain by itself.
    """

    domain: ClassVar[str] = ""  # For messages. It is the name of the class, unless that gives another.
    wetted: ClassVar[bool] = False  # Whether a coolant fills what is joined through it.
    missing_coolant: ClassVar[str] = "Nothing gives the coolant of {components}."
    potentials: ClassVar[dict[str, Potential]] = {}
    flows: ClassVar[dict[str, Flow]] = {}
    signature: ClassVar[str] = ""  # Ports can be joined if theirs are equal.

    def __init_subclass__(cls) -> None:
        members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
        cls.potentials = {name: member for name, member in members.items() if isinstance(member, Potential)}
        cls.flows = {name: member for name, member in members.items() if isinstance(member, Flow)}
        cls.signature = repr([[(n, v.unit) for n, v in part.items()] for part in (cls.potentials, cls.flows)])
        cls.domain = cls.domain or cls.__name__

    def __init__(
        self,
        shape: Shape = (),
        *,
        optional: bool = False,
        separate: bool = False,
        supply: Callable[[Any], Coolant] | None = None,
        nodes: Setting | None = None,
        joins: str | None = None,
        description: str = "",
    ) -> None:
        super().__init__("", shape, description=description)
        self.optional, self.separate, self.supply, self.nodes = optional, separate, supply, nodes
        self.joins = joins

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return self if instance is None else Terminal(instance, self)

    def __getattr__(self, name: str) -> Quantity:
        """In the equations, a wetted port also has the views of its coolant."""
        potential = vars(self).get(Coolant.potential)
        if potential is None or not self.wetted:
            raise AttributeError(f"a {type(self).__name__} has no {name!r}")
        return view_of(potential, name)

    def symbols(self) -> Self:
        """The port as the equations see it, with a symbol for each variable."""
        twin = copy.copy(self)
        for name in (*self.potentials, *self.flows):
            vars(twin)[name] = Quantity(Reference("variable", f"{self.name}.{name}", self.axes))
        return twin

    def power(self) -> Any:
        """The power into the component, in W. By default it is each potential times its flow."""
        return sum(vars(self)[p] * vars(self)[f] for p, f in zip(self.potentials, self.flows, strict=False))

    def assumed_coolant(self, T_rest: float) -> Coolant | None:
        """What fills a region of such ports to which no component supplies a coolant."""
        return None


class Terminal:
    """One component's port, as `Network.connect` takes it."""

    __slots__ = ("component", "port")

    def __init__(self, component: "Component", port: Port) -> None:
        self.component, self.port = component, port

    def __repr__(self) -> str:
        return f"{self.component.name}.{self.port.name}"
