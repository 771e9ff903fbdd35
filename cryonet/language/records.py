"""What a component tells the engine and its neighbours about itself. All is in SI units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Self

from cryonet import moved
from cryonet.language.coolant import Coolant
from cryonet.mesh import Mesh

if TYPE_CHECKING:
    from cryonet.language.component import Component
    from cryonet.language.ports import Terminal


class Record:
    """The base of records, which are frozen dataclasses."""

    def replace(self, **changes: Any) -> Self:
        """A copy with other values."""
        return replace(self, **changes)  # type: ignore[type-var]


@dataclass(frozen=True, kw_only=True)
class ComponentRecord(Record):
    """What `Component.describe_component` returns: the facts that hold wherever the component stands.

    Attributes:
        coolant: The coolant with which it fills whatever is joined to it.
        coolant_volume: The coolant that it holds, a bath's endless supply aside.
        coolant_length: The distance that the coolant spans between the ports.
        rest_temperature: A temperature that serves as the initial guess nearby.
        peak_heat: The most heat that it puts into a node of coolant; None if unknown. It grades the mesh.
        has_direction: Whether it would act differently if it were turned around.
        has_waves: Whether its equations carry lightly damped waves, as those of a pipe with inertia do.
    """

    coolant: Coolant | None = None
    coolant_volume: float = 0.0
    coolant_length: float = 0.0
    rest_temperature: float | None = None
    peak_heat: float | None = None
    has_direction: bool = False
    has_waves: bool = False


@dataclass(frozen=True, kw_only=True)
class LimitRecord(Record):
    """What `Component.describe_limits` returns: what a study that looks for a limit should know.

    Attributes:
        scatter: The relative scatter that the sources state for the correlations in use, by their names.
        missing_parts: Two-ports that real hardware would have at these ports. A report says if they matter.
        missing_limit: Why a heated component has no limit here, if the study should refuse.
    """

    scatter: Mapping[str, float] = field(default_factory=dict)
    missing_parts: Sequence[tuple["Terminal", "Component"]] = ()
    missing_limit: str | None = None


@dataclass(frozen=True, kw_only=True)
class PortRecord(Record, moved.ReleasedPortFields):
    """What `Component.describe_port` returns. A domain adds its own fields in a subclass.

    Attributes:
        opposite: The port at the other end of a passage, or on the other side of a link.
        length: The distance through the coolant to the opposite port.
        mesh: For a port on a `Grid`: the cells that the component needs by itself.
        is_link: Whether the port touches a neighbour along its length, and `opposite` touches another.
        span: The stretch of the neighbour that a link touches. None is the whole of it.
        is_reversed: Whether the link runs from the end of that stretch to its start.
    """

    opposite: str | None = None
    length: float | None = None
    mesh: Mesh | None = None
    is_link: bool = False
    span: tuple[float, float] | None = None
    is_reversed: bool = False

    @classmethod
    def of(cls, record: "PortRecord") -> Self:
        """Any record as one of this class. Fields that it lacks have their defaults."""
        if isinstance(record, cls):
            return record
        shared = {each.name for each in fields(cls)}.intersection(each.name for each in fields(record))
        return cls(**{name: getattr(record, name) for name in shared})


@dataclass(frozen=True, kw_only=True)
class CoolantRecord(PortRecord):
    """The record of a port that any coolant fills. None stands for unknown.

    Attributes:
        is_reservoir: Whether open coolant without end lies behind the port, as in a bath.
        volume: The coolant that the component holds.
        section: The area of the passage that the port opens into.
        pressure: The pressure that the component holds at the port.
    """

    is_reservoir: bool = False
    volume: float = 0.0
    section: float | None = None
    pressure: float | None = None
