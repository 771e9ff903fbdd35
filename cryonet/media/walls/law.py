"""The base class of wall laws."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

from cryonet.language import Eq, Hint, Margin, Range, Setting, Submodel

# In K: where the tables of film boiling end. Few metals are still solid there.
HOTTEST_WALL = 2000.0
# In K: the `most_flux` is that of a wall up to this temperature, where the data of most materials end.
WARM_WALL = 300.0
UNCHECKED = "the constants of transient_cooling were not checked against the original papers"


@dataclass(frozen=True, kw_only=True)
class CoolingScales:
    """Orders of magnitude, from which quench studies choose their meshes and their first trials.

    Attributes:
        best_coefficient: The highest heat transfer coefficient, in W/(m^2 K).
        most_flux: A bound, in W/m^2, on what the coolant can take for long from a wall below 300 K.
        T_film: A wall temperature, in K, that is well past the coolant's limit; 0 if it has no limit.
        caveat: Why the law is uncertain in events of a millisecond or less.
        peak_flux: In W/m^2: the peak of a steady boiling curve, if it has one.
    """

    best_coefficient: float = 5e4
    most_flux: float = 1e6
    T_film: float = 0.0
    caveat: str = ""
    peak_flux: float = math.inf


class WallLaw(Submodel):
    """How a wall at `T_wall` gives heat to the coolant at a `port`. A subclass must define `flux`.

    `review` and `review_mesh` see numbers. The other methods are called in the equations of the component
    that holds the law, and see symbols.
    """

    wall_area = Setting("m^2", repeated=True, description="The wetted area, of each node if there are nodes.")

    is_dry: ClassVar[bool] = False
    # In J/(m^2 K): what a wall without heat capacity is given, if one flux can have several temperatures.
    least_capacity: ClassVar[float] = 0.0
    scales: CoolingScales = CoolingScales()
    messages: tuple[str, ...] = ()  # Warnings that hold for any result.
    scatter: tuple[tuple[str, float], ...] = ()  # Each correlation in use, with the scatter of its source.
    # Each gives the warnings about a result, from the `read` of `review`.
    checks: tuple[Callable[[Callable[[str], Any]], Iterable[str]], ...] = ()
    has_transient_cooling: bool = False  # Whether it honours that option of the surface.
    has_channel: bool = False  # Whether it honours the surface's `gap`.

    def flux(self, T_wall: Any, port: Any) -> Any:
        """The heat flux, in W/m^2, that leaves the wall."""
        raise NotImplementedError(f"{type(self).__name__} must define flux().")

    def wall_temperature(self, flux: Any, port: Any) -> Any:
        """The inverse of `flux`, for a wall that stores no heat. With None, the solver finds it."""
        return None

    def coolant_temperature(self, port: Any) -> Any:
        """The temperature of the coolant that touches the wall."""
        return port.T

    def equations(self, T_wall: Any, flux: Any, port: Any) -> Iterable[Eq]:
        """One for `port.Q` and one for each variable. `T_wall` is None if `wall_temperature` gives it."""
        yield Eq(port.Q, -self.wall_area * flux)

    def margins(self, T_wall: Any, port: Any) -> Iterable[Margin]:
        """The coolant's limits at the wall."""
        return ()

    def margins_at_flux(self, flux: Any, T_wall: Any, port: Any) -> Iterable[Margin]:
        """The same limits, for a wall that passes on a given flux without delay."""
        return self.margins(T_wall, port)

    def ranges(self, T_wall: Any, port: Any) -> Iterable[Range]:
        """Where the law holds."""
        return ()

    def stored_energy(self) -> Any:
        """The heat, in J, in the coolant that the law holds itself."""
        return 0

    def hints(self) -> Iterable[Hint]:
        return ()

    def temperature_scale(self) -> Any:
        """A change of wall temperature that matters, in K, if it is far less than the temperature."""
        return None

    def review(self, read: Callable[[str], Any]) -> Iterable[str]:
        """Warnings about a solution, whose values `read` gives as in `Component.review_result`."""
        return [*self.messages, *(message for check in self.checks for message in check(read))]

    def mesh_error(self, flux: Any) -> Any:
        """The error indicator of its cells. By default `review_mesh` is asked as the flux doubles."""
        return None if self.review_mesh.__qualname__ == WallLaw.review_mesh.__qualname__ else flux

    def review_mesh(self, highest_flux: Any) -> dict[str, Any] | None:
        """None if its cells are fit for the highest flux so far, or else the mesh feedback."""
        return None


def wall_range(T_wall: Any) -> Range:
    why = "the laws of film boiling end there"
    return Range(T_wall, "its wall temperature", high=HOTTEST_WALL, unit="K", why=why)
