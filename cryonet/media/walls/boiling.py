"""A wall in a pool of boiling liquid."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

import numpy as np

from cryonet.correlations.boiling_curve import BoilingCurve
from cryonet.correlations.pool_boiling import channel_formula, channel_range_messages
from cryonet.errors import ModelError, PropertyError
from cryonet.language import Eq, Lookup, Margin, Range, Setting, Variable, der, maximum, minimum, smooth_step
from cryonet.media.walls.boiling_tables import film_branch, wetted_branch, whole_curve
from cryonet.media.walls.choice import STEADY_BOILING
from cryonet.media.walls.law import UNCHECKED, WARM_WALL, CoolingScales, WallLaw, wall_range
from cryonet.media.walls.surface import Surface, TransientCooling
from cryonet.media.walls.take_off import TAKE_OFF_WIDTH, has_taken_off, take_off_rate
from cryonet.network import Site

# (a, n) before take-off in He I, as in OPENSC2. It was not checked against the original measurements.
HE_I_KAPITZA = (200.0, 4.0)
# In s: how quickly the film becomes permanent after take-off [ours].
LATCH_TIME = 1e-6
# Of the wall's superheat at the crisis: a pool that warms by more has left the curve that was made for it.
POOL_DRIFT = 0.1
# In degrees from the vertical. Within it, the loss of buoyancy lowers a channel's CHF by under 2 %.
CHANNEL_TILT = 15.0
# Of the CHF: the error of a flux that is read from the tabulated curve.
FLUX_TOLERANCE = 0.01


class BoilingWall(WallLaw):
    """The steady boiling curve at every instant. A steady study stays on its wetted branch."""

    wetted_curve = Lookup()
    boiling_curve = Lookup()
    q_crisis = Setting("W/m^2", description="The critical heat flux.")
    T_crisis = Setting("K", description="The wall temperature at the critical heat flux.")
    T_pool = Setting("K", description="The pool's temperature for which the curve was made.")

    least_capacity = 1e-3  # That of a nanometre of metal.
    has_channel = True
    curve: BoilingCurve
    port_name: str

    def flux(self, T_wall: Any, port: Any) -> Any:
        return (self.wetted_curve if self.is_steady else self.boiling_curve)(self.on_curve(T_wall, port))

    def on_curve(self, T_wall: Any, port: Any) -> Any:
        """The wall's temperature on the curve, which moves with a pool that warms or cools."""
        return T_wall - port.T + self.T_pool

    def margins(self, T_wall: Any, port: Any) -> Iterator[Margin]:
        yield Margin(
            (self.T_crisis - self.on_curve(T_wall, port)) / (self.T_crisis - self.T_pool), "boiling crisis"
        )

    def margins_at_flux(self, flux: Any, T_wall: Any, port: Any) -> Iterator[Margin]:
        yield Margin(1 - flux / self.q_crisis, "boiling crisis")

    def ranges(self, T_wall: Any, port: Any) -> Iterator[Range]:
        if not self.is_steady:
            yield wall_range(T_wall)

    def temperature_scale(self) -> Any:
        return 0.01 * self.T_crisis

    def review(self, read: Callable[[str], Any]) -> Iterator[str]:
        yield from super().review(read)
        T_bath = self.curve.T_bath
        drift = np.max(np.abs(read(f"{self.port_name}.T") - T_bath))
        if drift > POOL_DRIFT * (self.curve.T_chf - T_bath):
            yield f"its boiling curve is for a pool at {T_bath:.4g} K, but the pool moved by {drift:.2g} K."


class TransientBoilingWall(BoilingWall):
    """Kapitza conductance until take-off, then a film. Each phase fades into the steady curve [ours].

    They fade in the time (C/q_crisis)^2, in which the transient limit meets the steady one.
    """

    take_off = Variable(scale=0.1, guess=0, description="Z/C^2, which reaches 1 when a film forms.")
    film = Variable(scale=1, guess=0, description="1 from take-off until the wall is wetted again.")
    kapitza_excess = Variable(
        "W/m^2", scale=1e3, guess=0, description="The part of the Kapitza flux that has faded."
    )
    film_curve = Lookup()
    kapitza_factor, kapitza_power = Setting(), Setting()
    take_off_constant = Setting("W*s^0.5/m^2")
    T_boiling = Setting("K")

    has_transient_cooling = True

    def flux(self, T_wall: Any, port: Any) -> Any:
        T = self.on_curve(T_wall, port)
        if self.is_steady:
            return self.wetted_curve(T)
        fresh = smooth_step(self.take_off)
        film_flux = self.film_curve(T - self.T_boiling)
        after = fresh * film_flux + (1 - fresh) * self.boiling_curve(T)
        before = self._kapitza_flux(T) - self.kapitza_excess
        covered = maximum(has_taken_off(self.take_off), smooth_step(2 * self.film))
        return (1 - covered) * before + covered * after

    def equations(self, T_wall: Any, flux: Any, port: Any) -> Iterator[Eq]:
        yield from super().equations(T_wall, flux, port)
        T = self.on_curve(T_wall, port)
        T_wetted = minimum(T, self.T_crisis)
        fading_time = (self.take_off_constant / self.q_crisis) ** 2
        excess = self._kapitza_flux(T_wetted) - self.wetted_curve(T_wetted)
        yield Eq(fading_time * der(self.kapitza_excess), excess - self.kapitza_excess)
        if self.is_steady:
            yield Eq(self.take_off, 0)
            yield Eq(self.film, 0)
            return
        yield Eq(
            der(self.take_off), take_off_rate(self.take_off, flux, self.q_crisis, self.take_off_constant)
        )
        is_forming = smooth_step((self.take_off - 1) / (TAKE_OFF_WIDTH / 4))
        is_cool = smooth_step((self.T_crisis - T) / self.temperature_scale())
        is_wetted = is_cool * (1 - smooth_step(self.take_off / TAKE_OFF_WIDTH - 1))
        yield Eq(
            der(self.film), (1 - self.film) * is_forming / LATCH_TIME - self.film * is_wetted / fading_time
        )

    def margins(self, T_wall: Any, port: Any) -> Iterator[Margin]:
        if self.is_steady:
            yield from super().margins(T_wall, port)
        else:
            is_covered = smooth_step(self.film) * smooth_step(
                (self.on_curve(T_wall, port) - self.T_crisis) / self.temperature_scale()
            )
            yield Margin(1 - maximum(self.take_off, (1 + TAKE_OFF_WIDTH) * is_covered), "boiling crisis")

    def margins_at_flux(self, flux: Any, T_wall: Any, port: Any) -> Iterator[Margin]:
        return super().margins_at_flux(flux, T_wall, port) if self.is_steady else self.margins(T_wall, port)

    def _kapitza_flux(self, T_wall: Any) -> Any:
        return self.kapitza_factor * (T_wall**self.kapitza_power - self.T_pool**self.kapitza_power)


