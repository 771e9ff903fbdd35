"""Solutions: a steady `State` and a transient `Run`. Each is a value of its own, read by path."""

import math
import operator
from collections.abc import Iterator, Sequence
from functools import cached_property, partial, reduce
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import ParameterError, UnknownNameError
from cryonet.language.curve import Array
from cryonet.language.units import to_float
from cryonet.network.flat import FlatNetwork
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.budget import HeatBudget
from cryonet.results.energy import NEGLIGIBLE_ERROR, EnergyBalance, throughput
from cryonet.results.heat_paths import HeatPaths
from cryonet.results.history import History
from cryonet.results.outputs import split_reduction
from cryonet.results.readings import Readings
from cryonet.results.sensitivity import Sensitivities
from cryonet.solvers.continuation.adjoint import Adjoint
from cryonet.solvers.continuation.eigenvalues import rightmost_eigenvalue
from cryonet.solvers.integration.trajectory import Trajectory

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Solution(Reported):
    """What states and runs share. `margins` holds each component's lowest: 1 at rest, 0 at its limit."""

    energy: EnergyBalance
    notes: list[str]
    _flat: FlatNetwork
    _system: System
    _readings: Readings | History
    _margins: Array

    def __contains__(self, path: str) -> bool:
        try:
            self._readings[path]
        except UnknownNameError:
            return False
        return True

    def __iter__(self) -> Iterator[str]:
        return self._readings.paths()

    def __getitem__(self, path: str) -> Any:
        return self._readings[path]

    def keys(self) -> list[str]:
        """The paths of all variables, outputs and margins. Parameters and settings can be read too."""
        return list(self)

    def peak(self, path: str) -> Any:
        raise NotImplementedError

    def unit(self, path: str) -> str:
        return self._readings.with_unit(path)[1]

    @property
    def margins(self) -> dict[str, float]:
        lowest = self._system.margins.by_component(self._margins)
        order = [i for i in np.argsort(lowest, kind="stable") if lowest[i] < math.inf]
        return {self._system.flat.components[i].name: float(lowest[i]) for i in order}

    def to_dataframe(self, *paths: str) -> "DataFrame":
        raise NotImplementedError

    def to_csv(self, path: str | PathLike[str], *paths: str) -> None:
        """Write `to_dataframe(*paths)`, so that a spreadsheet takes no name for a formula."""
        from cryonet.files.export import write_csv

        write_csv(self.to_dataframe(*paths), path)

    def _margin_row(self) -> list[tuple[str, str]]:
        if not self._margins.size:
            return []
        limit = self._system.margins.smallest(self._margins)
        name = self._system.flat.components[limit.component].name
        return [("lowest margin", f"{self._margins[limit.place]:.3g} at {name} ({limit.mechanism})")]

    def _cells(self, paths: tuple[str, ...]) -> Iterator[tuple[str, Array, str]]:
        """Each scalar's label, history and unit. Arrays are left out unless they are asked for."""
        for path in paths or self:
            values, unit = self._readings.with_unit(path)
            if values.ndim == 1:
                yield path, values, unit
            elif paths:
                yield from (
                    (f"{path}{list(i)}", values[(slice(None), *i)], unit)
                    for i in np.ndindex(values.shape[1:])
                )


