"""Where a conductor's current and field come from: its arguments, or the network."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Discrete,
    Eq,
    Hint,
    Setting,
    Submodel,
    Variable,
    When,
    bounds,
    der,
    held_at,
    maximum,
    peak,
)
from cryonet.network import Site

from .arguments import ConductorArguments
from .loads import follows_network, highest, places_in, starting_magnitude, values_at
from .sharing import TINY_CURRENT

# In T: the tables reach this far for a field that only the network knows.
HIGHEST_FIELD = 30.0


class Circuit(Submodel):
    """The pins of a conductor that a circuit drives, and what has passed through them."""

    current_integral = Variable("A^2*s", description="The integral of I^2 over time.")
    joule_energy = Variable("J", description="The integral of the electrical power.")
    current_integral_scale, joule_energy_scale = Setting("A^2*s"), Setting("J")

    def equations(self, pin_a: Any, pin_b: Any, voltage: Any, power: Any) -> Iterator[Eq]:
        yield Eq(pin_a.i + pin_b.i, 0)
        yield Eq(pin_a.v - pin_b.v, voltage)
        for integral, rate in ((self.current_integral, pin_a.i**2), (self.joule_energy, power)):
            yield Eq(integral, 0) if self.is_steady else Eq(der(integral), rate)

    def hints(self) -> Iterator[Hint]:
        yield Hint(self.current_integral, start=0, scale=self.current_integral_scale)
        yield Hint(self.joule_energy, start=0, scale=self.joule_energy_scale)


class OwnField(Submodel):
    """A field that does not follow the current."""

    def share(self, current: Any) -> Any:
        """The field over the argument `field`."""
        return 1

    def events(self, current: Any) -> Iterable[When]:
        return ()


class FieldOfKnownCurrent(OwnField):
    reference_current = Setting("A")

    def share(self, current: Any) -> Any:
        return sympy.Abs(current) / self.reference_current


class FieldOfUnknownCurrent(OwnField):
    """It notes the current with which a run begins."""

    starting_current = Discrete("A", description="The current at which the field is `field`.")

    def share(self, current: Any) -> Any:
        share = sympy.Abs(current) / maximum(self.starting_current, TINY_CURRENT)
        return sympy.Piecewise((share, self.starting_current > TINY_CURRENT), (1, True))

    def events(self, current: Any) -> Iterator[When]:
        yield When(self.starting_current < TINY_CURRENT, {self.starting_current: sympy.Abs(current)})


class Drive:
    """What is known of the current and the field before a solution, in numbers."""

    def __init__(self, conductor: ConductorArguments, site: Site) -> None:
        self.conductor, self.site = conductor, site
        self.start = starting_magnitude(conductor.current)
        self.has_known_current = self.start is not None
        self.field_follows = conductor.field_follows_current and not isinstance(conductor.current, float)
        self.has_known_field = not follows_network(conductor.field) and (
            self.has_known_current or not self.field_follows
        )

    @cached_property
    def highest_current(self) -> float | None:
        """Where the network sets it, that of an earlier run, if there was one."""
        conductor = self.conductor
        free = [pin for pin in ("pin_a", "pin_b") if not self.site.is_joined(pin)]
        if len(free) == 1:
            raise ModelError(
                f"There is no current path through {conductor}: its {free[0]} is joined to nothing."
            )
        if not free and conductor.current is not None:
            raise ModelError(f"{conductor} takes its current from its pins: leave out current.")
        if free and conductor.current is None:
            raise ModelError(f"{conductor} has no current path: give its current, or join pin_a and pin_b.")
        return peak(conductor.current) if self.has_known_current else self.site.mesh_feedback.get("current")

    @cached_property
    def highest_field(self) -> Any:
        """The highest that each place sees, as a number or a profile."""
        conductor = self.conductor
        if follows_network(conductor.field):
            return 1.0  # It serves only to size the cells.
        if not (self.field_follows and self.has_known_current):
            return highest(conductor.field)
        if not self.start:
            raise ParameterError(
                f"The field of {conductor} is to follow its current, but that starts at zero. "
                "Give the field as a signal."
            )
        return highest(conductor.field) * (peak(conductor.current) / self.start)

    @property
    def field_range(self) -> tuple[float, float]:
        """The fields that its tables must cover."""
        if follows_network(self.conductor.field):
            return 0.0, HIGHEST_FIELD
        lowest, top = bounds(self.conductor.field)[0], bounds(self.highest_field)[1]
        if not self.field_follows:
            return lowest, max(top, lowest)
        return 0.0, top if self.has_known_current else max(2 * top, 1.0)

    def at(self, t: float) -> tuple[float, Any]:
        """A known current and field at this time."""
        current, field = abs(held_at(self.conductor.current, t)), held_at(self.conductor.field, t)
        return current, field * (current / (self.start or 1.0)) if self.field_follows else field

    def strongest_place(self, field: Any) -> float | None:
        """Where a field is highest; None if it is the same all along."""
        x = np.unique(np.clip(places_in(field), 0, self.conductor.length))
        return float(x[np.argmax(values_at(field, x))]) if x.size else None

    def field_law(self) -> OwnField:
        if not self.field_follows:
            return OwnField()
        if self.start is None:
            return FieldOfUnknownCurrent()
        return FieldOfKnownCurrent(reference_current=self.start)
