"""The choice of a stepper, and our own: the BDF method on the DAE."""

import inspect
from typing import Any, Protocol

import numpy as np
from scipy.integrate import BDF, OdeSolver, Radau

from cryonet.compiler.backend import may_compile, must_compile
from cryonet.compiler.system import System
from cryonet.errors import ParameterError
from cryonet.native.procedures import procedure
from cryonet.native.structs import Procedure
from cryonet.solvers.integration.dae import Dae
from cryonet.solvers.integration.loops import bdf

Method = str | type[OdeSolver]
METHOD_NAMES = ("BDF", "DAE", "Radau")
# A network is small below so many states and unknowns, and so many breaks of its signals.
SMALL_SIZE, FEW_BREAKS = 100, 20


def checked_method(method: Any) -> Method:
    if (isinstance(method, str) and method in METHOD_NAMES) or (
        inspect.isclass(method) and issubclass(method, OdeSolver)
    ):
        return method
    raise ParameterError(
        f"method must be 'BDF', 'DAE', 'Radau' or one of scipy.integrate's solver classes, not {method!r}."
    )


def choose_solver(
    system: System, method: Method, is_one_of_many: bool
) -> tuple[type[OdeSolver] | None, bool]:
    """scipy's class, or None for our own method; and whether the equations are compiled.

    The choice reads no clock and nothing of earlier runs, so a run gives the same numbers every time.
    """
    is_compiled = must_compile() or (may_compile() and (is_one_of_many or not _is_small_and_thermal(system)))
    if method == "DAE":
        return None, may_compile()
    if isinstance(method, str):
        return Radau if method == "Radau" else None if is_compiled else BDF, is_compiled
    return method, is_compiled


def _is_small_and_thermal(system: System) -> bool:
    """Such a run is over in less time than it takes to load numba."""
    if system.states.size + system.unknowns.size >= SMALL_SIZE or system.events.owners.size:
        return False
    is_thermal = np.isin(system.states, system.layout.primary[system.hints.has_role("temperature")])
    is_still = not (system.hints.has_role("carrier").any() or system.plan.followed)
    return bool(is_thermal.all() and is_still and len(system.known.break_times()) < FEW_BREAKS)


class Stepper(Protocol):
    data: bdf.Stepper
    step: Procedure
    interpolate: Procedure

    def restart(self, first_step: float) -> None:
        """Begin anew from the DAE's x, for which f has been evaluated."""


class BdfStepper:
    def __init__(self, dae: Dae) -> None:
        has_waves = any(component.component_record.has_waves for component in dae.system.flat.components)
        self._state = state = bdf.Bdf(
            dae=dae.data,
            correct=dae.correct,
            # Orders 3 and 4 make an undamped wave grow, however short the steps are.
            highest_order=bdf.A_STABLE_ORDER if has_waves else bdf.MAX_ORDER,
            differences=np.zeros(bdf.ROWS * dae.x.size),
            predicted=np.zeros(dae.x.size),
            **{name: np.zeros(bdf.ROWS) for name in ("spans", "new_spans", "stretch")},
        )
        self.data: bdf.Stepper = state
        self.step = procedure(bdf.step, state, dae.is_compiled)
        self.interpolate = procedure(bdf.interpolate, state, dae.is_compiled)
        self._restart = procedure(bdf.restart, state, dae.is_compiled)

    def restart(self, first_step: float) -> None:
        self._state.next_length = first_step
        self._restart()
