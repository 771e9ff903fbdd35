"""A transient that its user steps and probes."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cryonet.errors import LimitError, ParameterError
from cryonet.language.units import magnitude_in, to_float, to_positive
from cryonet.reports import with_unit
from cryonet.twofluid.blocks import Array
from cryonet.twofluid.case import Case
from cryonet.twofluid.field import Field
from cryonet.twofluid.problem import Problem, State, check_arguments
from cryonet.twofluid.progress import solving
from cryonet.twofluid.results import EnergyBalance
from cryonet.twofluid.stepping import Stepper
from cryonet.twofluid.studies import checked_flux


class Transient:
    """Helium that starts at rest, at the bath's temperature or at `initial_temperature(x, y)`.

    That function takes arrays of coordinates; with it the case is not mirrored. A graded grid is made fine
    enough for `peak_flux`. `tolerance` bounds a step's departure from a straight line, as a share of the most
    heat that the helium has held.
    """

    def __init__(
        self,
        case: Case,
        model: str = "two-fluid",
        *,
        initial_temperature: Callable[[Array, Array], Any] | None = None,
        peak_flux: float | None = None,
        tolerance: float = 3e-3,
    ) -> None:
        check_arguments(case, model)
        tolerance = to_positive(tolerance, "", "tolerance")
        if not 1e-7 <= tolerance <= 0.1:
            raise ParameterError(f"tolerance must be from 1e-07 to 0.1, but is {tolerance:g}.")
        if initial_temperature is not None:
            case = replace(case, mirror=False)
        self._problem = Problem(case, model, 0.0 if peak_flux is None else checked_flux(peak_flux))
        start = self._problem.at_rest()
        if initial_temperature is not None:
            start = self._initial_state(case, initial_temperature)
        self._stepper = Stepper(self._problem, start, tolerance)
        self._field: Field | None = None

    def _initial_state(self, case: Case, function: Callable[[Array, Array], Any]) -> State:
        if not callable(function):
            raise ParameterError(f"initial_temperature must be a function of x and y, not {function!r}.")
        problem, helium = self._problem, case.helium
        grid, tables = problem.mesh.grid, problem.tables
        centres = np.meshgrid(*((edges[:-1] + edges[1:]) / 2 for edges in (grid.x, grid.y)), indexing="ij")
        given = magnitude_in(function(*(c[grid.helium] for c in centres)), "K", "initial_temperature")
        try:
            T = np.broadcast_to(np.asarray(given, float), problem.mesh.cells)
        except (TypeError, ValueError) as error:
            raise ParameterError("initial_temperature must return one temperature for each point.") from error
        if not ((helium.T_min <= T) & (helium.T_limit > T)).all():
            raise ParameterError(
                f"initial_temperature must be from {helium.T_min} K to below {helium.T_limit:.6g} K."
            )
        heat = np.interp(T - case.T_bath, tables.rise, tables.heat)
        return problem.at_rest()._replace(heat=heat, potential=tables.potential_at(heat))

    @property
    def time(self) -> float:
        """Seconds since the start."""
        return self._stepper.now.time

    @property
    def field(self) -> Field:
        if self._field is None:
            self._field = self._problem.field(self._stepper.now.state)
        return self._field

    @property
    def energy(self) -> EnergyBalance:
        """The balance since the start, in J."""
        return self._stepper.energy()

    def advance(
        self,
        duration: float,
        heat_flux: float = 0.0,
        *,
        max_step: float | None = None,
        progress: bool | None = None,
    ) -> Field:
        """Go on for `duration` under `heat_flux`. Raises `LimitError` if the heater reaches its limit."""
        duration = to_positive(duration, "s", "duration")
        flux = checked_flux(heat_flux) if to_float(heat_flux, "W/m^2", "heat_flux") else 0.0
        if flux:
            self._problem.check_heated_layer(flux, "Give the Transient a peak_flux, or lower the cell_size.")
        longest = math.inf if max_step is None else to_positive(max_step, "s", "max_step")
        stepper, end = self._stepper, self.time + duration
        self._field = None
        with solving("Transient", progress) as tick:
            while (left := end - self.time) > 1e-9 * duration:
                stepper.step(flux, longest, left)
                tick(1 - left / duration, with_unit(self.time, "s"))
                if flux and stepper.margin <= 0:
                    raise LimitError(
                        f"The helium on the heater has reached its limit by t = {self.time:.4g} s."
                    )
        return self.field
