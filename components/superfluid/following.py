"""Liquid at rest whose temperature follows a variable."""

from typing import Any

from cryonet.language import Coolant, Eq, Lookup, Submodel, Switch, der
from cryonet.media import Superfluid

# In s.
LAG = 1e-3


class FollowingLiquid(Submodel):
    """Holds a port at a temperature, after a short lag.

    Without the lag, what stores heat at the port would need the rate of that temperature.
    """

    H_of_T, is_superfluid = Lookup(), Switch()

    @classmethod
    def of(cls, coolant: Coolant | None) -> "FollowingLiquid":
        if isinstance(coolant, Superfluid):
            return cls(is_superfluid=True, H_of_T=coolant.conversion("H", "T", False))
        return cls()

    def equation(self, port: Any, T: Any) -> Eq:
        if self.is_steady:
            return Eq(port.T, T)
        stored, wanted = (port.H, self.H_of_T(T)) if self.is_superfluid else (port.T, T)
        return Eq(LAG * der(stored), wanted - stored)
