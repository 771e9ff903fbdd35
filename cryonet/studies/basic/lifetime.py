"""How long a network survives a step in heat flux."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import SolverError
from cryonet.language.loads import preload
from cryonet.language.parameters import Load
from cryonet.language.signals import JUST_BEFORE_START, Signal, Step
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.network.site import Plan
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.solutions import EnergyBalance, Run
from cryonet.solvers.initial import initial_vector
from cryonet.solvers.transient import Integration, Trajectory
from cryonet.studies.basic.critical import (
    CriticalHeatFlux,
    limit_flux,
    require_limits,
    scatter_rows,
    stated_scatter,
)
from cryonet.studies.basic.simulate import finished, transient_system
from cryonet.studies.options import Names, checked_resolution, heated_components, integrator_options
from cryonet.studies.review import reviewed, warn

# In s after the last break: what has not reached a limit by then is taken never to.
HORIZON = 1e9
# Within this share of the CHF, the steady and the transient equations may disagree on which side a flux is.
AT_CHF = 1e-3


class Lifetime(Reported):
    """`value` in s, or `math.inf`, and the `history` up to then.

    `limited_by` names the component whose margin runs out, and `mechanism` how. `correlation` is Shiotsu's
    lifetime for the same step in He II, and `critical_heat_flux` that of the network, where it has one.
    """

    def __init__(
        self,
        heat_flux: float | Signal,
        critical: CriticalHeatFlux | None,
        follow: Callable[[], Run],
        is_safe: bool,
    ) -> None:
        self.heat_flux, self._follow = heat_flux, follow
        self.critical_heat_flux = None if critical is None else critical.value
        self.value, self.limited_by, self.mechanism, self.correlation = math.inf, None, None, None
        solution = critical.state if critical and is_safe else self.history
        self.notes, self._system = list(solution.notes), solution._system
        if isinstance(solution, Run):
            self.value, self.limited_by, self.mechanism = (
                solution.limit_time,
                solution.limited_by,
                solution.mechanism,
            )
        subject = self._system.flat.index[self.limited_by] if self.limited_by else self._system.driven[0]
        if coolant := self._system.plan.coolants[subject]:
            self.notes += coolant.lifetime_notes(self.value)
            if isinstance(step := heat_flux.value if isinstance(heat_flux, Step) else heat_flux, float):
                self.correlation = coolant.lifetime_correlation(step)

    def __float__(self) -> float:
        return self.value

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
        load = (
            repr(self.heat_flux) if isinstance(self.heat_flux, Signal) else with_unit(self.heat_flux, "W/m2")
        )
        rows = []
        if self.limited_by:
            rows += [("limited by", f"{self.limited_by} ({self.mechanism})"), ("energy", str(self.energy))]
        if self.critical_heat_flux is not None:
            rows.append(("critical heat flux", with_unit(self.critical_heat_flux, "W/m2")))
        if self.correlation is not None:
            rows.append(("Shiotsu's correlation", f"{with_unit(self.correlation, 's')}, for an endless duct"))
        return Report(
            f"Lifetime at {load}: {with_unit(self.value, 's')}", rows + scatter_rows(self.scatter), self.notes
        )


def lifetime(
    network: Network,
    heat_flux: float | Signal,
    of: Names = None,
    *,
    resolution: float = 1.0,
    rtol: float = 1e-5,
    method: str = "BDF",
) -> Lifetime:
    """The time from a step in flux on the heated components named by `of` (default: all) to the first limit.

    It starts from the steady state with those components off; the others keep their own loads. `heat_flux`
    may also be a signal, such as `Exponential`, whose `initial` flux then takes the place of off.
    """
    flux = Load("W/m^2", minimum=0)
    flux.name = "heat_flux"
    heat_flux = flux.accept(heat_flux, "lifetime")
    options, flat = integrator_options(rtol, method), FlatNetwork.of(network)
    driven = heated_components(flat, of)
    flat = flat.replacing({i: flat.components[i].replace(heat_flux=heat_flux) for i in driven})
    critical, loads_are_constant = _critical(flat, driven, checked_resolution(resolution))
    is_steady_step = critical is not None and loads_are_constant
    is_safe = critical is not None and is_steady_step and heat_flux <= critical.value
    if critical and is_safe:
        reviewed(critical.state, quiet=True)
    result = Lifetime(heat_flux, critical, partial(_follow, flat, driven, resolution, options), is_safe)
    if critical and is_steady_step and math.isinf(result.value) and heat_flux > (1 + AT_CHF) * critical.value:
        raise SolverError(
            f"The flux is above the CHF, {with_unit(critical.value, 'W/m2')} ({critical.mechanism} at "
            f"{critical.limited_by!r}), but the transient reaches no limit."
        )
    warn(critical.state.notes if critical and is_safe else result.history.notes)
    return result


def _critical(
    flat: FlatNetwork, driven: list[int], resolution: float
) -> tuple[CriticalHeatFlux | None, bool]:
    """The CHF, if the network has one, and whether its loads are all constant."""
    system = System(Plan(flat, transient=False, resolution=resolution), is_steady=True, driven=driven)
    require_limits(system)
    signals = [signal for signal, _ in system.known.signals]
    others = (value for i, c in enumerate(flat.components) if i not in driven for value in vars(c).values())
    if not system.anchored[0].all() or (signals and any(isinstance(value, Signal) for value in others)):
        return None, not signals
    return CriticalHeatFlux(system, limit_flux(system)), not signals


def _follow(flat: FlatNetwork, driven: list[int], resolution: float, options: dict[str, Any]) -> Run:
    system = transient_system(flat, resolution, driven)
    before = Conditions(JUST_BEFORE_START, common_load=preload(vars(flat.components[driven[0]])["heat_flux"]))
    vector = initial_vector(system, before, driven, starts=False)
    horizon = max([0.0, *system.known.break_times()]) + HORIZON
    trajectory = Integration(system, vector, stop_at_limit=True, **options).run(horizon)
    if trajectory.crossing is None:
        trajectory = Integration(system, vector, stop_at_limit=True, **options).run(
            _settling_time(trajectory)
        )
    return reviewed(finished(trajectory), quiet=True)


def _settling_time(trajectory: Trajectory) -> float:
    distance = np.abs(np.array(trajectory.snapshots) - trajectory.snapshots[-1])
    noise = (
        1e-5
        * trajectory.system.hints.scale[
            np.concatenate([trajectory.system.states, trajectory.system.unknowns])
        ]
    )
    moving = np.flatnonzero((distance > 1e-3 * distance.max(axis=0, initial=0) + noise).any(axis=1))
    return trajectory.times[moving[-1] + 1] if moving.size else 1.0
