"""Temperature along a path through the network."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language.curve import Array
from cryonet.language.units import to_float
from cryonet.language.variables import CoolantNodes
from cryonet.media.superfluid import Superfluid
from cryonet.plots.canvas import axes, literal
from cryonet.plots.route import is_reversed, junctions, route_through
from cryonet.plots.time_axis import time_text
from cryonet.results.solutions import Run, Solution
from cryonet.studies.design.measures import solution_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS_PER_DUCT = 200
# A part shorter than this share of the path has no room for its name above it. It is named beside its step
# instead, if that is at least STEP_SHARE of the range of temperature.
NAMED_SHARE = 0.025
STEP_SHARE = 0.01
MOST_STEPS = 12


class _Stretch(NamedTuple):
    """One component's temperatures, with `x` from 0 to its `length`."""

    name: str
    length: float
    x: Array
    T: Array


def plot_profile(
    result: Any,
    start: str | Sequence[str],
    end: str | None = None,
    *,
    t: float | None = None,
    wall: bool = False,
    ax: "Axes | None" = None,
    **style: Any,
) -> "Axes":
    """Draw temperature against distance: on the shortest way from `start` to `end`, or along a list of names.

    A run is drawn at the time `t`, by default its last. What has no length, such as a mouth, is a step.
    With `wall`, it is the temperature of the heated walls in place of the coolant's.
    `style` goes to matplotlib's `plot`.
    """
    solution = solution_of(result)
    moment = _Moment(solution, t)
    names = list(start) if isinstance(start, list | tuple) else [start]
    stretches = _stretches(moment, names if end is None else [*names, end], wall)
    has_length = any(stretch.length for stretch in stretches)
    if not has_length:  # Lumped parts only, so count them.
        stretches = [part._replace(length=1.0, x=np.linspace(0, 1, part.T.size)) for part in stretches]
    edges = np.cumsum([0.0, *(stretch.length for stretch in stretches)])
    x = np.concatenate([edge + stretch.x for edge, stretch in zip(edges, stretches, strict=False)])
    T = np.concatenate([stretch.T for stretch in stretches])
    if np.isnan(T).all():
        raise ModelError(f"There is no temperature to draw in {', '.join(part.name for part in stretches)}.")
    ax = axes(ax)
    is_first = not ax.lines
    labels = ["wall"] if wall else []
    if isinstance(solution, Run):
        labels.append(f"t = {time_text(moment.t)}")
    defaults: dict[str, Any] = {"label": ", ".join(labels) or None, "marker": "o" if x.size == 1 else ""}
    ax.plot(x, T, **defaults | style)
    ax.set_ymargin(0.1)
    if is_first:
        _name_long_parts(ax, stretches, edges)
        _name_steps(ax, stretches, edges, np.nanmin(T), np.nanmax(T))
    if ax.get_legend_handles_labels()[1]:
        ax.legend()
    ax.set(xlabel="distance, m" if has_length else "components passed", ylabel="temperature, K")
    return ax


class _Moment:
    """Reads a state, or a run at one time."""

    def __init__(self, solution: Solution, t: float | None) -> None:
        self.solution, self.flat, self.t = solution, solution._system.flat, 0.0
        if isinstance(solution, Run):
            self.t = float(solution.t[-1]) if t is None else to_float(t, "s", "t")
            if not solution.t[0] <= self.t <= solution.t[-1]:
                raise ParameterError(
                    f"t must be from {solution.t[0]:g} to {solution.t[-1]:g} s, not {self.t:g}."
                )
        elif t is not None:
            raise ParameterError("A steady state has no time: t is for runs.")

    def get(self, owner: str, name: str) -> Array:
        """A component's values as a flat array, which is empty if it has none of that name."""
        if (path := f"{owner}.{name}") not in self.solution:
            return np.zeros(0)
        values = self.solution[path]
        if isinstance(self.solution, Run):
            values = [np.interp(self.t, self.solution.t, cell) for cell in values.reshape(len(values), -1).T]
        return np.ravel(values)


def _stretches(moment: _Moment, names: list[Any], wall: bool) -> list[_Stretch]:
    flat = moment.flat
    if len(names) == 1 and names[0] in flat.subsystems:  # It may have a profile of its own.
        x, T = moment.get(names[0], "x"), moment.get(names[0], "T_wall" if wall else "T")
        if x.size == T.size > 1:
            return [_Stretch(names[0], float(x[-1]), x, T)]
    route, stretches = route_through(flat, names), []
    for place, index in enumerate(route):
        name = flat.components[index].name
        length = _length(moment, index)
        x, T = _wall_points(moment, name, length) if wall else _points(moment, index, length)
        if is_reversed(flat, route, place):
            x, T = length - x[::-1], T[::-1]
        stretches.append(_Stretch(name, length, x, T))
    return stretches


