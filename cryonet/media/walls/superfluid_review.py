"""Warnings about the He II in front of a wall: where its correlations end, and what had to be assumed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cryonet.correlations.checks import untested
from cryonet.media.walls.surface import Surface

PLATE_CORRELATION, WIRE_CORRELATION = "Shiotsu's plate correlation", "Shiotsu's wire correlation"
PLATE_SCATTER = 0.10
NO_FLUX = 1e-3  # W/m^2
# Of the range of Phi: this much more drop lowers a CHF by 5 %.
NOTEWORTHY_DROP = 0.17
# A layer's cells are full once the outermost has warmed by this share of the innermost's rise. If they then
# still store this share of the heat, twice as much helium in them would add about 5 % to a lifetime.
FULL_RISE, NOTEWORTHY_STORAGE = 0.2, 0.02

Read = Callable[[str], Any]


def untested_size(surface: Surface) -> list[str]:
    """The warnings of a wire or a plate in open helium."""
    if surface.diameter is not None:
        return untested(WIRE_CORRELATION, "diameters", 1e3 * surface.diameter, 0.08, 0.7, " mm")
    shorter, longer = sorted(1e3 * side for side in surface.sides or (math.sqrt(surface.total_area),) * 2)
    return [
        *untested(PLATE_CORRELATION, "shorter sides", shorter, 0.7, 10.3, " mm"),
        *untested(PLATE_CORRELATION, "longer sides", longer, 20, 40, " mm"),
    ]


@dataclass(frozen=True)
class UntestedSize:
    """It does not matter in a state without heat. A run may pass heat between its output times."""

    surface: Surface

    def __call__(self, read: Read) -> Iterator[str]:
        is_run = np.ndim(read(f"{self.surface.port}.Q")) > self.surface.has_nodes
        if is_run or self.surface.highest_flux(read) > NO_FLUX:
            yield from untested_size(self.surface)


@dataclass(frozen=True)
class DoubtfulSpreading:
    """An equivalent `length` that is uncertain or left out. It is reported if its drop in Phi matters."""

    message: str
    length: float
    surface: Surface
    Phi_scale: float

    def __call__(self, read: Read) -> Iterator[str]:
        if self.length * self.surface.highest_flux(read) ** 3 > NOTEWORTHY_DROP * self.Phi_scale:
            yield self.message


@dataclass(frozen=True)
class AssumedHelium:
    """The layer of a wall whose neighbours do not tell how much helium lies around it.

    Attributes:
        prefix: That of the law's variables among the component's results.
        is_in_duct: Whether it took a share of a duct's helium. If not, it holds next to none.
        T_limit: In K. Past it, the layer conducts so poorly that its depth decides the wall's temperature.
        is_too_deep: Whether all the helium at the port would not fill the layer's equivalent length.
    """

    prefix: str
    is_in_duct: bool
    T_limit: float
    is_too_deep: bool

    def __call__(self, read: Read) -> Iterator[str]:
        is_past_limit = self.is_too_deep and np.max(read(f"{self.prefix}layer.T")) > self.T_limit
        if self.is_in_duct and (is_past_limit or self._fills_up(read)):
            yield (
                "its warming depends on how much helium lies around it, which the end of a duct does not "
                "tell, so 1 % of the duct's is assumed. Join it to a Volume of the real size."
            )
        elif is_past_limit:
            yield (
                "its warming depends on how much helium lies around it, which nothing at its port tells, so "
                "next to none is assumed. Join it to a Volume of the real size, or to the wall of a Duct."
            )

    def _fills_up(self, read: Read) -> bool:
        H, flux = (read(self.prefix + name) for name in ("layer.H", "layer_flux"))
        rise, flux = (values.reshape(-1, H.shape[-1]) for values in (H - H[0], flux))
        warmest = rise[:, 0].argmax()
        is_full = rise[warmest, -2] > FULL_RISE * rise[warmest, 0]
        return bool(is_full and flux[warmest, -1] < (1 - NOTEWORTHY_STORAGE) * flux[warmest, 0])
