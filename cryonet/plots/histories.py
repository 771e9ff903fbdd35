"""Runs against time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from cryonet.errors import ParameterError
from cryonet.plots.canvas import ALARM, axes, literal, run_of
from cryonet.results.solutions import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_DEFAULT_LINES = 6


def plot_history(run: Any, *paths: str, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draw paths against time, by default the temperatures that change most, and mark a limit's crossing.

    A quantity with cells is a band from its lowest cell to its highest, which is the line. A second unit
    gets the right-hand axis. `style` goes to matplotlib's `plot`.
    """
    run = run_of(run)
    paths = paths or _liveliest(run)
    units = list(dict.fromkeys(run.unit(path) for path in paths))
    if len(units) > 2:
        raise ParameterError(f"One picture takes two units at most, but the paths have {', '.join(units)}.")
    ax = axes(ax)
    sides: list[Any] = [ax, ax.twinx()] if len(units) == 2 else [ax]
    for path in paths:
        side, values = sides[units.index(run.unit(path))], run[path].reshape(run.t.size, -1)
        has_cells = values.shape[1] > 1
        defaults = {"label": literal(path) + " (highest)" * has_cells}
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
    ax.set_xlabel("time, s")
    sides[-1].legend(handles=[line for side in sides for line in side.lines], fontsize="small")
    return ax


def plot_temperature_map(run: Any, name: str, *, ax: "Axes | None" = None, **style: Any) -> "Axes":
    """Draw T(x, t) of a duct, a channel or a conductor. `style` goes to matplotlib's `pcolormesh`."""
    run = run_of(run)
    run._system.flat.select(name)
    if f"{name}.x" not in run or f"{name}.T" not in run or not np.ptp(run[f"{name}.x"]):
        raise ParameterError(f"{name!r} has no temperature along a length, as a duct or a conductor has.")
    if run.t.size < 2:
        raise ParameterError("The run has only one time, and a map needs several.")
    ax = axes(ax)
    defaults: dict[str, Any] = {"shading": "gouraud", "cmap": "inferno", "rasterized": True}
    mesh = ax.pcolormesh(run[f"{name}.x"][0], run.t, run[f"{name}.T"], **defaults | style)
    ax.figure.colorbar(mesh, ax=ax, label="temperature, K")
    ax.set(xlabel=f"distance along {literal(name)}, m", ylabel="time, s")
    return ax


def _liveliest(run: Run) -> tuple[str, ...]:
    outputs = (f"{c}.{name}" for c in run._system.flat.index for name in ("T", "T_wall", "T_coolant"))
    known = set(run)
    paths = [path for path in outputs if path in known] or [path for path in run if run.unit(path) == "K"]
    if not paths:
        raise ParameterError("The run has no temperature. Name the paths to draw.")
    return tuple(sorted(paths, key=lambda path: -np.ptp(run[path], axis=0).max())[:MOST_DEFAULT_LINES])
