"""What a component tells a coolant about its wetted surface."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cryonet.correlations.kapitza import KAPITZA
from cryonet.correlations.pool_boiling import MINIMUM_FILM_CONSTANT
from cryonet.errors import ParameterError, did_you_mean
from cryonet.language import Array, to_positive


def surface_option(surface: Any) -> Any:
    """The `convert` of an `Option` that names a Kapitza law, or gives its pair (a, n)."""
    if isinstance(surface, str) and surface.lower() in KAPITZA:
        return surface.lower()
    if isinstance(surface, tuple | list) and len(surface) == 2:
        return tuple(to_positive(value, "", name) for value, name in zip(surface, "an", strict=True))
    raise ParameterError(
        f"give {', '.join(map(repr, KAPITZA))} or a pair (a, n), not {surface!r}."
        + did_you_mean(surface, KAPITZA)
    )


@dataclass(frozen=True, kw_only=True)
class TransientCooling:
    """The constants of `transient_cooling`. The defaults were not checked against the original papers.

    Attributes:
        kapitza: The pair (a, n) in q = a (T_wall^n - T_bath^n), which holds in He I before take-off.
            The default is (200, 4). He II keeps the law of the component's `surface`.
        take_off: The constant C, in W s^0.5/m^2: under a large step of flux q, a film forms after (C/q)^2.
            The default is Schmidt's in He I (684 at 1 atm), and Shiotsu's in He II (5337 at 1.8 K).
    """

    kapitza: tuple[float, float] | None = None
    take_off: float | None = None

    def __post_init__(self) -> None:
        if self.kapitza is not None:
            pair = surface_option(self.kapitza)
            object.__setattr__(self, "kapitza", KAPITZA.get(pair, pair))
        if self.take_off is not None:
            object.__setattr__(self, "take_off", to_positive(self.take_off, "W*s^0.5/m^2", "take_off"))


def transient_cooling_option(value: Any) -> bool | TransientCooling:
    """The `convert` of an `Option` that takes True, False or a `TransientCooling`."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, TransientCooling):
        return value
    raise ParameterError(f"give True, False or a TransientCooling, not {value!r}.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Surface:
    """The geometry and the options of a wetted surface, in SI units. A law uses those that concern it.

    Attributes:
        area: The wetted area. A surface with nodes along it gives an array, with each node's area.
        diameter: That of a round surface.
        sides: The length and width of a flat surface. With neither, it is taken to be square.
        angle: That of a flat surface, in degrees: 0 faces up, 90 is vertical and 180 faces down.
        is_flat: Whether a pool meets a flat face although there is a `diameter`, as on a winding.
        depth: How far it lies below the surface of a bath of He II, if that is not the bath's `depth`.
        port: The name of the component's port that lies in the coolant.
        surface: The name of its Kapitza law, or the pair (a, n).
        film_coefficient: The heat transfer coefficient under a film in He II.
        measured_chf: The critical heat flux in place of Zuber's, facing up in a saturated bath.
        minimum_film_constant: The constant in a pool's minimum film flux.
        gap: The distance to a facing wall that is heated alike, with which it makes a channel in a pool.
        channel_length: The length of that channel. It is needed with a `gap`.
        channel_chf: The channel's critical heat flux, in place of its correlations.
        heat_transfer_coefficient: A constant that takes the place of the coolant's own law.
        transient_cooling: Whether to add what a coolant takes in the first millisecond.
        peak_flux: The highest flux that is expected, for which the cells of coolant are graded.
        layers: The number of cells of coolant beside each node, if the user has given it.
        first_layer: The depth of the first of those cells, if the user has given it.
    """

    area: float | Array
    diameter: float | None = None
    sides: tuple[float, float] | None = None
    angle: float = 0.0
    is_flat: bool = False
    depth: float | None = None
    port: str = "port"
    surface: str | tuple[float, float] = "copper"
    film_coefficient: float = 250.0
    measured_chf: float | None = None
    minimum_film_constant: float = MINIMUM_FILM_CONSTANT
    gap: float | None = None
    channel_length: float | None = None
    channel_chf: float | None = None
    heat_transfer_coefficient: float | None = None
    transient_cooling: bool | TransientCooling = False
    peak_flux: float = math.inf
    layers: int | None = None
    first_layer: float | None = None

    @property
    def total_area(self) -> float:
        return float(np.sum(self.area))

    @property
    def has_nodes(self) -> bool:
        return np.ndim(self.area) > 0

    @property
    def pool_diameter(self) -> float | None:
        """The diameter for the laws of a pool; None if it is flat to them."""
        return None if self.is_flat else self.diameter

    def highest_flux(self, read: Callable[[str], Any]) -> float:
        """The most that it gives to the coolant at its port in a result, in W/m^2."""
        return float(np.max(-read(f"{self.port}.Q") / self.area))

    @property
    def kapitza(self) -> tuple[float, float]:
        """The pair (a, n) of its Kapitza law in He II."""
        return KAPITZA[self.surface] if isinstance(self.surface, str) else self.surface

    @property
    def transient_constants(self) -> TransientCooling | None:
        """The constants of `transient_cooling`; None if it is off."""
        if isinstance(self.transient_cooling, TransientCooling):
            return self.transient_cooling
        return TransientCooling() if self.transient_cooling else None
