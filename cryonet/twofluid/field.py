"""A solution on its grid, as plain arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import ParameterError
from cryonet.language.units import to_float
from cryonet.reports import Report, Reported, with_unit
from cryonet.twofluid.blocks import Array


@dataclass(frozen=True, eq=False, repr=False)
class Field(Reported):
    """Values at the centres of the whole geometry's cells, indexed [along x, along y]. Arrays are read-only.

    Solid cells hold the bath's temperature, and zero velocity and pressure.
    """

    x: Array  #: The nx + 1 cell edges, in m.
    y: Array  #: The ny + 1 cell edges, in m.
    solid: NDArray[np.bool_]
    T: Array  #: K
    normal_velocity: Array  #: m/s, shape (2, nx, ny): along x and along y.
    superfluid_velocity: Array  #: m/s, shape (2, nx, ny).
    pressure: Array  #: Pa above the mean at the open ends.

    def __post_init__(self) -> None:
        for item in fields(self):
            try:
                values = np.array(getattr(self, item.name), dtype=float)
            except (TypeError, ValueError, OverflowError) as error:
                raise ParameterError(f"A field's {item.name} must be an array of numbers.") from error
            if item.name in ("x", "y"):
                if values.ndim != 1 or len(values) < 2 or not (values[1:] > values[:-1]).all():
                    raise ParameterError(f"A field's {item.name} must be two or more rising cell edges.")
            else:
                shape = (2,) * item.name.endswith("velocity") + (len(self.x) - 1, len(self.y) - 1)
                if values.shape != shape:
                    raise ParameterError(
                        f"A field's {item.name} needs the shape {shape}, not {values.shape}."
                    )
            if not np.isfinite(values).all():
                raise ParameterError(f"A field's {item.name} must be finite.")
            stored = values.astype(bool) if item.name == "solid" else values
            stored.flags.writeable = False
            object.__setattr__(self, item.name, stored)
        if self.solid.all():
            raise ParameterError("A field needs a cell that is not solid.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Field) and all(map(np.array_equal, self._arrays(), other._arrays()))

    def __hash__(self) -> int:
        return hash(self.T.tobytes())

    def __reduce__(self) -> tuple[type, tuple]:
        return type(self), self._arrays()

    def _arrays(self) -> tuple[NDArray, ...]:
        return tuple(getattr(self, item.name) for item in fields(self))

    @property
    def centres(self) -> tuple[Array, Array]:
        """The coordinates of the cell centres along x and along y."""
        return (self.x[:-1] + self.x[1:]) / 2, (self.y[:-1] + self.y[1:]) / 2

    def temperature(self, x: float, y: float) -> float:
        """The temperature at a point in the helium, interpolated between the cell centres around it."""
        x, y = to_float(x, "m", "x"), to_float(y, "m", "y")
        touched, weights = [], []
        for at, edges, centres in zip((x, y), (self.x, self.y), self.centres, strict=True):
            slack, index = 1e-9 * np.ptp(edges), np.arange(len(centres))
            touched.append((edges[:-1] - slack <= at) & (at <= edges[1:] + slack))
            weights.append(np.maximum(1 - np.abs(np.interp(at, centres, index) - index), 0))
        if self.solid[np.ix_(*touched)].all():
            raise ParameterError(f"There is no helium at x = {x:g} m, y = {y:g} m.")
        return float(np.average(self.T, weights=np.outer(*weights) * ~self.solid))

    def to_dict(self) -> dict[str, list]:
        """The arrays as nested lists, fit for JSON."""
        return {item.name: getattr(self, item.name).tolist() for item in fields(self)}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Field":
        names = [item.name for item in fields(cls)]
        if not isinstance(data, Mapping) or set(data) != set(names):
            raise ParameterError(f"A saved field must have exactly the entries {', '.join(names)}.")
        return cls(**data)

    def _report(self) -> Report:
        T = self.T[~self.solid]
        return Report(
            f"Field on {self.T.shape[0]} x {self.T.shape[1]} cells",
            [
                ("temperature", f"{T.min():.4f} to {T.max():.4f} K"),
                ("fastest normal fluid", with_unit(np.hypot(*self.normal_velocity).max(), "m/s")),
                ("fastest superfluid", with_unit(np.hypot(*self.superfluid_velocity).max(), "m/s")),
            ],
        )
