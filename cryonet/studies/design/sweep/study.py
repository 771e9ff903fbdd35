"""A study repeated over many values of its parameters."""

import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from cryonet.errors import warn
from cryonet.network.network import Network
from cryonet.progress import Progress
from cryonet.studies.basic.critical import critical_heat_flux
from cryonet.studies.design.measures import check_readable
from cryonet.studies.design.sweep.cases import (
    Case,
    Cases,
    Study,
    check_keys,
    in_si,
    is_difference,
    listed,
    present_value,
    unit_of,
    values_of,
)
from cryonet.studies.design.sweep.execution import Execution
from cryonet.studies.design.sweep.rows import Job, Row

if TYPE_CHECKING:
    from pandas import DataFrame


def sweep(
    network: Network,
    cases: Cases,
    study: Study = critical_heat_flux,
    *,
    read: str | Iterable[str] = (),
    executor: Any = None,
    progress: bool | None = None,
    **study_arguments: Any,
) -> "DataFrame":
    """A table with a row for each case: its inputs, what `study` found, its "warnings" and its "error".

    `cases` is a grid, `{"orifice.width": [...], "bath.T": [...]}`, or a list of dicts. A key is the path of a
    parameter, or an argument of the study. The study returns a result, a number or a dict; `read` names
    further fields of the result, or paths in its state or run.

    `executor` is any `concurrent.futures` executor, or a Dask client. After Ctrl-C or the loss of a worker
    the table still comes back, with a warning, and the "error" of the missing rows begins "Not finished".
    """
    every_case, paths = listed(cases), values_of(read)
    for keys in dict.fromkeys(tuple(case) for case in every_case):
        check_keys(network, study, keys, study_arguments)
    check_readable(network, study, paths)
    units = {key: unit_of(network, key) for key in dict.fromkeys(key for case in every_case for key in case)}
    differences = {key for key in units if is_difference(network, key)}
    every_case = [
        {key: in_si(value, units[key], key, key in differences) for key, value in case.items()}
        for case in every_case
    ]
    present = {key: present_value(network, study, key) for key in units}
    job = Job(network, study, study_arguments, [path for path in paths if path not in units])
    rows, lost = rows_of(job, every_case, executor, Progress("sweep", show=progress))
    table = table_of([present | case for case in every_case], rows)
    if lost:
        warnings.warn(f"{len(lost)} of {len(rows)} cases did not finish: {lost[0]}", stacklevel=2)
    if warned := [row.warned[0] for row in rows if row.warned]:
        message = f"{len(warned)} of {len(rows)} cases have an entry under 'warnings', such as: {warned[0]}"
        warn(message)
    return table


def rows_of(
    job: Callable[[Case], Row], cases: list[Case], executor: Any, bar: Progress, noun: str = "cases"
) -> tuple[list[Row], list[str]]:
    """A row for each case, and the reason for each that did not finish."""
    total = len(cases)
    with bar:
        execution = Execution(job, cases, lambda done: bar.update(done / total, f"{done}/{total} {noun}"))
        execution.run(executor)
    rows = execution.rows | {n: Row(error=f"Not finished: {why}") for n, why in execution.lost.items()}
    return [rows[n] for n in range(total)], list(execution.lost.values())


def table_of(inputs: list[Case], rows: list[Row]) -> "DataFrame":
    import pandas

    found = list(dict.fromkeys(name for row in rows for name in row.columns))
    if all(row.error for row in rows):
        found = [] if "value" in inputs[0] else ["value"]
    records = [case | row.columns for case, row in zip(inputs, rows, strict=True)]
    table = pandas.DataFrame(records, columns=[*inputs[0], *found])
    # As objects, since a column of text would turn None into NaN, which is true.
    warned = [" ".join(dict.fromkeys([*row.warned, *row.notes])) or None for row in rows]
    return table.assign(
        warnings=pandas.Series(warned, dtype=object),
        error=pandas.Series([row.error for row in rows], dtype=object),
    )
