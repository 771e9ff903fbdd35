"""Solutions: a steady `State` and a transient `Run`. Each is a value of its own, read by path."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.system import System
from cryonet.errors import UnknownNameError
from cryonet.language.curve import Array
from cryonet.reports import Report, Reported, with_unit
from cryonet.results.readings import Readings
from cryonet.solvers.transient import Trajectory

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@dataclass(frozen=True)
class EnergyBalance:
    """Where the heat went: in W for a steady state, in J for a run.

    `absorbed` went into components that state no energy terms of their own.
    """

    supplied: float
    removed: float
    absorbed: float
    stored: float
    error: float  # What the terms leave unexplained, relative to the heat that moved.
    unit: str

    def __str__(self) -> str:
        terms = {name: getattr(self, name) for name in ("supplied", "removed", "stored", "absorbed")}
        floor = 1e-9 * max(map(abs, terms.values()))
        shown = (
            f"{with_unit(v, self.unit)} {name}"
            for name, v in terms.items()
            if abs(v) > floor or name == "supplied"
        )
        return f"{', '.join(shown)}; error {self.error:.0e}"


def _balance(terms: Array, changes: Array, moved: float, unit: str) -> EnergyBalance:
    supplied, removed, absorbed = map(float, terms)
    stored = float(changes.sum())
    scale = max(*np.abs(terms), np.abs(changes).sum(), moved)
    error = abs(supplied - removed - absorbed - stored) / scale if scale else 0.0
    return EnergyBalance(supplied, removed, absorbed, stored, float(error), unit)


class Solution(Reported):
    """What states and runs share. `margins` holds each component's lowest: 1 at rest, 0 at its limit."""

    energy: EnergyBalance

    def __init__(self, system: System, readings: Readings, margins: Array) -> None:
        self._system, self._readings, self._margins = system, readings, margins
        self.notes: list[str] = []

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
    """A steady state. `state["first.port_a.Q"]` is a float, or an array for a quantity with cells."""

    def __init__(self, system: System, vector: Array, conditions: Conditions) -> None:
        super().__init__(system, Readings(system, partial(list, [vector]), 1), system.margins(vector))
        self._vector, self._conditions = vector, conditions
        moved = (abs(system.assembly.matrix[: len(system.powers(vector))]) @ np.abs(vector)).max()
        self.energy = _balance(system.powers(vector), np.zeros(0), moved / 2, "W")

    def __getitem__(self, path: str) -> Any:
        value = self._readings[path][0]
        return value if value.ndim else float(value)

    def to_dataframe(self, *paths: str) -> "DataFrame":
        """A row for each of the paths, or else for every scalar, with its value and unit."""
        import pandas

        rows = [(label, values[0], unit) for label, values, unit in self._cells(paths)]
        return pandas.DataFrame(rows, columns=["path", "value", "unit"]).set_index("path")

    def _report(self) -> Report:
        system, rows = self._system, []
        slots = np.flatnonzero(system.hints.is_temperature)
        if slots.size:
            rows.append(
                (
                    "temperatures",
                    f"{self._vector[slots].min():.5g} to {self._vector[slots].max():.5g} K at the nodes",
                )
            )
        return Report("Steady state", [*rows, *self._margin_row(), ("energy", str(self.energy))], self.notes)


class Run(Solution):
    """A transient. `run["mass.port.T"]` is an array over `run.t`, with cells as further axes.

    If a margin reached zero at any moment, `limit_time`, `limited_by` and `mechanism` tell of the first.
    """

    def __init__(self, trajectory: Trajectory) -> None:
        system = trajectory.system
        super().__init__(
            system, Readings(system, trajectory.vectors, len(trajectory.times)), trajectory.lowest_margins
        )
        self.t = np.array(trajectory.times)
        self.limit_time, self.limited_by, self.mechanism = math.inf, None, None
        if trajectory.crossing:
            self.limit_time, limit = trajectory.crossing
            self.limited_by, self.mechanism = system.flat.components[limit.component].name, limit.mechanism
        first, last = (system.stored_energy(v) for v in (trajectory.first_vector, trajectory.last_vector))
        self.energy = _balance(trajectory.energies, last - first, 1e-9 * np.abs(first).sum(), "J")
        self._steps = trajectory.steps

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
            rows = [
                (
                    "limit crossed",
                    f"at {with_unit(self.limit_time, 's')} by {self.limited_by} ({self.mechanism})",
                )
            ]
        title = f"Run to {with_unit(self.t[-1], 's')}, in {self._steps} steps"
        return Report(title, [*rows, ("energy", str(self.energy))], self.notes)
