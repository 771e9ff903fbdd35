"""Transport properties that a user gives for a fluid."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from cryonet.errors import ParameterError
from cryonet.fluids.arrays import as_array

#: By the names of `Cryogen`'s arguments, which are also those of CoolProp's outputs.
UNITS = {"viscosity": "Pa*s", "conductivity": "W/(m*K)", "surface_tension": "N/m"}
PHASES = ("liquid", "vapour")


@dataclass(frozen=True)
class ByTemperature:
    """A constant, or a monotone curve through rows of (T, value) that is held beyond its ends."""

    data: float | tuple[tuple[float, float], ...]

    @classmethod
    def of(cls, given: Any, subject: str, unit: str) -> "ByTemperature":
        values = as_array(given, subject, unit)
        if values.ndim and (values.ndim != 2 or values.shape[1] != 2 or np.unique(values[:, 0]).size < 2):
            raise ParameterError(f"{subject} must be a number, or rows of (T, value) at two or more T.")
        if not (np.isfinite(values) & (values > 0)).all():
            raise ParameterError(f"{subject} must be finite and positive, not {given!r}.")
        if not values.ndim:
            return cls(float(values))
        T, value = values.T
        return cls(tuple((float(one), float(value[one == T].mean())) for one in np.unique(T)))

    @property
    def span(self) -> tuple[float, float]:
        """The temperatures that it covers."""
        return (0.0, np.inf) if isinstance(self.data, float) else (self.data[0][0], self.data[-1][0])

    def __call__(self, T: float) -> float:
        return self.data if isinstance(self.data, float) else float(self._curve(np.clip(T, *self.span)))

    @cached_property
    def _curve(self) -> PchipInterpolator:
        return PchipInterpolator(*np.transpose(self.data))


@dataclass(frozen=True)
class GivenProperty:
    """One of the properties in `UNITS`, for the liquid and for the vapour."""

    name: str
    liquid: ByTemperature
    vapour: ByTemperature

    @classmethod
    def of(cls, name: str, given: Any, fluid: str) -> "GivenProperty":
        subject, unit = f"The {name} of {fluid}", UNITS[name]
        if not isinstance(given, Mapping):
            return cls(name, *[ByTemperature.of(given, subject, unit)] * 2)
        if set(given) != set(PHASES) or name == "surface_tension":
            raise ParameterError(
                f"{subject} has the keys {list(given)}. A viscosity or a conductivity may have both 'liquid' "
                "and 'vapour'; a surface tension is a number or rows of (T, value)."
            )
        return cls(name, *(ByTemperature.of(given[key], f"{subject}'s {key}", unit) for key in PHASES))

    @property
    def argument(self) -> Any:
        """What `of` makes it from."""
        if self.liquid == self.vapour:
            return self.liquid.data
        return {"liquid": self.liquid.data, "vapour": self.vapour.data}

    def __call__(self, T: float, reduced_density: float) -> float:
        """[ours] From 0.5 to 1.5 times the critical density, the vapour's value turns into the liquid's."""
        x = min(max(reduced_density - 0.5, 0.0), 1.0)
        share = x * x * (3 - 2 * x)
        return (1 - share) * self.vapour(T) + share * self.liquid(T)
