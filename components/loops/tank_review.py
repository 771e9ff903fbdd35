"""What a user must know about a tank's result."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import LimitError, ModelError
from cryonet.language import peak
from cryonet.media import Superfluid
from cryonet.network import Site

from .phases import LAST_OF_A_PHASE
from .surroundings import surroundings_of

Read = Callable[[str], Any]

# Of the charge, per second: a steady tank that gives more than this is being emptied.
NEGLIGIBLE_FLOW = 1e-7
# In W.
NEGLIGIBLE_HEAT = 1e-9
# Of p_start: the rise that calls for a warning, in a sealed tank and in one that is open to an outlet.
SEALED_RISE, VENTED_RISE = 1e-3, 0.1
# Of the start's level, and in Pa: changes that matter to the limit and the properties of He II.
LEVEL_DRIFT, PRESSURE_DRIFT = 0.2, 1e5


def run_notes(tank: Any, settings: dict[str, Any], read: Read, site: Site) -> Iterator[str]:
    if tank.loop_charge is not None:
        yield "a run begins at its p_start, whatever its loop_charge."
    if tank.stratification is None and _has_pressurised(tank, read, site):
        yield (
            "its pressure rise is that of well-mixed fluid, which is unsafe: in heated tanks at rest the "
            "measured rise was 1.1 to 8.7 times as large. Give that factor as stratification, or 1 for a "
            "tank that is mixed."
        )
    yield from _coolant_notes(tank, settings, read, site)


def steady_notes(tank: Any, settings: dict[str, Any], read: Read, site: Site) -> Iterator[str]:
    heat = read("heat")
    inflow = sum(read(f"{port}.m_flow") for port in ("port", "top", "bottom") if site.is_joined(port))
    is_drifting = abs(inflow) > NEGLIGIBLE_FLOW * read("charge")
    if settings.get("holds_level"):
        if is_drifting:
            yield (
                f"it {'gains' if inflow > 0 else 'loses'} {abs(inflow):.3g} kg/s, so this state holds only "
                f"as its fill passes {tank.fill:g}. simulate() follows the level."
            )
    elif settings.get("holds_start") and site.is_joined("coolant"):
        if abs(heat) > NEGLIGIBLE_HEAT:
            yield "its heat has no way out, so this is its state at p_start. simulate() shows the rise."
    elif settings.get("holds_start") or (settings["is_idle"] and heat):
        raise no_way_out(tank)
    elif abs(inflow) > NEGLIGIBLE_FLOW * (read("charge") + 1):
        raise LimitError(
            f"The loop of {tank} cannot keep its charge: at {read('p'):.4g} Pa it loses fluid through a "
            "valve. simulate() shows how much."
        )
    yield from _coolant_notes(tank, settings, read, site)


def no_way_out(tank: Any) -> ModelError:
    return ModelError(
        f"{tank} has no steady state, because its heat has no way out. Cool it at its coolant port, let "
        "fluid pass through it, or use simulate()."
    )


def _has_pressurised(tank: Any, read: Read, site: Site) -> bool:
    """Whether heat has raised the pressure over a liquid surface."""
    if tank.fill is None and not any(map(site.is_joined, ("top", "bottom", "coolant"))):
        return False
    fill, p = read("fill"), read("p")
    began_with_surface = tank.fill is not None and 0 < tank.fill < 1
    has_surface = began_with_surface or np.any((fill > 0) & (fill < 1) & (p < site.coolant.fluid.p_critical))
    rise = SEALED_RISE if surroundings_of(site).is_sealed else VENTED_RISE
    is_heated = np.max(read("heat")) > NEGLIGIBLE_HEAT or peak(tank.power) > 0
    # He II, below the lambda point's pressure, does not stratify.
    least = max((1 + rise) * tank.p_start, site.coolant.fluid.p_triple)
    return bool(has_surface and is_heated and np.max(p) > least)


def _coolant_notes(tank: Any, settings: dict[str, Any], read: Read, site: Site) -> Iterator[str]:
    """For the parts whose laws were made for the liquid at the start."""
    if not any(neighbour.port.wetted for neighbour in site.neighbours("coolant")):
        return
    liquid, fill, p = site.coolant_at("coolant"), read("fill"), read("p")
    if np.min(fill) < LAST_OF_A_PHASE:
        yield "it has no liquid left, but what is joined to its coolant port still counts as immersed."
    if not isinstance(liquid, Superfluid):
        return  # A boiling wall tells by itself when its pool has moved.
    has_fallen = tank.height and np.min(fill) < (1 - LEVEL_DRIFT) * settings["fill_start"]
    if liquid.has_head and has_fallen:
        yield "its level falls, but the He II at its coolant port keeps the head with which it began."
    has_surface_appeared = tank.fill is None and np.min(fill) < 1
    if np.max(abs(p - tank.p_start)) > PRESSURE_DRIFT or has_surface_appeared:
        yield "its pressure moves far, but the He II at its coolant port keeps the laws and limit of p_start."
