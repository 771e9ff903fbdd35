"""Tables of measurements, as the runs and steady states that reproduce them."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cryonet.errors import ParameterError, UnknownNameError
from cryonet.language.curve import Array
from cryonet.language.loads import Varying
from cryonet.language.signals import Table
from cryonet.network.flat import listing
from cryonet.network.network import Network
from cryonet.results.outputs import REDUCTIONS, split_reduction
from cryonet.results.solutions import Run, Solution
from cryonet.studies.basic.simulate import simulate
from cryonet.studies.basic.steady import steady
from cryonet.studies.design.measures import check_readable
from cryonet.studies.design.sweep.cases import Case, Study, changed

# One cell of a result, as `to_dataframe` names it: "bar.T[3]".
CELL = re.compile(r"(.*)\[(-?\d+(?:, *-?\d+)*)\]")


@dataclass(frozen=True)
class Experiment:
    """One run, which has `times`, or one steady state. `measured` has NaN in its gaps."""

    network: Network  # With the experiment's own settings.
    settings: Case
    measured: dict[str, Array]
    times: Array | None

    @property
    def study(self) -> Study:
        return steady if self.times is None else simulate

    def solved(self, case: Case, arguments: dict[str, Any]) -> Solution:
        network = changed(self.network, case)
        if self.times is None:
            return steady(network, **arguments)
        return simulate(network, self.times.max(), t_eval=np.unique(self.times), **arguments)

    def predicted(self, solution: Solution) -> Iterator[Array]:
        """For each column, the values at the points that were measured."""
        rows = [0] if self.times is None else np.unique(self.times, return_inverse=True)[1]
        for column, values in self.measured.items():
            yield _read(solution, column)[rows][~np.isnan(values)]


def experiments_in(network: Network, data: Any, fitted: Collection[str], skip_gaps: bool) -> list[Experiment]:
    import pandas

    tables = list(data) if isinstance(data, list | tuple) else [data]
    if not tables or not all(isinstance(table, pandas.DataFrame | dict) for table in tables):
        raise ParameterError(
            f"data must be a DataFrame with paths as columns, or a list of them, not a {type(data).__name__}."
        )
    experiments: list[Experiment] = []
    for number, given in enumerate(tables):
        what = "data" if len(tables) == 1 else f"data[{number}]"
        table = pandas.DataFrame(given)
        if table.index.name == "t" and "t" not in table:
            table = table.reset_index()
        if table.empty or not table.columns.is_unique:
            raise ParameterError(f"{what} {'is empty' if table.empty else 'has a column twice'}.")
        results = [column for column in table if column != "t" and not _is_setting(network, column)]
        if both := [column for column in table if column in fitted]:
            raise ParameterError(f"{both[0]!r} is to be fitted, but a column of {what} sets it.")
        if not results:
            raise ParameterError(f"{what} has no column with a measured result, such as 'mass.port.T'.")
        for column in results:
            _check_column(network, column, what)
        columns = {name: _numbers(table[name], what, name in results, skip_gaps) for name in table}
        times, measured = columns.pop("t", None), {name: columns.pop(name) for name in results}
        if times is not None:
            experiments.append(_run(network, times, columns, measured, what))
            continue
        for row in range(len(table)):
            settings = {path: float(values[row]) for path, values in columns.items()}
            own = {name: values[row : row + 1] for name, values in measured.items()}
            experiments.append(Experiment(network.with_parameters(settings), settings, own, None))
    return experiments


def path_in(column: str) -> str:
    cell = CELL.fullmatch(column)
    return split_reduction(cell[1] if cell else column)[1]


def _run(
    network: Network, times: Array, columns: dict[str, Array], measured: dict[str, Array], what: str
) -> Experiment:
    """A parameter's column that changes is a signal, which is linear between the rows."""
    if times.min() < 0 or times.max() == 0:
        raise ParameterError(
            f"The times of {what} run from {times.min():g} to {times.max():g} s, but a run goes on from 0 s."
        )
    order = np.argsort(times, kind="stable")
    settings = {
        path: Table(tuple(times[order]), tuple(values[order])) if np.ptp(values) else float(values[0])
        for path, values in columns.items()
    }
    return Experiment(network.with_parameters(settings), settings, measured, times)


def _is_setting(network: Network, column: Any) -> bool:
    """Whether the column is a parameter's. One that follows a variable is a result."""
    owner, _, name = str(column).rpartition(".")
    try:
        part = network.part(owner)
    except UnknownNameError:
        return False
    value = vars(part).get(name)
    return name in part.arguments and not (isinstance(value, Varying) and any(t.reading for t in value.terms))


def _check_column(network: Network, column: Any, what: str) -> None:
    try:
        if "." not in str(column):
            raise UnknownNameError("A column is 't', in s, or the path of a result or of a parameter.")
        check_readable(network, steady, [path_in(str(column))])
    except UnknownNameError as error:
        raise UnknownNameError(f"{what} has a column {column!r}. {error}") from None


def _numbers(series: Any, what: str, is_result: bool, skip_gaps: bool) -> Array:
    import pandas

    if series.dtype.kind == "M":
        raise ParameterError(f"The column {series.name!r} of {what} holds dates. Subtract that of the start.")
    numbers = series.dt.total_seconds() if series.dtype.kind == "m" else pandas.to_numeric(series, "coerce")
    values = numbers.to_numpy(dtype=float, na_value=np.nan, copy=True)
    is_gap = ~np.isfinite(values)
    if is_gap.any() and not (is_result and skip_gaps):
        advice = "Pass skip_gaps=True to fit the other points." if is_result else "Drop those rows."
        raise ParameterError(
            f"The column {series.name!r} of {what} has gaps: {is_gap.sum()} of its {values.size} values are "
            f"missing (NaN) or no finite numbers, in row {listing(series.index[is_gap], 4)}. {advice}"
        )
    values[is_gap] = np.nan
    return values


def _read(solution: Solution, column: str) -> Array:
    """With time as the only axis."""
    values = np.asarray(solution[path_in(column)])
    values = values if isinstance(solution, Run) else values[None]
    if cell := CELL.fullmatch(column):
        try:
            values = np.moveaxis(values, 0, -1)[tuple(map(int, cell[2].split(",")))]
            values = np.moveaxis(values, -1, 0)
        except IndexError:
            raise UnknownNameError(f"There is no {column!r}: its shape is {values.shape[1:]}.") from None
    values = values.reshape(len(values), -1)
    if reduction := split_reduction(column)[0]:
        return REDUCTIONS[reduction](values, axis=1)
    if values.shape[1] > 1:
        raise ParameterError(
            f"{column!r} has {values.shape[1]} cells. Name the column '{column}[0]' or 'max {column}', or "
            "take a port's value."
        )
    return values[:, 0]
