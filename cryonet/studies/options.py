"""Checks of the arguments that several studies take."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language.component import Component
from cryonet.language.units import to_positive
from cryonet.network.flat import FlatNetwork
from cryonet.solvers.integration.steppers import checked_method

Names = str | Component | Iterable[str | Component] | None
MAX_RESOLUTION = 100


def heated_components(flat: FlatNetwork, of: Names) -> list[int]:
    """The components that take the common flux: those named by `of`, or all that have a `heat_flux`."""
    heated = [i for i, component in enumerate(flat.components) if "heat_flux" in component.arguments]
    if of is not None:
        offered, chosen = set(heated), list[int]()
        for name in of if isinstance(of, Iterable) and not isinstance(of, str) else [of]:
            named = flat.select(name)
            if offered.isdisjoint(named):
                raise ParameterError(
                    f"of= names {flat.names(named)}, which has no heat_flux. "
                    f"Heated: {flat.names(heated) or 'none'}."
                )
            chosen += offered.intersection(named)
        heated = sorted(set(chosen))
    if not heated:
        raise ModelError("The study has no heated component, one with a heat_flux, to put its flux on.")
    return heated


def with_start_temperature(flat: FlatNetwork, T_start: Any) -> FlatNetwork:
    """The network with a study's `T_start`, if that is given."""
    return flat if T_start is None else flat.starting_at(to_positive(T_start, "K", "T_start"))


def checked_flag(value: Any, name: str) -> bool:
    if not isinstance(value, int | np.bool_ | None):
        raise ParameterError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def checked_count(value: Any, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ParameterError(f"{name} must be a whole number, at least {least}, but got {value!r}.")
    return int(value)


def checked_resolution(resolution: Any) -> float:
    value = to_positive(resolution, "", "resolution")
    if not 1 / MAX_RESOLUTION <= value <= MAX_RESOLUTION:
        raise ParameterError(
            f"resolution must be from {1 / MAX_RESOLUTION} to {MAX_RESOLUTION}, but got {value:g}."
        )
    return value


def integrator_options(rtol: Any, method: Any) -> dict[str, Any]:
    tolerance = to_positive(rtol, "", "rtol")
    if not 1e-12 <= tolerance <= 1e-2:
        raise ParameterError(f"rtol must be from 1e-12 to 0.01, but got {tolerance:g}.")
    return {"rtol": tolerance, "method": checked_method(method)}
