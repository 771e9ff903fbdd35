"""The port records of the built-in domains. All is in SI units, and None stands for unknown."""

from dataclasses import dataclass

from cryonet.language import Array, CoolantRecord, PortRecord

__all__ = ["FlowRecord", "MagneticRecord", "StillRecord", "WallRecord"]


@dataclass(frozen=True, kw_only=True)
class StillRecord(CoolantRecord):
    """The record of a port in still coolant.

    Attributes:
        width, gap, diameter: The shape of the section.
        heated_area: The area of a wall that gives heat to the coolant here.
        displaced_volume: The neighbour's coolant that this component stores in its place.
    """

    width: float | None = None
    gap: float | None = None
    diameter: float | None = None
    heated_area: float | None = None
    displaced_volume: float = 0.0


@dataclass(frozen=True, kw_only=True)
class FlowRecord(CoolantRecord):
    """The record of a port through which fluid flows.

    Attributes:
        rise: How much higher the opposite port lies.
        heated_area: The area of the wall that heats the passage.
        charge: The name of the result that gives the mass of fluid that the component holds.
        start_charge: For a vessel: that mass as a run begins.
        is_shut: Whether no fluid passes the port in a steady state, as at a relief valve.
    """

    rise: float = 0.0
    heated_area: float | None = None
    charge: str | None = None
    start_charge: float | None = None
    is_shut: bool = False


@dataclass(frozen=True, kw_only=True)
class WallRecord(PortRecord):
    """The record of a surface that runs along its neighbour.

    Attributes:
        perimeter: The perimeter that a coolant may wet.
        heated_area: The area that it does wet.
        solid_section: The area that the solid takes from the channel that it lies in.
        has_wall_law: Whether the component itself works out the heat transfer from there to its fluid.
    """

    perimeter: float | None = None
    heated_area: float | None = None
    solid_section: float | None = None
    has_wall_law: bool = False


@dataclass(frozen=True, kw_only=True)
class MagneticRecord(PortRecord):
    """The record of a magnetic port: the component's entries in the inductance matrix.

    Attributes:
        coils: The names of the components that the entries are for.
        inductance: A square matrix over those.
    """

    coils: tuple[str, ...] = ()
    inductance: Array | None = None
