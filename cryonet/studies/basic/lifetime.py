"""How long a network survives a step in heat flux, or its own loads."""

import math
from collections.abc import Callable
from functools import cached_property, partial

from cryonet.compiler.system import System
from cryonet.errors import ModelError, ParameterError, SolverError, warn
from cryonet.language.loads import Varying
from cryonet.language.parameters import DEFAULT_LOAD, Load
from cryonet.language.signals import Signal, Step
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.progress import shows_progress
from cryonet.reports import Report, ScalarResult, with_unit
from cryonet.results.energy import EnergyBalance
from cryonet.results.solutions import Run, State
from cryonet.studies.basic.critical import (
    FIRST_TRIAL,
    CriticalHeatFlux,
    require_limits,
    scatter_rows,
    solved_limit,
    stated_scatter,
)
from cryonet.studies.basic.long_tables import with_tables_thinned
from cryonet.studies.basic.survival import cannot_overshoot, run_to_limit
from cryonet.studies.options import (
    Names,
    checked_flag,
    checked_resolution,
    heated_components,
    integrator_options,
    with_start_temperature,
)
from cryonet.studies.review import reviewed

# Within this share of the CHF, the steady and the transient equations may disagree on which side a flux is.
AT_CHF = 1e-3


class Lifetime(ScalarResult):
    """`value` in s, or `math.inf`, and the `history` up to then.

    `limited_by` names the component whose margin runs out, and `mechanism` how. `correlation` is Shiotsu's
    lifetime for the same step in He II, and `critical_heat_flux` that of the network, where it has one.
    """

    unit = "s"

    def __init__(
        self,
        heat_flux: float | Signal | None,
        critical_heat_flux: float | None,
        follow: Callable[[], Run],
        safe_state: State | None = None,
    ) -> None:
        """With a `safe_state` the lifetime is infinite, and the run is made only if it is read."""
        self.heat_flux, self.critical_heat_flux, self._follow = heat_flux, critical_heat_flux, follow
        self.value, self.limited_by, self.mechanism, self.correlation = math.inf, None, None, None
        solution = self.history if safe_state is None else safe_state
        self.notes, self._system = list(solution.notes), solution._system
        if isinstance(solution, Run):
            self.value, self.limited_by = solution.limit_time, solution.limited_by
            self.mechanism = solution.mechanism
        subjects = [self._system.flat.index[self.limited_by]] if self.limited_by else [*self._system.driven]
        if subjects and (coolant := self._system.plan.coolants[subjects[0]]):
            self.notes += coolant.lifetime_notes(self.value)
            if isinstance(step := heat_flux.value if isinstance(heat_flux, Step) else heat_flux, float):
                self.correlation = coolant.lifetime_correlation(step)

    @cached_property
    def history(self) -> Run:
        """The run up to the limit or, if there is none, until it has settled."""
        return self._follow()

    @property
    def energy(self) -> EnergyBalance:
        return self.history.energy

    @cached_property
    def scatter(self) -> dict[str, float]:
        """The relative scatter in flux that the sources state for the correlations in this network."""
        return stated_scatter(self._system)

    def _report(self) -> Report:
        if self.heat_flux is None:
            load = "under its own loads"
        elif isinstance(self.heat_flux, float):
            load = f"at {with_unit(self.heat_flux, 'W/m2')}"
        else:
            load = f"at {self.heat_flux!r}"
        rows = []
        if self.limited_by:
            rows += [("limited by", f"{self.limited_by} ({self.mechanism})"), ("energy", str(self.energy))]
        if self.critical_heat_flux is not None:
            rows.append(("critical heat flux", with_unit(self.critical_heat_flux, "W/m2")))
        if self.correlation is not None:
            rows.append(("Shiotsu's correlation", f"{with_unit(self.correlation, 's')}, for an endless duct"))
        title = f"Lifetime {load}: {with_unit(self.value, 's')}"
        return Report(title, rows + scatter_rows(self.scatter), self.notes)


@shows_progress("Lifetime")
def lifetime(
    network: Network,
    heat_flux: float | Signal | None = None,
    of: Names = None,
    *,
    T_start: float | None = None,
    resolution: float = 1.0,
    rtol: float = 1e-5,
    method: str = "BDF",
    every_row: bool = False,
) -> Lifetime:
    """The time from a step in flux on the heated components named by `of` (default: all) to the first limit.

    It starts from the steady state with those components off; the others keep their own loads. `heat_flux`
    may also be a signal, such as `Exponential`, whose `initial` flux then takes the place of off. Without
    `heat_flux`, it starts from rest as `simulate` does, and every component takes its own load. In either
    case, a part that has a `T_start` begins there. This `T_start`, in K, is for each part that has none.
    """
    options, resolution = integrator_options(rtol, method), checked_resolution(resolution)
    flat, driven, remarks = FlatNetwork.of(network), list[int](), list[str]()
    if heat_flux is not None:
        flux = Load("W/m^2", minimum=0)
        flux.name = DEFAULT_LOAD
        heat_flux, driven = flux.accept(heat_flux, "lifetime"), heated_components(flat, of)
        flat = flat.replacing({i: flat.components[i].replace(heat_flux=heat_flux) for i in driven})
    elif of is not None:
        raise ParameterError("of= chooses the components that take heat_flux, so give that too.")
    flat = with_start_temperature(flat, T_start)
    if not checked_flag(every_row, "every_row"):
        flat, remarks = with_tables_thinned(flat, 0.0, math.inf)
    critical = _critical(flat, driven, resolution) if driven else None
    step = heat_flux if critical and isinstance(heat_flux, float) else None
    safe_state = None
    if (
        critical
        and step is not None
        and step <= critical.value
        and cannot_overshoot(flat, resolution, driven)
    ):
        safe_state = reviewed(critical.state, quiet=True)
    follow = partial(run_to_limit, flat, driven, resolution, options)
    result = Lifetime(heat_flux, critical.value if critical else None, follow, safe_state)
    if not driven and not result._system.margins.owners.size:
        raise ModelError("No component has a limit to look for. simulate() gives the temperatures.")
    if critical and step is not None and math.isinf(result.value) and step > (1 + AT_CHF) * critical.value:
        raise SolverError(
            f"The flux is above the CHF, {with_unit(critical.value, 'W/m2')} ({critical.mechanism} at "
            f"{critical.limited_by!r}), but the transient reaches no limit."
        )
    warn(result.history.notes if safe_state is None else safe_state.notes)
    result.notes += remarks
    return result


def _critical(flat: FlatNetwork, driven: list[int], resolution: float) -> CriticalHeatFlux | None:
    """The CHF, if the network has one that does not depend on the time or on what has happened."""
    system = System(Plan(flat, transient=False, resolution=resolution), is_steady=True, driven=driven)
    require_limits(system)
    if not system.anchored.held.all() or system.events.owners.size:
        return None
    for i, component in enumerate(flat.components):
        others = (value for name, value in vars(component).items() if name != DEFAULT_LOAD or i not in driven)
        if any(_changes_with_time(value) for value in others):
            return None
    return CriticalHeatFlux(*solved_limit(flat, driven, DEFAULT_LOAD, resolution, FIRST_TRIAL, {}, system))


def _changes_with_time(value: object) -> bool:
    return (
        any(term.signal for term in value.terms) if isinstance(value, Varying) else isinstance(value, Signal)
    )