def _length(moment: _Moment, index: int) -> float:
    component = moment.flat.components[index]
    x, lengths = moment.get(component.name, "x"), moment.get(component.name, "node_length")
    if x.size != moment.get(component.name, "T").size:
        return component.component_record.coolant_length
    return component.component_record.coolant_length or float(max(x.max(initial=0), lengths.sum()))


def _points(moment: _Moment, index: int, length: float) -> tuple[Array, Array]:
    """Distances from the first port, and the temperatures there."""
    component = moment.flat.components[index]
    name = component.name
    x, T = moment.get(name, "x"), moment.get(name, "T")
    if not x.size == T.size > 1:
        ports = junctions(moment.flat, index) or junctions(moment.flat, index, along=True)
        columns = [moment.get(name, "T_coolant"), moment.get(name, "T_fluid")]
        columns += [T.mean(keepdims=True) for port in ports if (T := moment.get(name, f"{port}.T")).size]
        T = np.concatenate(columns)
        T = T if T.size else moment.get(name, "T")
        return np.linspace(0, length, T.size), T
    coolant = moment.solution._system.plan.coolants[index]
    if isinstance(moment.solution, Run) or not isinstance(coolant, Superfluid) or not x[-1]:
        return x, T
    # In steady He II, Phi is linear between the nodes, and T is not.
    for nodes in component.declared(CoolantNodes):
        Phi = moment.get(name, f"{nodes}.Phi")
        if Phi.size == x.size and np.allclose(coolant.tables.T_of_Phi(Phi)[0], T, rtol=1e-4):
            # Points crowd toward the ends, since T rises as a fourth root where it meets the lambda point.
            fine = np.union1d(x, x[-1] * np.sin(np.linspace(0, np.pi / 2, POINTS_PER_DUCT)) ** 2)
            return fine, coolant.tables.T_of_Phi(np.interp(fine, x, Phi))[0]
    return x, T


def _wall_points(moment: _Moment, name: str, length: float) -> tuple[Array, Array]:
    x, T = moment.get(name, "x"), moment.get(name, "T_wall")
    T = T if T.size else moment.get(name, "wall.T")
    if not T.size and length:
        return np.array([0, length]), np.full(2, np.nan)  # A gap in the line.
    return x if x.size == T.size else np.linspace(0, length, T.size), T


def _name_long_parts(ax: "Axes", stretches: list[_Stretch], edges: Array) -> None:
    long = [(part, edge) for part, edge in zip(stretches, edges, strict=False) if part.length]
    for place, (part, edge) in enumerate(long):
        if place % 2:
            ax.axvspan(edge, edge + part.length, color="0.93", linewidth=0, zorder=0)
        if (share := part.length / edges[-1]) >= NAMED_SHARE:
            ax.text(
                edge + part.length / 2,
                0.98,
                literal(part.name),
                transform=ax.get_xaxis_transform(),
                rotation=0 if share > 0.016 * len(part.name) else 90,
                ha="center",
                va="top",
                fontsize=8,
                color="0.35",
            )


def _name_steps(ax: "Axes", stretches: list[_Stretch], edges: Array, lowest: float, highest: float) -> None:
    """Point to the short parts across which the temperature changes most."""
    span = highest - lowest
    steps = [
        (float(np.ptp(part.T)), edge + part.length / 2, (part.T.min() + part.T.max()) / 2, part.name)
        for part, edge in zip(stretches, edges, strict=False)
        if part.length < NAMED_SHARE * edges[-1] and part.T.size and np.ptp(part.T) > STEP_SHARE * span
    ]
    taken: list[tuple[float, float]] = []
    for _, x, T, name in sorted(steps, reverse=True)[:MOST_STEPS] if span > 1e-9 else ():
        across, height = x / edges[-1], (T - lowest) / span + 0.03
        while any(abs(across - a) < 0.3 and abs(height - h) < 0.05 for a, h in taken):
            height += 0.02
        taken.append((across, height))
        side = 1 if across < 0.7 else -1
        ax.annotate(
            literal(name),
            (x, T),
            (x + side * 0.05 * edges[-1], lowest + height * span),
            ha="left" if side > 0 else "right",
            va="center",
            fontsize=8,
            color="0.35",
            arrowprops={"arrowstyle": "-", "color": "0.55", "linewidth": 0.7, "shrinkB": 1},
        )
