"""The steady state, the critical heat flux and the lifetime of a 2-D case."""

import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from cryonet.errors import LimitError, ParameterError, warn
from cryonet.language.units import to_positive
from cryonet.media.superfluid import SHORTEST_LIFETIME
from cryonet.reports import with_unit
from cryonet.twofluid.averaging import Settled
from cryonet.twofluid.case import Case
from cryonet.twofluid.problem import Problem, State
from cryonet.twofluid.progress import Tick, diverged, solving
from cryonet.twofluid.results import CriticalHeatFlux, EnergyBalance, Lifetime, Steady
from cryonet.twofluid.settling import settle, settle_counterflow
from cryonet.twofluid.stepping import Stepper

#: A flux this close to the CHF is taken to be the CHF, which is known no better.
_AT_LIMIT = 1e-3
#: Up to this multiple of the Gorter-Mellink CHF, a lifetime study soon looks for a steady state.
_MAY_BE_STEADY = 1.15
_MOST_TIME_STEPS = 20_000
_TIME_TOLERANCE = 3e-3
#: Cells twice as large double a first-order error, so the change bounds an error of that order or higher.
_COARSENING = 2.0
FLUX_RANGE = (1e-6, 1e7)  # W/m2

R = TypeVar("R", Steady, CriticalHeatFlux, Lifetime)


def checked_flux(heat_flux: Any) -> float:
    flux = to_positive(heat_flux, "W/m^2", "heat_flux")
    if not FLUX_RANGE[0] <= flux <= FLUX_RANGE[1]:
        raise ParameterError(
            "heat_flux must be from {:g} to {:g} W/m2, but is {:g}.".format(*FLUX_RANGE, flux)
        )
    return flux


def _common(problem: Problem, settled: Settled, model: str) -> dict[str, Any]:
    power = settled.heat_flux * problem.heat.heated_area * problem.depth
    return {
        "heat_flux": settled.heat_flux,
        "model": model,
        "field": problem.field(settled.state),
        "energy": EnergyBalance(power, power * settled.outflow),
        "cells": problem.mesh.cells,
    }


def _reviewed(case: Case, result: R) -> R:
    notes = []
    if any(abs(heater.x1 - heater.x0) > abs(heater.y1 - heater.y0) for heater in case.geometry.heaters):
        notes.append(
            "For a heater in a side wall, the 2-D model takes more heat than was measured: 55 % more where "
            "the duct is twice as wide as the heater is long, and 72 % more for a wire. Its equations lack "
            "Shiotsu's empirical factor of 0.58 for spreading, which HeatedDuct and HeatedWire have."
        )
    if isinstance(result, Lifetime) and result.value < SHORTEST_LIFETIME:
        notes.append(
            f"Under about {with_unit(SHORTEST_LIFETIME, 's')} the vortex tangle has no time to form, and the "
            "Gorter-Mellink friction of both models does not hold."
        )
    warn(notes)
    return replace(result, notes=tuple(notes))


def _lengths(settled: Settled) -> dict[str, Any]:
    return {
        "equivalent_length": settled.mean_length,
        "peak_equivalent_length": settled.peak_length,
        "fluctuation": settled.fluctuation,
    }


def steady(
    case: Case,
    heat_flux: float,
    model: str = "two-fluid",
    *,
    cap: bool = False,
    check_grid: bool = False,
    progress: bool | None = None,
) -> Steady:
    """The steady state under `heat_flux` in W/m2.

    A flux above the CHF raises `LimitError`, or with `cap` is lowered to the CHF. `check_grid` solves again
    on cells twice as large, for the result's `grid_error`. `progress` shows a bar at once (True), never
    (False) or after two seconds (None).
    """
    flux = checked_flux(heat_flux)
    problem = Problem(case, model)
    with solving("Steady state", progress) as tick:
        settled = settle(problem, flux, tick)
        if settled.heat_flux < flux * (1 - _AT_LIMIT) and not cap:
            raise LimitError(
                f"There is no steady state at {with_unit(flux, 'W/m2')}: the critical heat flux is "
                f"{with_unit(settled.heat_flux, 'W/m2')}."
            )
        error = None
        if check_grid:
            coarse = settle(Problem(case, model, coarsening=_COARSENING), flux, tick, jets=False)
            error = abs(coarse.mean_length / settled.mean_length - 1)
    tables, hottest = problem.tables, case.helium.T_limit
    if settled.heat_flux == flux:
        hottest = tables.T_bath + float(
            np.interp(settled.peak_length * flux**3, tables.potential, tables.rise)
        )
    result = Steady(value=hottest, grid_error=error, **_common(problem, settled, model), **_lengths(settled))
    return _reviewed(case, result)


