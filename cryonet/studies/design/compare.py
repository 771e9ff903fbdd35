"""Layouts side by side."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from cryonet.errors import CryonetError, ParameterError, warn
from cryonet.language.signals import Signal
from cryonet.language.units import to_float
from cryonet.media.quenchable import Quenchable
from cryonet.network.flat import FlatNetwork
from cryonet.network.network import Network
from cryonet.progress import Progress, report, shows_progress
from cryonet.studies.basic.critical import critical_heat_flux, critical_load
from cryonet.studies.basic.lifetime import lifetime
from cryonet.studies.design.measures import check_readable, columns_of, unit_of_measure
from cryonet.studies.design.sweep.cases import Study, check_keys, values_of
from cryonet.studies.options import Names, checked_resolution
from cryonet.studies.own_study import warnings_of
from cryonet.studies.quench.stability import minimum_quench_energy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


@shows_progress("compare")
def compare(
    layouts: Mapping[str, Network],
    *,
    of: Names | Mapping[str, Names] = None,
    lifetime_at: float | Signal | Iterable[float | Signal] | None = None,
    quench_energy: bool | Mapping[str, Any] | None = None,
    resolution: float = 1.0,
    ax: "Axes | None" = None,
    study: Study | None = None,
    read: str | Iterable[str] = (),
    **study_arguments: Any,
) -> "DataFrame":
    """A row for each layout: its CHF, the power there, what limits it, its coolant volume and any notes.

    `of` names the heated components, for all layouts or in a dict by layout. `lifetime_at` adds a column
    "lifetime" for one flux, or "lifetime at 30 kW/m2" and so on for a list. `quench_energy` is True, or
    the arguments of `minimum_quench_energy`. The table is drawn on `ax`, if one is given.

    With `study`, such as `hot_spot_temperature`, the row holds that study's result instead, as in `sweep`.
    With a `load`, and perhaps `proportional`, the study is `critical_load` unless it is `quench_limit`.
    """
    import pandas

    if not isinstance(layouts, Mapping) or not layouts:
        raise ParameterError("layouts must be a dict of names and networks, such as {'narrow': net}.")
    if isinstance(of, Mapping) and (unknown := [name for name in of if name not in layouts]):
        raise ParameterError(f"of= has an entry for {unknown[0]!r}, which is none of the layouts.")
    if not isinstance(quench_energy, bool | Mapping | None):
        raise ParameterError(f"quench_energy must be True or a dict of arguments, but got {quench_energy!r}.")
    quench = dict(quench_energy) if isinstance(quench_energy, Mapping) else {} if quench_energy else None
    loads, resolution, names = _lifetime_columns(lifetime_at), checked_resolution(resolution), values_of(read)
    if study is None and "load" in study_arguments:
        study = critical_load
    if study is None and (names or study_arguments):
        raise ParameterError(
            f"compare takes {next(iter(study_arguments), 'read')!r} only together with study=."
        )
    if study is not None and (loads or quench is not None):
        raise ParameterError("compare takes either study=, or lifetime_at= and quench_energy=.")
    rows: list[dict[str, Any]] = []
    units: dict[str, str] = {}
    for name, network in layouts.items():
        report(len(rows) / len(layouts), str(name))
        heated = of.get(name) if isinstance(of, Mapping) else of
        with Progress("layout", show=False), _naming(name, study):
            if study is None:
                rows.append(_row(network, heated, loads, quench, resolution))
            else:
                shared = {"of": heated, "resolution": None if resolution == 1 else resolution}
                arguments = {key: value for key, value in shared.items() if value is not None}
                rows.append(_study_row(network, study, arguments | study_arguments, names, units))
    table = pandas.DataFrame(rows, index=pandas.Index(list(layouts), name="layout", tupleize_cols=False))
    if units:
        table.attrs["units"] = units
    if ax is not None:
        from cryonet.plots import plot_comparison

        plot_comparison(table, ax=ax)
    return table


def _lifetime_columns(lifetime_at: Any) -> dict[str, float | Signal]:
    given = [] if lifetime_at is None else values_of(lifetime_at)
    loads = [load if isinstance(load, Signal) else to_float(load, "W/m^2", "lifetime_at") for load in given]
    if given and given[0] is lifetime_at:
        return {"lifetime": loads[0]}
    return {
        f"lifetime at {load if isinstance(load, Signal) else f'{load / 1e3:.10g} kW/m2'}": load
        for load in loads
    }


def _study_row(
    network: Network, study: Study, arguments: dict[str, Any], read: list[str], units: dict[str, str]
) -> dict[str, Any]:
    """The row of one layout. The units of its numbers are added to `units`."""
    check_keys(network, study, (), arguments)
    check_readable(network, study, read)
    result = study(network, **arguments)
    row = columns_of(result, read)
    for name in ["value", *read, *row]:
        if isinstance(row.get(name), float):
            units[name] = "" if isinstance(result, Mapping) else unit_of_measure(study, result, name) or ""
    return row | {"notes": " ".join(getattr(result, "notes", ()))}


def _row(
    network: Network, of: Names, loads: Mapping[str, Any], quench: dict[str, Any] | None, resolution: float
) -> dict[str, Any]:
    components = FlatNetwork.of(network).components
    row: dict[str, Any] = {
        "critical_heat_flux": math.nan,
        "power": math.nan,
        "limited_by": None,
        "mechanism": None,
        "coolant_volume": math.fsum(component.component_record.coolant_volume for component in components),
        **dict.fromkeys(loads, math.nan),
    }
    notes: list[str] = []
    is_heated = any("heat_flux" in component.arguments for component in components)
    if quench is None or of is not None or is_heated:
        chf = critical_heat_flux(network, of, resolution=resolution)
        row.update(
            critical_heat_flux=chf.value, power=chf.power, limited_by=chf.limited_by, mechanism=chf.mechanism
        )
        notes += chf.notes
        for column, load in loads.items():
            life = lifetime(network, load, of, resolution=resolution)
            row[column] = life.value
            notes += life.notes
    if quench is not None:
        quench = {"resolution": resolution} | quench
        check_keys(network, minimum_quench_energy, (), quench)
        row["quench_energy"] = math.nan
        if not is_heated or any(isinstance(component, Quenchable) for component in components):
            energy = minimum_quench_energy(network, **quench)
            row["quench_energy"] = energy.value
            notes += energy.notes
    return row | {"notes": " ".join(dict.fromkeys(notes))}


@contextmanager
def _naming(layout: str, study: Study | None) -> Iterator[None]:
    """Put the layout's name before every error and every warning of validity."""
    with warnings_of(study) as messages:
        try:
            yield
        except CryonetError as error:
            error.args = (f"Layout {layout!r}: {error}",)
            raise
        except Exception as error:
            error.add_note(f"This happened in the layout {layout!r}.")
            raise
    warn(f"Layout {layout!r}: {message}" for message in messages)
