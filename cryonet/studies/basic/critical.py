"""The steady load at which the first margin runs out: a heat flux, or any other."""

import math
from functools import cached_property, partial
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from cryonet.compiler.known import Conditions, DrivenParameters
from cryonet.compiler.system import System
from cryonet.errors import CryonetError, LimitError, ModelError, SolverError
from cryonet.language.parameters import DEFAULT_LOAD
from cryonet.network.flat import FlatNetwork, listing
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.progress import shows_progress
from cryonet.reports import Report, ScalarResult, with_unit
from cryonet.results.sensitivity import Sensitivities
from cryonet.results.solutions import State
from cryonet.solvers.continuation.adjoint import Adjoint
from cryonet.solvers.continuation.equilibrium import require_a_bath
from cryonet.solvers.continuation.limit_load import LimitLoad
from cryonet.solvers.continuation.switched_limit import find_switched_limit
from cryonet.studies.basic.blocked_flow import refuse_blocked_flow
from cryonet.studies.basic.driven_load import DrivenLoad, Paths
from cryonet.studies.basic.runs import Met, with_checked_mesh
from cryonet.studies.options import Names, checked_flag, checked_resolution, heated_components
from cryonet.studies.review import check_physical, limit_records, reviewed

if TYPE_CHECKING:
    from pandas import DataFrame

FIRST_TRIAL = 3e3  # W/m^2
# A report mentions missing parts if they would lower the limit by more than this.
NOTEWORTHY = 0.05
# The network is built again for the load that was found, until that changes by less than this share.
SETTLED, MOST_BUILDS = 1e-3, 8


def at_load(load: float) -> Conditions:
    return Conditions(common_load=load)


def require_limits(system: System) -> None:
    for i in system.known.gains.get(DEFAULT_LOAD, ()):
        if reason := system.flat.components[i].limit_record(system.plan.site(i)).missing_limit:
            raise ModelError(
                f"{system.flat.components[i]} has no limit to look for: {reason}. "
                "steady() and simulate() give its temperatures."
            )


def limit_load(system: System, first_trial: float = FIRST_TRIAL) -> LimitLoad:
    """The value of the driven load at which the first margin runs out."""
    require_limits(system)
    require_a_bath(system)
    refuse_blocked_flow(system, at_load(0.0))
    found = find_switched_limit(system, at_load, first_trial)
    if found.load < 0 and found.limit:
        load = listing("flux" if name == DEFAULT_LOAD else name for name in system.known.gains)
        raise LimitError(
            f"{system.flat.components[found.limit.component]} is past its limit ({found.limit.mechanism}) "
            f"with no {load} on {system.flat.names(system.driven)}: "
            "the other loads or the baths take it there."
        )
    return found


def stated_scatter(system: System) -> dict[str, float]:
    return {name: scatter for record in limit_records(system) for name, scatter in record.scatter.items()}


def scatter_rows(scatter: dict[str, float]) -> list[tuple[str, str]]:
    if not scatter:
        return []
    return [("stated scatter", "; ".join(f"{share:.0%} for {name}" for name, share in scatter.items()))]


NO_MARGIN_RUNS_OUT = "No margin runs out, however large the load."
NO_MARGINS = (
    "No part of the network has a limit to search for. That does not make every load safe: a lead may still "
    "run away. size() finds the load for a given temperature."
)


class CriticalLoad(ScalarResult):
    """The `value` of a load, in its `unit`, at which the first margin runs out, and the `state` there.

    For a load with a profile, it is the value at the peak. `power`, in W, is what all loads then supply.
    `limited_by` names the component whose margin runs out, and `mechanism` how. If none ever does, they are
    None and `value` is infinite.
    """

    _noun = "critical load"

    def __init__(
        self, system: System, found: LimitLoad, paths: tuple[str, ...] = (), unit: str = "W/m^2"
    ) -> None:
        self._system, self._found, self._paths = system, found, paths
        self.value, self.unit = float(found.load), unit
        self.limited_by = found.limit and system.flat.components[found.limit.component].name
        self.mechanism = found.limit and found.limit.mechanism
        conditions = Conditions(common_load=found.load if found.limit else 0.0, discretes=found.discretes)
        self.state = State(system, found.vector, conditions)
        self.energy = self.state.energy
        self.power = self.energy.supplied if found.limit else math.inf

    @cached_property
    def scatter(self) -> dict[str, float]:
        """The relative scatter in flux that the sources state for the correlations in this network."""
        return stated_scatter(self._system)

    @cached_property
    def sensitivities(self) -> dict[str, float]:
        """The derivative of `value` by every numerical parameter, under paths such as "orifice.width"."""
        if self._adjoint is None or self._found.limit is None:
            raise LimitError(
                f"A {self._noun} of {self._shown(self.value)} by {self.mechanism} has no sensitivities."
            )
        return Sensitivities(self._adjoint, varied=self._paths).of_limit(self._found.limit.place)

    @cached_property
    def shares(self) -> dict[str, float]:
        """Each component's share of the limit, largest first. They sum to 1."""
        if self._adjoint is None or self._found.limit is None:
            return {self.limited_by: 1.0} if self.limited_by else {}
        shares, components = self._adjoint.shares(self._found.limit), self._system.flat.components
        return {components[i].name: float(shares[i]) for i in np.argsort(-shares, kind="stable")}

    @property
    def bottleneck(self) -> str | None:
        """The component with the largest share of the limit."""
        return next(iter(self.shares), None)

    @cached_property
    def notes(self) -> list[str]:
        return [*self.state.notes, *self._missing_parts_note()]

    def to_dataframe(self) -> "DataFrame":
        """A row for each parameter: its value and unit, the slope, and the elasticity (% of limit per %)."""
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
        if found.limit is None or found.is_jump or found.load == 0:
            return None
        return Adjoint(self._system, found.vector, self.state._conditions)

    def _missing_parts_note(self) -> list[str]:
        system, flat = self._system, self._system.flat
        parts = [part for record in limit_records(system) for part in record.missing_parts]
        if not parts or not 0 < self.value < math.inf:
            return []
        resolution, met = system.plan.resolution, system.plan.met
        plan = Plan(flat.inserting(parts), transient=False, resolution=resolution, met=met)
        try:
            complete = System(plan, is_steady=True, driven=system.driven, load=system.load)
            lowered = limit_load(complete, self._found.load).load
        except LimitError:
            lowered = 0.0
        if lowered >= (1 - NOTEWORTHY) * self.value:
            return []
        kinds, places = listing(type(part).__name__ for _, part in parts), listing((t for t, _ in parts), 4)
        return [
            f"There is no {kinds} at {places}. "
            f"With it the {self._noun} would be {1 - lowered / self.value:.0%} lower, {self._shown(lowered)}."
        ]

    def _shown(self, value: float) -> str:
        return with_unit(value, self.unit.replace("^", "")) if self.unit else f"{value:.4g}"

    def _title(self) -> str:
        return f"Critical {'' if self.unit else 'factor on '}{listing(self._paths, 3)}"

    def _report(self) -> Report:
        title = f"{self._title()}: {self._shown(self.value)}"
        if self.limited_by is None:
            return Report(
                title, notes=[NO_MARGIN_RUNS_OUT if self._system.margins.owners.size else NO_MARGINS]
            )
        rows = [("limited by", f"{self.limited_by} ({self.mechanism})")]
        if leading := [
            f"{name} {share:.0%}" for name, share in list(self.shares.items())[:3] if share >= 0.005
        ]:
            rows.append(("shares", ", ".join(leading)))
        return Report(title, [*rows, ("energy", str(self.energy)), *scatter_rows(self.scatter)], self.notes)