class State(Solution):
    """A steady state, or a run at the time `t`. `state["first.port_a.Q"]` is a float, or an array for a
    quantity with cells."""

    _readings: Readings

    def __init__(
        self,
        system: System,
        vector: Array,
        conditions: Conditions,
        t: float | None = None,
        were_true: NDArray[np.bool_] | None = None,
    ) -> None:
        self._system, self._readings = system, Readings(system, partial(list, [vector]), 1)
        self._flat, self._margins, self.notes = system.flat, system.margins(vector), []
        self.t, self._vector, self._conditions, self._were_true = t, vector, conditions, were_true
        powers = system.powers(vector)
        moved = (abs(system.assembly.matrix[: powers.size]) @ np.abs(vector)).max()
        stored = [] if t is None else [powers[0] - powers[1:].sum()]  # At one moment, it is what is left.
        self.energy = EnergyBalance.of(powers, np.array(stored), moved / 2, "W")

    def __getitem__(self, path: str) -> Any:
        value = self._readings[path][0]
        return value if value.ndim else float(value)

    def peak(self, path: str) -> Any:
        return self[path]

    @property
    def growth_rate(self) -> float:
        """In 1/s: the largest real part of the eigenvalues. Above zero, the state is unstable.

        They are those of the equations that `simulate` integrates, linearised here. What is conserved, such
        as the charge of a sealed loop, is left out. A network that stores nothing gives minus infinity.
        """
        return self._eigenvalue.real

    @cached_property
    def _eigenvalue(self) -> complex:
        return rightmost_eigenvalue(self._system, self._vector, self._conditions)

    def sensitivities(self, path: str) -> dict[str, Any]:
        """The derivative of one result of a steady state by every numerical parameter, from one linear solve.

        A result with cells gives arrays. "max duct.T" and "min duct.T" take its highest or lowest cell.
        """
        if self.t is not None:
            raise ParameterError(f"Only a steady state has sensitivities, and this is a run at {self.t:g} s.")
        reduction, path = split_reduction(str(path))
        values = np.asarray(self[path])
        found = Sensitivities(Adjoint(self._system, self._vector, self._conditions), [path])
        cells = found.outputs.selection(path)
        if reduction:
            cells = cells[[values.argmax() if reduction == "max" else values.argmin()]]
        is_scalar = reduction or not values.ndim
        columns = (float(c[0]) if is_scalar else c.reshape(values.shape) for c in found.of(cells).T)
        return dict(zip(found.paths, columns, strict=True))

    def heat_budget(self) -> HeatBudget:
        """A table of what enters each sink, and from where."""
        paths = HeatPaths(self._system, self._vector, has_storage=self.t is not None)
        return HeatBudget(paths.sinks, paths.entries())

    def to_dataframe(self, *paths: str) -> "DataFrame":
        """A row for each of the paths, or else for every scalar, with its value and unit."""
        import pandas

        rows = [(label, values[0], unit) for label, values, unit in self._cells(paths)]
        return pandas.DataFrame(rows, columns=["path", "value", "unit"]).set_index("path")

    def _temperature_row(self) -> list[tuple[str, str]]:
        """Over all nodes, and over what components report of their insides."""
        system = self._system
        slots = np.flatnonzero(system.hints.is_temperature)
        inside = self._readings.everywhere(("T", "T_wall"), "K", self._vector)
        owners = np.concatenate([system.layout.owner[slots], *(owners for owners, _ in inside)])
        T = np.concatenate([self._vector[slots], *(values for _, values in inside)])
        if not T.size:
            return []
        lowest, highest = f"{np.nanmin(T):.5g}", f"{np.nanmax(T):.5g}"
        if lowest == highest:
            return [("temperatures", f"{lowest} K everywhere")]
        # Of those that share the hottest node, the last is one that calls that temperature its own.
        hottest = system.flat.components[owners[np.flatnonzero(np.nanmax(T) == T)[-1]]]
        return [("temperatures", f"{lowest} to {highest} K, highest at {hottest.name}")]

    def _report(self) -> Report:
        title = "Steady state" if self.t is None else f"State at {with_unit(self.t, 's')}"
        rows = [*self._temperature_row(), *self._margin_row(), ("energy", str(self.energy))]
        return Report(title, rows, self.notes)


