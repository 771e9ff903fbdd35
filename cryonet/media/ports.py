"""The built-in physical domains: heat, flowing fluid and electric current."""

from typing import Any

import sympy

from cryonet.fluids import HeliumII
from cryonet.language import Coolant, Eq, Flow, Port, Potential
from cryonet.media.superfluid import Superfluid

__all__ = ["CoolantPort", "FlowPort", "HeatPort", "MagneticPort", "Pin", "SidePort"]

# In kg/s. This much mixing keeps a junction's enthalpy defined at zero flow, and conserves energy.
STAGNANT_MIXING = 1e-12


class HeatPort(Port):
    """A temperature `.T` in K, and a heat flow `.Q` in W that is positive into the component."""

    domain = "heat"
    T = Potential("K", role="temperature")
    Q = Flow("W")

    def power(self) -> Any:
        return self.Q


class CoolantPort(HeatPort):
    """A `HeatPort` in still coolant. It also has the coolant's views: in He II, `.Phi` and `.H`."""

    wetted = True
    missing_coolant = (
        "There is no bath to give the coolant of {components}. "
        "Join a Bath, or give a closed Volume its T_start."
    )

    def assumed_coolant(self, T_rest: float) -> Coolant | None:
        """Closed He II at 1 atm, where solids alone set a temperature below the lambda point."""
        helium = HeliumII()
        return Superfluid(helium, T_rest, T_rest, True) if helium.T_min <= T_rest < helium.T_lambda else None


class FlowPort(Port):
    """A pressure `.p`, the junction's mixed enthalpy `.h`, and the flows `.m_flow` and `.H_flow` inward.

    A component yields `port.upwind(h_outflow)` once for each of these.
    """

    domain = "flow"
    wetted = True
    missing_coolant = "There is no Inlet to give the coolant of {components}. Join an Inlet, or a Tank."
    p = Potential("Pa", role="pressure")
    h = Potential("J/kg", role="carried")
    m_flow = Flow("kg/s", role="carrier")
    H_flow = Flow("W")

    def power(self) -> Any:
        return self.H_flow

    def upwind(self, h_outflow: Any, mixing: float = STAGNANT_MIXING) -> Eq:
        """The stream equation: fluid enters with the junction's enthalpy and leaves with `h_outflow`.

        Where nothing flows, the junction holds the mean of all outflows, weighted by their `mixing` in kg/s.
        """
        inflow = (self.m_flow + sympy.Abs(self.m_flow)) / 2 + mixing
        return Eq(self.H_flow, self.m_flow * h_outflow + inflow * (self.h - h_outflow))


class SidePort(FlowPort):
    """A `FlowPort` along a channel, which also gives the heat transfer `.coefficient` of its walls.

    Nothing flows with that: what is joined to the channel sets `.no_flow` to zero.
    """

    domain = "sideways flow"
    coefficient = Potential("W/(m^2*K)")
    no_flow = Flow("")


class Pin(Port):
    """A potential `.v` in V, and a current `.i` in A that is positive into the component."""

    domain = "electrical"
    v = Potential("V")
    i = Flow("A")


class MagneticPort(Port):
    """A coil's current `.i` in A, and the voltage `.v` in V whose product with it is the power inward.

    Coils that share their flux meet at one such junction, each at the node of its `site.number`.
    """

    domain = "magnetic"
    i = Potential("A")
    v = Flow("V")
