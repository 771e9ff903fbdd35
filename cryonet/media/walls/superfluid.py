"""A wall in He II: Kapitza conductance, the helium beside the wall, and the film past the limit."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import sympy

from cryonet.language import (
    CoolantNodes,
    Dimension,
    Eq,
    Hint,
    Margin,
    Range,
    Setting,
    Switch,
    Variable,
    der,
    maximum,
    smooth_step,
)
from cryonet.media.superfluid_law import Counterflow
from cryonet.media.walls.law import WallLaw, wall_range
from cryonet.media.walls.take_off import TAKE_OFF_WIDTH, has_taken_off, take_off_rate

# In s: how quickly a film forms or collapses [ours].
FILM_TIME = 1e-5
# The film starts to form at the limit, and does so at full speed this share of H_lambda beyond it.
ONSET_WIDTH = 0.02
# A film that covers this share of the wall spreads by itself.
SEED_COVER = 0.03
# In K: the range of wall temperature, above the boiling point, in which a film collapses.
REWETTING_WIDTH = 0.2
# As shares of the enthalpy at the limit: where helium starts to hand heat on, and where it hands on all.
BYPASS_FROM, BYPASS_TO = 0.96, 0.99


class KapitzaWall(WallLaw, Counterflow):
    """q = a (T_wall^n - T_helium^n), with the helium of the port. Under a film, q = h (T_wall - T_helium)."""

    film = Variable(scale=1, guess=0, optional=True, description="The share of the wall that a film covers.")
    film_conductance = Setting("W/(m^2*K)")
    kapitza_factor, kapitza_power = Setting(), Setting()
    T_limit = Setting("K", repeated=True)
    T_rewetting = Setting("K")

    def beside(self, port: Any) -> Any:
        """The helium that touches the wall."""
        return port

    def flux(self, T_wall: Any, port: Any) -> Any:
        T = self.beside(port).T
        n = self.kapitza_power
        # Newton's method may pass below 0 K on its way to a steady state.
        emitted = T_wall * (T_wall**2) ** ((n - 1) / 2) if self.is_steady else T_wall**n
        wetted = self.kapitza_factor * (emitted - T**n)
        return (1 - self.film) * wetted + self.film * self.film_conductance * (T_wall - T)

    def wall_temperature(self, flux: Any, port: Any) -> Any:
        helium = self.beside(port)
        wetted = (helium.T**self.kapitza_power + flux / self.kapitza_factor) ** (1 / self.kapitza_power)
        if self.is_steady:
            return wetted
        is_past = self.room(helium) < -1e-6
        under_film = self.T_limit + flux / self.film_conductance
        return sympy.Piecewise((maximum(under_film, wetted), is_past), (wetted, True))

    def coolant_temperature(self, port: Any) -> Any:
        return self.beside(port).T

    def equations(self, T_wall: Any, flux: Any, port: Any) -> Iterator[Eq]:
        yield from self.film_equations(T_wall, port)
        yield Eq(port.Q, -self.wall_area * flux)

    def film_equations(self, T_wall: Any, port: Any) -> Iterator[Eq]:
        """A film forms where the helium has passed its limit, and stays while the wall can boil it."""
        if T_wall is None:
            return
        if self.is_steady:
            yield Eq(self.film, 0)
            return
        is_past = smooth_step(-self.room(self.beside(port)) / ONSET_WIDTH)
        is_hot = smooth_step((T_wall - self.T_rewetting) / REWETTING_WIDTH)
        # A film that has begun spreads by itself, although it relieves the helium at once.
        is_forming = maximum(is_past, smooth_step(self.film / SEED_COVER - 1))
        yield Eq(FILM_TIME * der(self.film), (1 - self.film) * is_forming * is_hot - self.film * (1 - is_hot))

    def margins(self, T_wall: Any, port: Any) -> Iterator[Margin]:
        yield self.margin(self.beside(port))

    def ranges(self, T_wall: Any, port: Any) -> Iterator[Range]:
        if not self.is_steady:
            yield wall_range(T_wall)

    def review(self, read: Callable[[str], Any]) -> Iterator[str]:  # type: ignore[override]
        yield from WallLaw.review(self, read)
        yield from Counterflow.review(self)


class LayeredWall(KapitzaWall):
    """A `KapitzaWall` with cells of He II between it and the port. Their sizes are per area of wall."""

    layers = Dimension()
    layer = CoolantNodes(layers + 1, description="The helium, from the wall outward.")
    layer_flux = Variable("W/m^2", layers + 1, description="The flux into each node of that helium.")
    layer_length = Setting("m", layers)
    layer_volume = Setting("m", layers)
    # What it stores at the port's node. It is negative where the layers' helium is taken from a neighbour.
    layer_port_volume = Setting("m")
    layer_stores_at_port = Switch()
    negligible_drop = Setting()
    layer_flux_scale = Setting("W/m^2")  # The flux that takes the helium at the wall to its limit.
    flux_resolved = Setting("W/m^2")  # The highest flux for which the first cell is fine enough.

    def beside(self, port: Any) -> Any:
        return self.layer[..., 0]

    def equations(self, T_wall: Any, flux: Any, port: Any) -> Iterator[Eq]:
        yield from self.film_equations(T_wall, port)
        yield from self.layer_equations(flux, port)
        stored = self.layer_port_volume * der(port.H) if self.layer_stores_at_port else 0
        yield Eq(port.Q, self.wall_area * (stored - self.flux_beyond(flux, port)))

    def layer_equations(self, flux: Any, beyond: Any) -> Iterator[Eq]:
        """The helium from the wall to the node `beyond`."""
        warm, cold, q = self.layer[..., :-1], self.layer[..., 1:], self.layer_flux
        yield Eq(q[..., 0], flux)
        yield Eq(self.layer[..., -1].T, beyond.T)
        yield self.across(q[..., 1:], warm, cold, self.layer_length, self.layer_flux_scale)
        yield Eq(self.layer_volume * der(warm.H), q[..., :-1] - q[..., 1:])

    def flux_beyond(self, flux: Any, beyond: Any) -> Any:
        """What reaches the node beyond the layers."""
        return self.layer_flux[..., -1]

    def stored_energy(self) -> Any:
        at_port = self.layer_port_volume * self.layer[..., -1].H if self.layer_stores_at_port else 0
        return self.wall_area * self.layer_volume * self.layer[..., :-1].H + self.wall_area * at_port

    def hints(self) -> Iterator[Hint]:
        yield Hint(self.layer_flux, scale=self.layer_flux_scale)
        yield Hint(self.layer.T, start_like=self.layer[..., -1].T)

    def mesh_error(self, flux: Any) -> Any:
        return flux / self.flux_resolved

    def review_mesh(self, highest_flux: Any) -> dict[str, Any] | None:
        flux = float(np.max(highest_flux))
        return {"peak_flux": flux} if flux > self.flux_resolved else None


class TransientLayeredWall(LayeredWall):
    """A `LayeredWall` that also lasts as long as Shiotsu's short-time branch says.

    Until then, heat that would take the helium at the wall past its limit goes to the port directly [ours].
    """

    take_off = Variable(scale=0.1, guess=0, description="Z/C^2: no film forms before it reaches 1.")
    take_off_constant = Setting("W*s^0.5/m^2")
    take_off_flux = Setting("W/m^2")  # Below it, `take_off` falls again.

    has_transient_cooling = True

    def layer_equations(self, flux: Any, beyond: Any) -> Iterator[Eq]:
        yield from super().layer_equations(flux - self._bypass(flux, beyond), beyond)
        if self.is_steady:
            yield Eq(self.take_off, 0)
        else:
            rate = take_off_rate(self.take_off, flux, self.take_off_flux, self.take_off_constant)
            yield Eq(der(self.take_off), rate)

    def flux_beyond(self, flux: Any, beyond: Any) -> Any:
        return super().flux_beyond(flux, beyond) + self._bypass(flux, beyond)

    def _bypass(self, flux: Any, beyond: Any) -> Any:
        if self.is_steady:
            return 0
        is_early = 1 - has_taken_off(self.take_off + TAKE_OFF_WIDTH)
        return flux * is_early * self._is_full(self.beside(beyond)) * (1 - self._is_full(beyond))

    def _is_full(self, helium: Any) -> Any:
        return smooth_step((helium.H / self.H_limit - BYPASS_FROM) / (BYPASS_TO - BYPASS_FROM))
