"""Temperature along a path through the network."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language.curve import Array
from cryonet.language.units import to_float
from cryonet.media.superfluid import Superfluid
from cryonet.network.flat import FlatNetwork
from cryonet.plots.canvas import axes, literal
from cryonet.reports import with_unit
from cryonet.results.solutions import Run, Solution
from cryonet.studies.design.sweep.rows import solution_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS_PER_DUCT = 200
# A stretch shorter than this share of the path has no room for its name.
NAMED_SHARE = 0.025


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
    flat, moment = solution._system.flat, _Moment(solution, t)
    route = _route(flat, start, end)
    stretches, edges = [], [0.0]
    for place, index in enumerate(route):
        x, T = _wall_stretch(moment, index) if wall else _stretch(moment, index)
        if _is_reversed(flat, route, place) and x.size:
            x, T = _length(moment, index) - x[::-1], T[::-1]
        stretches.append((edges[-1] + x, T))
        edges.append(edges[-1] + _length(moment, index))
    distance = edges[-1]
    x, T = (np.concatenate(parts) for parts in zip(*stretches, strict=True))
    if np.isnan(T).all():
        raise ModelError(f"There is no temperature to draw in {flat.names(route)}.")
    ax = axes(ax)
    is_first = not ax.lines
    if distance == 0:  # Lumped parts only, so count them.
        x = np.concatenate([np.linspace(i, i + 1, T.size) for i, (_, T) in enumerate(stretches)])
        edges = list(range(len(route) + 1))
    labels = ["wall"] * wall + [f"t = {with_unit(moment.t, 's')}"] * isinstance(solution, Run)
    defaults: dict[str, Any] = {"label": ", ".join(labels) or None, "marker": "o" if x.size == 1 else ""}
    ax.plot(x, T, **defaults | style)
    if is_first:
        _name_stretches(ax, [flat.components[i].name for i in route], edges)
    ax.set_ymargin(0.1)
    if ax.get_legend_handles_labels()[1]:
        ax.legend()
    ax.set(xlabel="distance, m" if distance else "components passed", ylabel="temperature, K")
    return ax


class _Moment:
    """Reads a state, or a run at one time."""

    def __init__(self, solution: Solution, t: float | None) -> None:
        self.solution, self.t = solution, 0.0
        if isinstance(solution, Run):
            self.t = float(solution.t[-1]) if t is None else to_float(t, "s", "t")
            if not solution.t[0] <= self.t <= solution.t[-1]:
                raise ParameterError(
                    f"t must be from {solution.t[0]:g} to {solution.t[-1]:g} s, not {self.t:g}."
                )
        elif t is not None:
            raise ParameterError("A steady state has no time: t is for runs.")

    def get(self, index: int, name: str) -> Array:
        """A component's values as a flat array, which is empty if it has none of that name."""
        path = f"{self.solution._system.flat.components[index].name}.{name}"
        if path not in self.solution:
            return np.zeros(0)
        values = self.solution[path]
        if isinstance(self.solution, Run):
            values = [np.interp(self.t, self.solution.t, cell) for cell in values.reshape(len(values), -1).T]
        return np.ravel(values)


def _junctions(flat: FlatNetwork, index: int) -> dict[str, int]:
    """The junction at each port, but for the ports that run along the component."""
    ports = flat.components[index].ports
    return {n: int(flat.junction[flat.terminal(index, n)]) for n, port in ports.items() if not port.axes}


def _one(flat: FlatNetwork, name: Any) -> int:
    index, *others = flat.select(name)
    if others:
        raise ParameterError(
            f"{name!r} has several parts. Name one of them, such as {flat.components[index].name!r}."
        )
    return index


def _route(flat: FlatNetwork, start: Any, end: Any) -> list[int]:
    names = list(start) if isinstance(start, list | tuple) else [start]
    if not names:
        raise ParameterError("A profile needs the name of at least one component.")
    stops = [_one(flat, name) for name in names + [end] * (end is not None)]
    graph = nx.Graph()
    for index, component in enumerate(flat.components):
        graph.add_node(index)
        for junction in _junctions(flat, index).values():
            graph.add_edge(index, ("junction", junction), weight=component.coolant_length() + 1e-9)
    route = stops[:1]
    for a, b in pairwise(stops):
        try:
            route += nx.shortest_path(graph, a, b, weight="weight")[2::2]
        except nx.NetworkXNoPath:
            raise ModelError(
                f"No path leads from the ends of {flat.components[a]} to {flat.components[b]}."
            ) from None
    return route


def _is_reversed(flat: FlatNetwork, route: list[int], place: int) -> bool:
    """Whether the route passes through a component against the order of its ports."""
    own = list(_junctions(flat, route[place]).values())
    before = _junctions(flat, route[place - 1]).values() if place else ()
    after = _junctions(flat, route[place + 1]).values() if place + 1 < len(route) else ()
    if len(own) == 1:  # A heater's own profile runs from its wall to its port.
        return bool(before)
    return bool(own) and (own[-1] in before) + (own[0] in after) > (own[0] in before) + (own[-1] in after)


def _length(moment: _Moment, index: int) -> float:
    component = moment.solution._system.flat.components[index]
    return component.coolant_length() or float(moment.get(index, "x").max(initial=0))


def _stretch(moment: _Moment, index: int) -> tuple[Array, Array]:
    """Distances from the first port, and the temperatures there."""
    solution = moment.solution
    x, T = moment.get(index, "x"), moment.get(index, "T")
    if not x.size == T.size > 1:
        names = [
            "T_coolant",
            "T_fluid",
            *(f"{port}.T" for port in _junctions(solution._system.flat, index)),
        ]
        T = np.concatenate([moment.get(index, name) for name in names])
        return np.linspace(0, _length(moment, index), T.size), T
    coolant, Phi = solution._system.plan.coolants[index], moment.get(index, "helium.Phi")
    if isinstance(solution, Run) or not isinstance(coolant, Superfluid) or Phi.size != x.size or not x[-1]:
        return x, T
    # Points crowd toward the ends, since T rises as a fourth root where it meets the lambda point.
    fine = np.union1d(x, x[-1] * np.sin(np.linspace(0, np.pi / 2, POINTS_PER_DUCT)) ** 2)
    return fine, coolant.tables.T_of_Phi(np.interp(fine, x, Phi))[0]


def _wall_stretch(moment: _Moment, index: int) -> tuple[Array, Array]:
    x, T = moment.get(index, "x"), moment.get(index, "T_wall")
    if not T.size and (length := _length(moment, index)):
        return np.array([0, length]), np.full(2, np.nan)  # A gap in the line.
    return x if x.size == T.size else np.linspace(0, _length(moment, index), T.size), T


def _name_stretches(ax: "Axes", names: list[str], edges: list[float]) -> None:
    long = [(name, x) for name, x in zip(names, pairwise(edges), strict=True) if x[1] > x[0]]
    for place, (name, x) in enumerate(long):
        if place % 2:
            ax.axvspan(x[0], x[-1], color="0.93", linewidth=0, zorder=0)
        if (share := (x[1] - x[0]) / edges[-1]) >= NAMED_SHARE:
            ax.text(
                (x[0] + x[-1]) / 2,
                0.98,
                literal(name),
                transform=ax.get_xaxis_transform(),
                rotation=0 if share > 0.016 * len(name) else 90,
                ha="center",
                va="top",
                fontsize=8,
                color="0.35",
            )