def boiling_wall_law(pool: Any, surface: Surface, site: Site) -> BoilingWall:
    """The law of a surface in a `Pool`."""
    angle = 0.0 if surface.pool_diameter else surface.angle
    try:
        channel = _channel_chf(pool, surface)
        curve = _curve(
            pool.fluid,
            pool.p,
            pool.T_bath,
            angle,
            surface.pool_diameter,
            surface.measured_chf,
            channel_chf=channel,
            minimum_film_constant=surface.minimum_film_constant,
        )
    except PropertyError as error:
        raise ModelError(f"{site.component} cannot serve in {pool}. {error}") from None
    outside = "; ".join([*curve.range_messages(), *_channel_messages(pool, surface)])
    values: dict[str, Any] = {
        "wetted_curve": wetted_branch(curve),
        "boiling_curve": whole_curve(curve) if site.transient else None,
        "q_crisis": curve.chf,
        "T_crisis": curve.T_chf,
        "T_pool": curve.T_bath,
        "curve": curve,
        "port_name": surface.port,
        "messages": (f"for pool boiling, {outside}.",) if outside else (),
        "checks": (partial(_review_channel, surface, curve.chf),) if curve.chf == channel else (),
    }
    transient = _transient_values(curve, surface.transient_constants) if site.transient else None
    if surface.has_nodes:  # Only quench studies need the film branch in a steady state, and it takes time.
        values["scales"] = CoolingScales(
            best_coefficient=curve.chf / (curve.T_chf - curve.T_bath),
            most_flux=max(2 * curve.chf, float(curve.film_flux(WARM_WALL))),
            T_film=1.2 * max(curve.T_minimum, curve.T_chf),
            peak_flux=math.inf if transient else curve.chf,
            caveat=UNCHECKED if transient else STEADY_BOILING,
        )
    return TransientBoilingWall(**values, **transient) if transient else BoilingWall(**values)


def _channel_chf(pool: Any, surface: Surface) -> float | None:
    if surface.gap is None or surface.channel_chf is not None:
        return surface.channel_chf
    if surface.channel_length is None:
        raise ModelError("A Surface with a gap needs its channel_length.")
    return float(channel_formula(pool.fluid, np.asarray(pool.p), surface.gap, surface.channel_length))


def _channel_messages(pool: Any, surface: Surface) -> Iterator[str]:
    if surface.gap is None or surface.channel_chf is not None:
        return
    yield from channel_range_messages(pool.fluid)
    if surface.pool_diameter is None and abs(surface.angle - 90) > CHANNEL_TILT:
        yield (
            "the laws of a narrow channel are for a vertical one (angle=90), and one that lies flatter takes "
            "less heat: give its channel_chf"
        )


def _review_channel(surface: Surface, chf: float, read: Callable[[str], Any]) -> Iterator[str]:
    if surface.highest_flux(read) > (1 + FLUX_TOLERANCE) * chf:
        yield (
            "it gives more heat than its channel's critical flux. The law for that is an open pool's, and a "
            "channel that is full of vapour may take less."
        )


@lru_cache(maxsize=256)
def _curve(*arguments: Any, **options: Any) -> BoilingCurve:
    """A curve keeps its film branch, which is costly, so the trials of a search share one."""
    return BoilingCurve(*arguments, **options, warn=False)


def schmidt_constant(curve: BoilingCurve) -> float:
    """C = (pi/2) rho h_fg sqrt(k/(rho cp)): the heat that evaporates the diffusion layer, over sqrt(t)."""
    liquid = curve.fluid.saturation(curve.p)
    return math.pi / 2 * liquid.h_fg * math.sqrt(liquid.k_l * liquid.rho_l / liquid.cp_l)


def _transient_values(curve: BoilingCurve, constants: TransientCooling | None) -> dict[str, Any] | None:
    """Helium's constants do not carry over: in nitrogen, a fast step can form a film below the CHF."""
    if constants is None or (
        curve.fluid.name != "Helium" and None in (constants.kapitza, constants.take_off)
    ):
        return None
    factor, power = constants.kapitza or HE_I_KAPITZA
    return {
        "film_curve": film_branch(curve)[0],
        "kapitza_factor": factor,
        "kapitza_power": power,
        "take_off_constant": constants.take_off or schmidt_constant(curve),
        "T_boiling": curve.T_sat,
    }
