"""How the current divides between a superconductor and the normal metal beside it."""

from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from cryonet.language import Curve, Lookup, Setting, Submodel, maximum

# In A: keeps the ratio of two currents finite.
TINY_CURRENT = 1e-9


class LinearSharing(Submodel):
    """The superconductor carries its critical current, and the metal the rest."""

    def metal_share(self, current: Any, critical_current: Any, resistance: Any) -> Any:
        """The share of the current that flows in the metal, whose `resistance` is in ohm/m."""
        return maximum(1 - critical_current / maximum(sympy.Abs(current), TINY_CURRENT), 0)


class PowerLawSharing(LinearSharing):
    """Both have the same electric field: E0 (I_s/Ic)^n = R (I - I_s).

    With s = 1 - I_s/I, that is (1 - s)/s^(1/n) = (Ic/I) (R I/E0)^(1/n). So one table for each n gives s,
    with no iteration, and also where Ic is zero.
    """

    criterion = Setting("V/m")
    inverse_n = Setting()
    share_table = Lookup()

    def metal_share(self, current: Any, critical_current: Any, resistance: Any) -> Any:
        current = maximum(sympy.Abs(current), TINY_CURRENT)
        steepness = (resistance * current / self.criterion) ** self.inverse_n
        return self.share_table(critical_current / current * steepness)


def sharing_law(n_value: float | None, electric_field: float) -> LinearSharing:
    if n_value is None:
        return LinearSharing()
    return PowerLawSharing(criterion=electric_field, inverse_n=1 / n_value, share_table=_shares(n_value))


@lru_cache(maxsize=64)
def _shares(n: float) -> Curve:
    share = np.exp(np.linspace(0, -70, 1401))
    argument = (1 - share) / share ** (1 / n)
    slope = -(share ** (1 / n)) / (1 + (1 - share) / (n * share))
    share[-1] = slope[-1] = 0.0
    return Curve(argument, share, slope)