class CriticalHeatFlux(CriticalLoad):
    """The `CriticalLoad` of the default load: `value` is a heat flux in W/m^2."""

    _noun = "CHF"

    def _title(self) -> str:
        return "Critical heat flux"


def solved_limit(
    flat: FlatNetwork,
    driven: list[int] | dict[int, float],
    load: DrivenParameters,
    resolution: float,
    first_trial: float,
    met: Met,
    built: System | None = None,
) -> tuple[System, LimitLoad]:
    """The limit, on a mesh that is fit for the state there. `built` saves building the first system."""
    limits: list[LimitLoad] = []

    def attempt(met: Met) -> State:
        system = built
        if system is None or limits:
            plan = Plan(flat, transient=False, resolution=resolution, met=dict(met))
            system = System(plan, is_steady=True, driven=driven, load=load)
        limits.append(limit_load(system, first_trial))
        return State(system, limits[-1].vector, at_load(limits[-1].load))

    system = with_checked_mesh(attempt, met)._system
    check_physical(system, limits[-1].vector)
    return system, limits[-1]


@shows_progress("Critical heat flux")
def critical_heat_flux(network: Network, of: Names = None, *, resolution: float = 1.0) -> CriticalHeatFlux:
    """The steady flux, common to the heated components named by `of` (default: all), at the first limit.

    Other components keep their own loads, with signals at their final values.
    """
    flat, resolution = FlatNetwork.of(network), checked_resolution(resolution)
    driven = heated_components(flat, of)
    result = CriticalHeatFlux(*solved_limit(flat, driven, DEFAULT_LOAD, resolution, FIRST_TRIAL, {}))
    reviewed(result.state)
    return result


@shows_progress("Critical load")
def critical_load(
    network: Network, load: Paths, *, proportional: bool = False, resolution: float = 1.0
) -> CriticalLoad:
    """The steady value of a load, such as "duct.heat_load", at which the first margin runs out.

    The load rises from zero and keeps its profile. Several paths, or a bare name such as "heat_load", give
    one common value to several components. Other loads stay as they are, with signals at their final values.

    With `proportional`, the value is the factor on the loads as they are given, so a map of losses keeps its
    shape, and the loads may differ in their units.
    """
    driven = DrivenLoad(network, load, checked_flag(proportional, "proportional"))
    result = first_limit(driven, checked_resolution(resolution))
    reviewed(result.state)
    return result


def first_limit(driven: DrivenLoad, resolution: float) -> CriticalLoad:
    """The critical value of a load, before its warnings are given."""
    solve = partial(solved_limit, driven=driven.gains, load=driven.parameters, resolution=resolution, met={})
    built_for = driven.first_trial
    system, found = solve(driven.flat_at(built_for), first_trial=built_for)
    # Components build their meshes and tables for the load that they are given.
    for _ in range(MOST_BUILDS):
        value = found.load
        if not 0 < value < math.inf or abs(value / built_for - 1) <= SETTLED:
            break
        try:
            flat = driven.flat_at(built_for := value)
            Plan(flat, transient=False, resolution=resolution)
        except CryonetError:  # A component may refuse to be built for the very load that is its limit.
            break
        system, found = solve(flat, first_trial=found.load)
    else:
        raise SolverError(f"The critical {listing(driven.paths)} does not settle; the last was {value:g}.")
    return CriticalLoad(system, found, driven.paths, driven.unit)