def critical_heat_flux(
    case: Case, model: str = "two-fluid", *, check_grid: bool = False, progress: bool | None = None
) -> CriticalHeatFlux:
    """The steady flux at which the helium on the heater reaches the lambda point, or boils if that is sooner.

    >>> from cryonet.twofluid import konishi_duct
    >>> round(critical_heat_flux(konishi_duct(opening=0.5), "gorter-mellink").value, -3)
    29000.0
    """
    problem = Problem(case, model)
    with solving("Critical heat flux", progress) as tick:
        settled = settle(problem, math.inf, tick)
        error = None
        if check_grid:
            coarse = settle(Problem(case, model, coarsening=_COARSENING), math.inf, tick, jets=False)
            error = abs(coarse.heat_flux / settled.heat_flux - 1)
    result = CriticalHeatFlux(
        value=settled.heat_flux, grid_error=error, **_common(problem, settled, model), **_lengths(settled)
    )
    return _reviewed(case, result)


def lifetime(
    case: Case,
    heat_flux: float,
    model: str = "two-fluid",
    *,
    check_grid: bool = False,
    progress: bool | None = None,
) -> Lifetime:
    """How long helium at rest at bath temperature bears a step to `heat_flux` before reaching its limit."""
    flux = checked_flux(heat_flux)
    problem = Problem(case, model, flux)
    problem.check_heated_layer(flux, "Lower the cell_size, or leave it out.")
    with solving("Lifetime", progress) as tick:
        result = _lifetime(problem, flux, model, _TIME_TOLERANCE / case.resolution, tick)
        if not check_grid:
            return _reviewed(case, result)
        tolerance = _TIME_TOLERANCE * _COARSENING / case.resolution
        coarse = _lifetime(Problem(case, model, flux, _COARSENING), flux, model, tolerance, tick)
    error = 0.0 if coarse.value == result.value else abs(coarse.value / result.value - 1)
    return _reviewed(case, replace(result, grid_error=error))


def _lifetime(problem: Problem, flux: float, model: str, tolerance: float, tick: Tick) -> Lifetime:
    mesh, full = problem.mesh, problem.tables.heat_limit
    time_to_fill = full * mesh.cell_volume.sum() / (flux * problem.heat.heated_area)
    near_chf = flux < _MAY_BE_STEADY * settle_counterflow(problem, math.inf, tick, tolerance=0.01).heat_flux
    # The step's second sound can overshoot to the limit though a steady state exists, so follow it first.
    crossing = (np.ptp(mesh.grid.x) + np.ptp(mesh.grid.y)) / problem.tables.second_sound
    time_to_look = 0.0 if problem.momentum is None else 4 * crossing
    if not near_chf:
        time_to_look = max(time_to_look, 10 * time_to_fill)
    settled = None

    stepper = Stepper(problem, problem.at_rest(), tolerance, full * mesh.cell_volume[mesh.heated_cells].sum())
    margin, longest = full, math.inf
    while stepper.steps < _MOST_TIME_STEPS and stepper.now.time < 1e4 * max(time_to_fill, crossing):
        if settled is None and stepper.now.time >= time_to_look:
            settled = settle(problem, flux, tick, jets=False)
        # A restless flow may stay under the limit a little above the CHF of its mean.
        excess = 10 * _AT_LIMIT if stepper.now.time > 100 * time_to_fill else _AT_LIMIT
        if settled is not None and settled.heat_flux >= flux * (1 - excess):
            return Lifetime(value=math.inf, steps=stepper.steps, **_common(problem, settled, model))

        stepper.step(flux, longest)
        now, before = stepper.now, stepper.before
        last_margin, margin, dt = margin, stepper.margin, now.time - before.time
        tick(1 - margin / full, with_unit(now.time, "s"))
        if margin <= 0:
            share = last_margin / (last_margin - margin)
            state = State(
                *(old + share * (new - old) for old, new in zip(before.state, now.state, strict=True))
            )
            return Lifetime(
                value=before.time + share * dt,
                heat_flux=flux,
                model=model,
                field=problem.field(state),
                energy=stepper.energy(share),
                cells=problem.mesh.cells,
                steps=stepper.steps,
            )
        # The last millikelvins go quickly, so the steps shorten as the end comes into sight.
        remaining = margin * dt / (last_margin - margin) if margin < last_margin else math.inf
        longest = max(4 * remaining, 0.05 * now.time) * math.sqrt(tolerance)
    raise diverged(f"the heater neither settles nor reaches its limit in {stepper.now.time:.3g} s")
