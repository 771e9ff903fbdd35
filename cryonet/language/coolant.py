"""What fills a region of the network."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from typing import Any, ClassVar

from cryonet.language.symbols import VIEW_COOLANTS, VIEW_UNITS


class Coolant(ABC):
    """The medium of all components that are joined through wetted ports.

    A node of it has one unknown. A subclass may declare `views`: other quantities that say the same as the
    temperature, such as an enthalpy. It then gives their `conversion`, and may make one of them the unknown.
    """

    label: ClassVar[str] = ""  # For messages. By default it is the name of the class.
    potential: ClassVar[str] = "T"  # The port variable that the views stand for.
    views: ClassVar[Mapping[str, str]] = {}  # name: unit
    # A provisional coolant, such as a closed volume's, gives way to any other in its region.
    provisional = False

    def __init_subclass__(cls) -> None:
        VIEW_UNITS.update(cls.views)
        for view in cls.views:
            VIEW_COOLANTS.setdefault(view, cls.label or cls.__name__)

    @abstractmethod
    def __str__(self) -> str:
        """The fluid and its state, for messages."""

    def unknown(self, is_steady: bool) -> str:
        """The view, or "T", that the solvers work with in a steady or a transient study."""
        return self.potential

    def conversion(self, wanted: str, given: str, is_steady: bool) -> Callable[..., Any]:
        """A lookup of one view by another. It is asked for each view by the unknown, and by "T"."""
        raise NotImplementedError(f"{type(self).__name__} has views, so it must define conversion().")

    def scale(self, view: str) -> float | None:
        """A typical magnitude of a view, which sets tolerances. None takes its value at rest."""
        return None

    def temperature_range(self, is_steady: bool) -> tuple[float, float]:
        """Where its properties hold, in K. A study that leaves this range stops."""
        return 0.0, math.inf

    def limited_step(self, unknown: Any, target: Any) -> Any:
        """How far a Newton step of a steady study may take the unknowns toward `target`."""
        return target

    def unknowns_from(self, other: "Coolant", unknown: Any) -> Any:
        """The steady unknowns that stand for those of a slightly different coolant, for sensitivities."""
        return unknown

    def merged_with(self, other: "Coolant") -> "Coolant | None":
        """The coolant of a region that is given both; None if the two cannot meet."""
        return self if self == other else None

    def has_properties_of(self, other: "Coolant") -> bool:
        """Whether the components of a region would see no difference between the two."""
        return self == other

    def temperature_at_rest(self) -> float | None:
        """The initial guess of its temperature, in K."""
        return None

    def wall_law(self, surface: Any, site: Any) -> Any:
        """The `WallLaw` by which a `Surface` gives heat to it; None if it has none."""
        return None

    def review(self) -> Iterable[str]:
        """Warnings about the region's coolant. It may also raise."""
        return ()

    def lifetime_correlation(self, heat_flux: float) -> float | None:
        """A published estimate, in s, of how long a wall survives this step."""
        return None

    def lifetime_notes(self, lifetime: float) -> Iterable[str]:
        """What a reader should know about a computed lifetime of this length."""
        return ()
