"""Ports. A connection makes their potentials equal and their flows sum to zero."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import sympy

from cryonet.language.statements import Eq
from cryonet.language.symbols import CoolantState, Quantity, Reference
from cryonet.language.variables import Shape, Shaped

if TYPE_CHECKING:
    from cryonet.language.component import Component

# In kg/s. This much mixing keeps a junction's enthalpy defined at zero flow, and conserves energy.
STAGNANT_MIXING = 1e-12


def upwinded(m_flow: Any, h_before: Any, h_after: Any) -> sympy.Expr:
    """The enthalpy that a flow carries: that from before it, or from after it when it is negative."""
    forward = (m_flow + sympy.Abs(m_flow)) / 2 + STAGNANT_MIXING
    return m_flow * h_after + forward * (h_before - h_after)


class Port(Shaped):
    """The base of all ports.

    One with a `shape` meets another such cell by cell, and a plain port with all its cells at once.
    An `optional` port is None in the equations while nothing is joined to it.
    """

    domain: ClassVar[str]
    potentials: ClassVar[dict[str, str]]  # name: unit
    flows: ClassVar[dict[str, str]]
    energy_flow: ClassVar[str]
    wetted: ClassVar[bool] = False  # Whether the component's coolant passes through.

    def __init__(self, shape: Shape = (), *, optional: bool = False) -> None:
        super().__init__("", shape)
        self.optional = optional

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        return self if instance is None else Terminal(instance, self)

    def symbols(self) -> Any:
        """What the equations see of this port."""
        raise NotImplementedError

    def _quantities(self) -> dict[str, Quantity]:
        names = (*self.potentials, *self.flows)
        return {name: Quantity(Reference("variable", f"{self.name}.{name}", self.axes)) for name in names}


@dataclass(frozen=True)
class HeatSymbols:
    T: Quantity
    Q: Quantity


class HeatPort(Port):
    """A temperature `.T` in K, and a heat flow `.Q` in W that is positive into the component."""

    domain = "heat"
    potentials: ClassVar = {"T": "K"}
    flows: ClassVar = {"Q": "W"}
    energy_flow = "Q"

    def symbols(self) -> Any:
        return HeatSymbols(**self._quantities())


@dataclass(frozen=True)
class CoolantSymbols(CoolantState):
    Q: Quantity


class CoolantPort(HeatPort):
    """A `HeatPort` in still coolant. In He II it also offers `.Phi` and `.H`."""

    wetted = True

    def symbols(self) -> Any:
        return CoolantSymbols(**self._quantities())


@dataclass(frozen=True)
class FlowSymbols:
    p: Quantity
    h: Quantity
    m_flow: Quantity
    H_flow: Quantity

    def upwind(self, h_outflow: Any) -> Eq:
        """The stream equation: fluid enters with the junction's enthalpy and leaves with `h_outflow`."""
        return Eq(self.H_flow, upwinded(self.m_flow, self.h, h_outflow))


class FlowPort(Port):
    """A pressure `.p`, the junction's mixed enthalpy `.h`, and the flows `.m_flow` and `.H_flow` inward.

    A component yields `port.upwind(h_outflow)` once for each of these.
    """

    domain = "flow"
    potentials: ClassVar = {"p": "Pa", "h": "J/kg"}
    flows: ClassVar = {"m_flow": "kg/s", "H_flow": "W"}
    energy_flow = "H_flow"
    wetted = True

    def symbols(self) -> Any:
        return FlowSymbols(**self._quantities())


class Terminal:
    """One component's port, as `Network.connect` takes it."""

    __slots__ = ("component", "port")

    def __init__(self, component: "Component", port: Port) -> None:
        self.component, self.port = component, port

    def __repr__(self) -> str:
        return f"{self.component.name}.{self.port.name}"
