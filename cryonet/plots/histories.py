"""Runs against time."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import ParameterError
from cryonet.language.curve import Array
from cryonet.plots.canvas import ALARM, axes, literal, run_of
from cryonet.plots.time_axis import label_time
from cryonet.results.solutions import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_MAP_ROWS = 400
MOST_DEFAULT_LINES = 6


def plot_history(run: Any, *paths: str, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draw paths against time, by default the temperatures that change most, and mark a limit's crossing.

    A quantity with cells is a band from its lowest cell to its highest, which is the line. A second unit
    gets the right-hand axis. `style` goes to matplotlib's `plot`.
    """
    run = run_of(run)
    paths = paths or _default_paths(run)
    units = list(dict.fromkeys(run.unit(path) for path in paths))
    if len(units) > 2:
        raise ParameterError(f"One picture takes two units at most, but the paths have {', '.join(units)}.")
    ax = axes(ax)
    sides: list[Any] = [ax, ax.twinx()] if len(units) == 2 else [ax]
    for path in paths:
        side, values = sides[units.index(run.unit(path))], run[path].reshape(run.t.size, -1)
        has_cells = values.shape[1] > 1
        defaults = {"label": literal(f"{path} (highest)" if has_cells else path)}
        if len(sides) == 2 and not style.keys() & {"c", "color"}:  # Each side would begin the cycle anew.
            defaults["color"] = f"C{sum(len(side.lines) for side in sides)}"
        (line,) = side.plot(run.t, values.max(axis=1), **defaults | style)
        if has_cells:
            side.fill_between(
                run.t, values.min(axis=1), values.max(axis=1), color=line.get_color(), alpha=0.15
            )
    if run.limited_by:
        ax.axvline(
            run.limit_time, color=ALARM, linestyle=":", label=literal(f"{run.mechanism} at {run.limited_by}")
        )
    for side, unit in zip(sides, units, strict=True):
        side.set_ylabel("temperature, K" if unit == "K" else unit)
    label_time(ax.xaxis)
    sides[-1].legend(handles=[line for side in sides for line in side.lines], fontsize="small")
    return ax


def plot_temperature_map(run: Any, name: str, *, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draw T(x, t) of anything with the results `x` and `T`. `style` goes to matplotlib's `pcolormesh`."""
    run = run_of(run)
    run._system.flat.select(name)
    if f"{name}.x" not in run or f"{name}.T" not in run or not np.ptp(run[f"{name}.x"]):
        raise ParameterError(f"{name!r} has no temperature along a length, as a duct or a conductor has.")
    if run.t.size < 2:
        raise ParameterError("The run has only one time, and a map needs several.")
    ax = axes(ax)
    defaults: dict[str, Any] = {"shading": "gouraud", "cmap": "inferno", "rasterized": True}
    T = run[f"{name}.T"]
    rows = _rows_to_draw(run.t, T)
    x, t = np.broadcast_arrays(run[f"{name}.x"][rows], run.t[rows, None])
    mesh = ax.pcolormesh(x, t, T[rows], **defaults | style)
    ax.figure.colorbar(mesh, ax=ax, label="temperature, K")
    ax.set_xlabel(f"distance along {literal(name)}, m")
    label_time(ax.yaxis)
    return ax


def _rows_to_draw(t: Array, T: Array) -> NDArray[np.intp]:
    """All times of a short run. Of a long one, some evenly in time, some evenly in steps, and the hottest."""
    if t.size <= MOST_MAP_ROWS:
        return np.arange(t.size)
    by_time = np.searchsorted(t, np.linspace(t[0], t[-1], MOST_MAP_ROWS // 2))
    by_step = np.linspace(0, t.size - 1, MOST_MAP_ROWS // 2).astype(np.intp)
    return np.unique([*by_time, *by_step, T.max(axis=1).argmax()])


def _default_paths(run: Run) -> tuple[str, ...]:
    outputs = (f"{c}.{name}" for c in run._system.flat.index for name in ("T", "T_wall", "T_coolant"))
    known = set(run)
    paths = [path for path in outputs if path in known]
    # A component without such a result, such as a lumped mass, shows the temperature of its one port.
    named = {path.rpartition(".")[0] for path in paths}
    paths += [f"{c}.port.T" for c in run._system.flat.index if c not in named and f"{c}.port.T" in known]
    paths = paths or [path for path in run if run.unit(path) == "K"]
    if not paths:  # An electrical circuit, or a domain of the user's own.
        moving = [path for path in run if np.ptp(run[path], axis=0).max() > 0] or list(run)
        units = list(dict.fromkeys(map(run.unit, moving)))[:2]
        by_unit = [[path for path in moving if run.unit(path) == unit] for unit in units]
        return tuple(path for group in by_unit for path in _changing_most(run, group)[:3])
    return _changing_most(run, paths)


def _changing_most(run: Run, paths: list[str]) -> tuple[str, ...]:
    return tuple(sorted(paths, key=lambda path: -np.ptp(run[path], axis=0).max())[:MOST_DEFAULT_LINES])
