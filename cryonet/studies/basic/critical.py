"""The critical heat flux."""

import math
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import LimitError, ModelError
from cryonet.network.flat import FlatNetwork, listing
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import State
from cryonet.solvers.adjoint import Adjoint
from cryonet.solvers.equilibrium import require_a_bath
from cryonet.solvers.limit_load import LimitLoad, find_limit
from cryonet.solvers.newton import Newton
from cryonet.studies.basic.sensitivity import sensitivities
from cryonet.studies.options import Names, checked_resolution, heated_components
from cryonet.studies.review import check_physical, overriding, reviewed

if TYPE_CHECKING:
    from pandas import DataFrame

FIRST_TRIAL = 3e3  # W/m^2
# A report mentions missing parts if they would lower the CHF by more than this.
NOTEWORTHY = 0.05


def at_flux(flux: float) -> Conditions:
    return Conditions(common_load=flux)


def require_limits(system: System) -> None:
    for i in system.driven:
        if reason := system.flat.components[i].missing_limit(system.plan.site(i)):
            raise ModelError(
                f"{system.flat.components[i]} has no limit to look for: {reason}. "
                "steady() and simulate() give its temperatures."
            )


def limit_flux(system: System) -> LimitLoad:
    """The common flux at which the first margin runs out."""
    require_limits(system)
    require_a_bath(system)
    found = find_limit(Newton(system), at_flux, FIRST_TRIAL)
    if found.load < 0 and found.limit:
        raise LimitError(
            f"{system.flat.components[found.limit.component]} is past its limit ({found.limit.mechanism}) "
            f"with no flux on {system.flat.names(system.driven)}: "
            "the other loads or the baths take it there."
        )
    return found


def stated_scatter(system: System) -> dict[str, float]:
    stating = overriding(system, "stated_scatter")
    stated = (system.flat.components[i].stated_scatter(system.plan.site(i)) for i in stating)
    return {name: scatter for scatters in stated for name, scatter in scatters.items()}


def scatter_rows(scatter: dict[str, float]) -> list[tuple[str, str]]:
    return [("stated scatter", "; ".join(f"{s:.0%} for {name}" for name, s in scatter.items()))] * bool(
        scatter
    )


class CriticalHeatFlux(Reported):
    """`value` in W/m^2, the `power` in W that all loads then supply, and the `state` at that flux.

    `limited_by` names the component whose margin runs out, and `mechanism` how. If none ever does, they are
    None and `value` is infinite.
    """

    def __init__(self, system: System, found: LimitLoad) -> None:
        self._system, self._found = system, found
        self.value = float(found.load)
        self.limited_by = found.limit and system.flat.components[found.limit.component].name
        self.mechanism = found.limit and (
            "loss of the steady state" if found.is_fold else found.limit.mechanism
        )
        check_physical(system, found.vector)
        self.state = State(system, found.vector, at_flux(self.value if found.limit else 0.0))
        self.energy = self.state.energy
        self.power = self.energy.supplied if found.limit else math.inf

    def __float__(self) -> float:
        return self.value

    @cached_property
    def scatter(self) -> dict[str, float]:
        """The relative scatter in flux that the sources state for the correlations in this network."""
        return stated_scatter(self._system)

    @cached_property
    def sensitivities(self) -> dict[str, float]:
        """The slope of `value` by every numerical parameter, under paths such as "orifice.width"."""
        if self._adjoint is None:
            raise LimitError(
                f"A critical heat flux of {self.value:g} W/m2 by {self.mechanism} has no slopes."
            )
        return sensitivities(self._adjoint)

    @cached_property
    def shares(self) -> dict[str, float]:
        """Each component's share of the limit, largest first. They sum to 1."""
        if self._adjoint is None:
            return {self.limited_by: 1.0} if self.limited_by else {}
        shares, components = self._adjoint.shares(), self._system.flat.components
        return {components[i].name: float(shares[i]) for i in np.argsort(-shares, kind="stable")}

    @cached_property
    def notes(self) -> list[str]:
        return [*self.state.notes, *self._missing_parts_note()]

    def to_dataframe(self) -> "DataFrame":
        """A row for each parameter: its value and unit, the slope, and the elasticity (% of CHF per %)."""
        import pandas

        rows = [
            (path, self.state[path], self.state.unit(path), slope)
            for path, slope in self.sensitivities.items()
        ]
        table = pandas.DataFrame(rows, columns=["parameter", "value", "unit", "slope"]).set_index("parameter")
        table["elasticity"] = table["slope"] * table["value"] / self.value
        return table.sort_values("elasticity", key=abs, ascending=False, kind="stable")

    def to_csv(self, path: str | PathLike[str]) -> None:
        from cryonet.files.export import write_csv

        write_csv(self.to_dataframe(), path)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_adjoint"}

    @cached_property
    def _adjoint(self) -> Adjoint | None:
        found = self._found
        if found.limit is None or found.is_fold or found.load == 0:
            return None
        return Adjoint(self._system, found.vector, at_flux(found.load), found.limit)

    def _missing_parts_note(self) -> list[str]:
        system, flat = self._system, self._system.flat
        offered = (
            flat.components[i].missing_parts(system.plan.site(i)) for i in overriding(system, "missing_parts")
        )
        parts = [part for parts in offered for part in parts]
        if not parts or not 0 < self.value < math.inf:
            return []
        plan = Plan(flat.inserting(parts), transient=False, resolution=system.plan.resolution)
        try:
            lowered = limit_flux(System(plan, is_steady=True, driven=system.driven)).load
        except LimitError:
            lowered = 0.0
        if lowered >= (1 - NOTEWORTHY) * self.value:
            return []
        kinds, places = listing(type(part).__name__ for _, part in parts), listing((t for t, _ in parts), 4)
        return [
            f"There is no {kinds} at {places}. "
            f"With it the CHF would be {1 - lowered / self.value:.0%} lower, {with_unit(lowered, 'W/m2')}."
        ]

    def _report(self) -> Report:
        title = f"Critical heat flux: {with_unit(self.value, 'W/m2')}"
        if self.limited_by is None:
            return Report(title, notes=["No margin runs out, however large the flux."])
        rows = [("limited by", f"{self.limited_by} ({self.mechanism})")]
        if leading := [
            f"{name} {share:.0%}" for name, share in list(self.shares.items())[:3] if share >= 0.005
        ]:
            rows.append(("shares", ", ".join(leading)))
        return Report(title, [*rows, ("energy", str(self.energy)), *scatter_rows(self.scatter)], self.notes)


def critical_heat_flux(network: Network, of: Names = None, *, resolution: float = 1.0) -> CriticalHeatFlux:
    """The steady flux, common to the heated components named by `of` (default: all), at the first limit.

    Other components keep their own loads, with signals at their final values.
    """
    flat = FlatNetwork.of(network)
    driven = heated_components(flat, of)
    plan = Plan(flat, transient=False, resolution=checked_resolution(resolution))
    system = System(plan, is_steady=True, driven=driven)
    result = CriticalHeatFlux(system, limit_flux(system))
    reviewed(result.state)
    return result
