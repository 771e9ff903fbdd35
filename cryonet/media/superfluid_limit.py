"""The limit of He II under a head of liquid, and how it follows a saturated bath that is pumped."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import P_LAMBDA, saturation_temperature, vapour_pressure
from cryonet.language import Array, Signal


def limit_temperature(helium: HeliumII, p: Array) -> Array:
    """Where He II ends, in K: at the lambda point, or at the boiling point at `p` if that is lower."""
    boiling = np.where(p < P_LAMBDA, saturation_temperature(np.minimum(p, P_LAMBDA)), np.inf)
    return np.minimum(boiling, helium.T_lambda)


@dataclass(frozen=True)
class MovingLimit:
    """For a `Lookup`: the Phi or H at which helium boils, by the time and the head in Pa.

    Neither argument is an unknown, so no solver needs its slopes.
    """

    helium: HeliumII
    T_surface: Signal
    view_of_T: Callable[[Array], tuple[Array, Array]]

    def __call__(self, time: Array, head: Array) -> tuple[Array, Array, Array]:
        T_surface = self.T_surface.values_at(np.ravel(time)).reshape(np.shape(time))
        T = limit_temperature(self.helium, np.asarray(vapour_pressure(T_surface) + head))
        return self.view_of_T(T)[0], np.zeros_like(T), np.zeros_like(T)