class Run(Solution):
    """A transient. `run["mass.port.T"]` is an array over `run.t`, with cells as further axes.

    If a margin reached zero at any moment, `limit_time`, `limited_by` and `mechanism` tell of the first.
    `events` lists what each `When` changed, and when, and `statistics` the work that it took. If the mesh
    changed on the way, all times are given on one mesh, which is as fine as each of them.
    """

    _readings: History

    def __init__(self, *legs: Trajectory) -> None:
        """From the trajectory on each of its meshes."""
        self._readings, self._legs, self.notes = History(legs), legs, []
        self._flat = legs[-1].system.flat
        self._times = np.array([snapshot.time for leg in legs for snapshot in leg.outputs])
        self.events = [event for leg in legs for event in leg.events]
        self.limit_time, self.limited_by, self.mechanism = math.inf, None, None
        for leg in reversed(legs):
            if leg.crossing:
                self.limit_time, limit = leg.crossing
                self.limited_by = leg.system.flat.components[limit.component].name
                self.mechanism = limit.mechanism
        self.energy = _balance_of(legs)
        self.statistics = reduce(operator.add, (leg.statistics for leg in legs))

    @property
    def _system(self) -> System:  # type: ignore[override]
        return self._readings.system

    @property
    def _margins(self) -> Array:  # type: ignore[override]
        return self._readings.lowest_margins

    @property
    def t(self) -> Array:
        """The output times, in s. Like every result it is a copy, which may be changed freely."""
        return self._times.copy()

    def peak(self, path: str) -> Any:
        """The highest value in each cell: at any step for a watched output, or else at the output times."""
        values = self._readings.watched(path)
        if values is None:
            values = self[path].max(axis=0)
        return values if values.ndim else float(values)

    def state_at(self, t: float | None = None) -> State:
        """The state at the output time nearest to `t`, or else at the last, on the mesh that it had then."""
        nearest, times = -1, self._times
        if t is not None:
            t = to_float(t, "s", "t")
            if not times[0] - 1e-9 * times[-1] <= t <= times[-1] * (1 + 1e-9):
                raise ParameterError(f"t must be from {times[0]:g} to {times[-1]:g} s, but got {t:g} s.")
            nearest = int(np.abs(times - t).argmin())
        leg, snapshot = [(leg, snapshot) for leg in self._legs for snapshot in leg.outputs][nearest]
        vector = leg.vector_of(snapshot)
        return State(leg.system, vector, snapshot.conditions, snapshot.time, snapshot.were_true)

    def to_dataframe(self, *paths: str) -> "DataFrame":
        """A column for each of the paths, or else for every scalar, indexed by time."""
        import pandas

        columns = {label: values for label, values, _ in self._cells(paths)}
        return pandas.DataFrame(columns, index=pandas.Index(self.t, name="t"))

    def plot(self, *paths: str, **options: Any) -> "Axes":
        """Draw histories; see `cryonet.plots.plot_history`."""
        from cryonet.plots import plot_history

        return plot_history(self, *paths, **options)

    def _report(self) -> Report:
        rows = self._margin_row()
        if self.limited_by:
            crossed = f"at {with_unit(self.limit_time, 's')} by {self.limited_by} ({self.mechanism})"
            rows = [("limit crossed", crossed)]
        if self.events:
            first = self.events[0]
            rows.append(
                (
                    "events",
                    f"{len(self.events)}, the first at {with_unit(first.time, 's')} by {first.component}",
                )
            )
        title = f"Run to {with_unit(self._legs[-1].last.time, 's')}, in {self.statistics.steps} steps"
        return Report(title, [*rows, ("energy", str(self.energy))], self.notes)


def _balance_of(legs: Sequence[Trajectory]) -> EnergyBalance:
    """It runs from the first state to the last, so what a change of mesh loses counts as an error."""
    first = legs[0].system.stored_energy(legs[0].vector_of(legs[0].first))
    last = legs[-1].system.stored_energy(legs[-1].vector_of(legs[-1].last))
    energies = np.sum([leg.last.energies - leg.first.energies for leg in legs], axis=0)
    moved = max(sum(leg.energy_moved for leg in legs), 1e-9 * np.abs(first).sum())
    unexplained = abs(energies[0] - energies[1:].sum() - last.sum() + first.sum())
    if unexplained > NEGLIGIBLE_ERROR * moved:  # Otherwise the throughput is not worth its cost.
        moved = max(moved, sum(map(throughput, legs)))
    if len(legs) == 1:
        return EnergyBalance.of(energies, last - first, moved, "J")
    ends = ([leg.system.stored_energy(leg.vector_of(end)) for end in (leg.first, leg.last)] for leg in legs)
    moved = max(moved, max(np.abs(after - before).sum() for before, after in ends))
    return EnergyBalance.of(energies, np.array([last.sum() - first.sum()]), moved, "J")
