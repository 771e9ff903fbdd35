"""What fills a region of the network."""

from abc import ABC, abstractmethod
from collections.abc import Iterable


class Coolant(ABC):
    """The coolant of all components that are joined through wetted ports."""

    # A provisional coolant, such as a closed volume's, gives way to any other in its region.
    provisional = False

    @abstractmethod
    def __str__(self) -> str:
        """The fluid and its state, for messages."""

    def merged_with(self, other: "Coolant") -> "Coolant | None":
        """The coolant of a region that is given both; None if the two cannot meet."""
        return self if self == other else None

    def has_properties_of(self, other: "Coolant") -> bool:
        """Whether the components of a region would see no difference between the two."""
        return self == other

    def temperature_at_rest(self) -> float | None:
        """A temperature, in K, from which the solvers may set out, if no component can name one alone."""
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
