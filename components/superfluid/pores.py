"""Many fine passages of He II between two things that run along each other."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.language import (
    ComponentRecord,
    Eq,
    Hint,
    Lookup,
    Parameter,
    Replaceable,
    Setting,
    maximum,
    minimum,
)
from cryonet.media import CoolantPort, counterflow_flux, superfluid_in
from cryonet.network import Site

from ..thermal.line_link import SIDE_A, SIDE_B, LineLink

# Gauss's rule along a pore, as shares of the drop in Phi from its warmer end. The laminar factor vanishes at
# the lambda point as a root of Phi, so the variable of integration is the fourth root of that share.
_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(10)
SHARES, WEIGHTS = (((_ROOTS + 1) / 2) ** 4).tolist(), (2 * _WEIGHTS * ((_ROOTS + 1) / 2) ** 3).tolist()
# Of the critical flux: it keeps the integrand finite where neither term resists.
LEAST_FLUX = 1e-5


class Pores(LineLink):
    """Joins He II to He II along their length, as a `Contact` joins solids: porous insulation, or many holes.

    Each pore is a `Duct` of the length `path`: -dPhi/dx = j^3 + m j, where j = q/`area` is the flux in it.
    The laminar term m needs the pores' `gap` or `diameter`, and is left out without them. Past the lambda
    point, the helium conducts as a fluid at rest. The pores store no heat, and their solid conducts none.

    Each port joins the `wall` of a `Duct`, and one may join a plain port, such as a bath's. The two stretches
    must be equally long, unless both are given: then `area` is per length of side a.
    """

    area = Parameter("m^2/m", positive=True, description="The open section for each metre of length.")
    path = Parameter("m", positive=True, description="The length of a pore, along its turns.")
    gap = Parameter("m", None, positive=True, description="The gap of pores that are slits.")
    diameter = Parameter("m", None, positive=True, description="The diameter of pores that are round.")

    port_a = CoolantPort(SIDE_A, nodes=LineLink.nodes_a, description="Side a: a wall, or a plain port.")
    port_b = CoolantPort(SIDE_B, nodes=LineLink.nodes_b, description="Side b: a wall, or a plain port.")

    law = Replaceable()
    q_critical = Setting("W/m^2")
    laminar_shape = Setting("1/m^2")
    laminar_factor = Lookup()
    lumped_kind = "Duct"

    def equations(self) -> Iterator[Eq]:
        Phi_a, Phi_b = self.on_side_a(self.port_a.Phi), self.on_side_b(self.port_b.Phi)
        flux, gradient = self.q / self.area, (Phi_a - Phi_b) / self.path
        smoothing = self.law.smoothing((Phi_a + Phi_b) / 2, self.path, self.q_critical)
        if self.is_steady:  # Newton's method converges on the cube, and an ODE needs the root.
            yield Eq(gradient, flux * (flux**2 + self._laminar_term(Phi_a, Phi_b, flux) + smoothing))
        else:
            counterflow = counterflow_flux(gradient, smoothing)
            for _ in range(2 if self._has_shape else 0):  # The mean of m depends only weakly on the flux.
                laminar = self._laminar_term(Phi_a, Phi_b, counterflow)
                counterflow = counterflow_flux(gradient, smoothing, laminar)
            conduction = (self.on_side_a(self.port_a.Theta) - self.on_side_b(self.port_b.Theta)) / self.path
            yield Eq(flux, counterflow + conduction)
        yield from self.port_equations()

    def _laminar_term(self, Phi_a: Any, Phi_b: Any, flux: Any) -> Any:
        """The mean of m with which one cell gives the exact length, the integral of dPhi/(j^3 + m j)."""
        if not self._has_shape:
            return 0
        warm, cold = maximum(Phi_a, Phi_b), minimum(Phi_a, Phi_b)
        terms = [self.laminar_shape * self.laminar_factor(warm + share * (cold - warm)) for share in SHARES]
        square = flux**2 + (LEAST_FLUX * self.q_critical) ** 2
        weights = [weight / (square + m) for weight, m in zip(WEIGHTS, terms, strict=True)]
        return sum(weight * m for weight, m in zip(weights, terms, strict=True)) / sum(weights)

    @property
    def _has_shape(self) -> bool:
        return self.gap is not None or self.diameter is not None

    def solver_hints(self) -> Iterator[Hint]:
        yield Hint(self.q, scale=self.q_critical * self.area)

    def check_parameters(self) -> None:
        if self.gap is not None and self.diameter is not None:
            raise ParameterError(f"{self} takes a gap, for slits, or a diameter, for round pores, not both.")

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(coolant_length=self.path)

    def setup(self, site: Site) -> dict[str, Any]:
        geometry, coolant = super().setup(site), superfluid_in(self, site)
        gradient = coolant.Phi_scale / self.path
        settings: dict[str, Any] = geometry | {"law": coolant.law, "q_critical": gradient ** (1 / 3)}
        if self._has_shape:
            shape = 12 / self.gap**2 if self.gap else 32 / self.diameter**2
            laminar_flux = gradient / (shape * coolant.highest_laminar_factor)
            settings["q_critical"] = min(settings["q_critical"], laminar_flux)
            settings["laminar_shape"], settings["laminar_factor"] = shape, coolant.tables.laminar_factor
        return settings

    def review_result(self, read: Callable[[str], Any], site: Site) -> Iterator[str]:
        if self._has_shape:
            yield from site.coolant.review_viscosity()
