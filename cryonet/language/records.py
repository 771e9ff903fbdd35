"""What a component tells its neighbours about each of its ports."""

from dataclasses import dataclass

from cryonet.mesh import Mesh


@dataclass(frozen=True, kw_only=True, slots=True)
class PortRecord:
    """What `Component.describe_port` returns. All is in SI units, and None stands for unknown.

    Attributes:
        is_reservoir: Whether open coolant without end lies behind the port, as in a bath.
        volume: The coolant that the component holds.
        section: The area of the passage that the port opens into.
        width, gap, diameter: The shape of that section.
        opposite: The port at the other end of the passage, or on the other side of a link.
        length: The distance through the coolant to the opposite port.
        rise: How much higher the opposite port lies.
        heated_area: The area of a wall that ends a passage here.
        perimeter: The wetted perimeter of a thing that runs along the port.
        solid_section: The area that such a thing takes from the channel that it lies in.
        displaced_volume: The neighbour's coolant that this component stores in its place.
        has_wall_law: Whether the port is a wetted surface, so that the component itself works out the heat
            transfer from there to its fluid.
        pressure: The pressure that the component holds at the port.
        charge: The name of the result that gives the mass of fluid that the component holds.
        start_charge: For a vessel: that mass as a run begins.
        is_shut: Whether no fluid passes the port in a steady state, as at a relief valve.
        mesh: For a port on a `Grid`: the cells that the component needs by itself.
        is_link: Whether the port touches a neighbour along its length, and `opposite` touches another.
        span: The stretch of the neighbour that a link touches. None is the whole of it.
        is_reversed: Whether the link runs from the end of that stretch to its start.
    """

    is_reservoir: bool = False
    volume: float = 0.0
    section: float | None = None
    width: float | None = None
    gap: float | None = None
    diameter: float | None = None
    opposite: str | None = None
    length: float | None = None
    rise: float = 0.0
    heated_area: float | None = None
    perimeter: float | None = None
    solid_section: float | None = None
    displaced_volume: float = 0.0
    has_wall_law: bool = False
    pressure: float | None = None
    charge: str | None = None
    start_charge: float | None = None
    is_shut: bool = False
    mesh: Mesh | None = None
    is_link: bool = False
    span: tuple[float, float] | None = None
    is_reversed: bool = False
