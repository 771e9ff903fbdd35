"""The network as a schematic."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from cryonet.errors import ModelError, ParameterError, SizeError
from cryonet.language.component import Component
from cryonet.language.curve import Array
from cryonet.language.parameters import Load
from cryonet.network.network import Network
from cryonet.network.subsystem import Subsystem
from cryonet.plots.canvas import ALARM, RED_TO_BLUE, axes, literal
from cryonet.plots.labels import label
from cryonet.plots.placement import Places, place
from cryonet.plots.wires import draw_wires, skeleton
from cryonet.results.solutions import Solution
from cryonet.studies.design.measures import solution_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MAX_DRAWN = 3000
# In a larger network, only the limiting part, the baths and the subsystems are named.
MOST_LABELS = 60
NO_VALUE = "0.92"
# The values by component, a colour map, and the title of its bar.
Colouring = tuple[Mapping[str, float], str, str]

_TURN = np.linspace(0, 2 * np.pi, 24, endpoint=False)
CIRCLE = 0.22 * np.column_stack([np.cos(_TURN), np.sin(_TURN)])
SQUARE = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])
TRIANGLE = 0.27 * np.array([[-1.0, -0.8], [1.0, -0.8], [0.0, 1.0]])
BASIN = 0.27 * np.array([[-0.7, -0.9], [0.7, -0.9], [1.15, 0.9], [-1.15, 0.9]])
HEATED_BAR = np.array([[-0.36, 0], [-0.22, -0.17], [0.22, -0.17], [0.36, 0], [0.22, 0.17], [-0.22, 0.17]])


def plot_network(
    network: Network,
    result: Any = None,
    color: str | Mapping[str, float] = "temperature",
    *,
    color_label: str = "",
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the components and their connections, coloured by a result's "temperature" or "margin".

    `result` is a state, a run, or a result that holds one. Each component shows its highest temperature or
    lowest margin, over all of a run, and the one that limits is ringed, as is the bottleneck of a CHF.
    `color` may also hold a number for each of some components, by name, which `color_label` describes.
    """
    from matplotlib.collections import PolyCollection

    if not isinstance(network, Network) or not len(network):
        raise ModelError(f"plot_network needs a Network with components, but got {network!r}.")
    if len(network) > MAX_DRAWN:
        raise SizeError(f"{len(network):,} components are more than the {MAX_DRAWN:,} that can be drawn.")
    if isinstance(color, Mapping):
        color = {network[name].name: float(value) for name, value in color.items()}
    elif color not in ("temperature", "margin"):
        raise ParameterError(f"color must be 'temperature' or 'margin', not {color!r}.")
    solution = None if result is None else _matching_solution(network, result)
    graph, pinned, wires = skeleton(network)
    places = place(graph, pinned)
    outlines = _outlines(network, graph, places)
    points = np.array(list(places.values()))
    low, high = points.min(axis=0) - 0.8, points.max(axis=0) + 0.8
    ax = axes(ax, _figure_size(*(high - low)))
    line_width = 1.0 if len(network) <= MOST_LABELS else 0.4
    on_wires = draw_wires(ax, wires, places, line_width)
    if forks := [places[node] for node, degree in graph.degree if node not in network and degree > 2]:
        x, y = np.transpose(forks)
        ax.scatter(x, y, s=14 * line_width**2, color="0.3", linewidths=0, zorder=1)
    symbols = PolyCollection(
        list(outlines.values()), facecolors=NO_VALUE, edgecolors="0.2", linewidths=line_width, zorder=2
    )
    ax.add_collection(symbols)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    marked: list[str] = []
    is_flat = high[1] - low[1] < 0.5 * (high[0] - low[0])
    if isinstance(color, Mapping):
        _colour(ax, symbols, list(outlines), (color, "viridis_r", literal(color_label)), is_flat)
    elif solution is not None:
        _colour(ax, symbols, list(outlines), _colouring(solution, color), is_flat)
        if color == "margin":
            symbols.set_clim(0, 1)
    if solution is not None:
        marked = _mark_limit(ax, result, solution, outlines)
    landmarks = [c.name for c in network if isinstance(c, Subsystem) or _is_bath(c)]
    names = [*landmarks, *outlines] if len(network) <= MOST_LABELS else landmarks[:MOST_LABELS]
    if engine := ax.figure.figure.get_layout_engine():  # The room for names is known only after this.
        engine.execute(ax.figure.figure)
    label(ax, outlines, list(dict.fromkeys([*marked, *names])), on_wires)
    return ax


def _matching_solution(network: Network, result: Any) -> Solution:
    solution = solution_of(result)
    solved = {_box(name) for name in solution._system.flat.index}
    if odd := solved ^ {component.name for component in network}:
        raise ModelError(f"The result belongs to another network: only one of the two has {min(odd)!r}.")
    return solution


def _box(path: str) -> str:
    """The symbol that stands for a path: a subsystem's stands for all its parts."""
    return path.partition(".")[0]


def _is_bath(component: Component) -> bool:
    return not component.component_record.coolant_volume and component.component_record.coolant is not None


def _is_heated(component: Component) -> bool:
    loads = component.declared(Load)
    return "heat_flux" in loads or any(getattr(component, name) not in (None, 0) for name in loads)


def _is_lumped(component: Component, network: Network) -> bool:
    """Whether it has one port in use, and no length."""
    joined = {port for _, _, port in network.graph.edges(component.name, keys=True)}
    used = [port for name, port in component.ports.items() if name in joined or not port.optional]
    return len(used) < 2 and not any(port.axes for port in used)


def _outlines(network: Network, graph: nx.Graph, places: Places) -> dict[str, Array]:
    """Each component's symbol, shrunk where its neighbours are close."""
    centres = np.array([places[component.name] for component in network])
    rooms = np.clip(KDTree(centres).query(centres, k=2)[0][:, 1] * 1.3, 0.4, 1.0)
    outlines = {}
    for component, centre, room in zip(network, centres, rooms, strict=True):
        is_heated = _is_heated(component)
        if isinstance(component, Subsystem):
            shape = SQUARE * (0.36, 0.3)
        elif _is_bath(component):
            shape = BASIN
        elif _is_lumped(component, network):
            shape = TRIANGLE if is_heated else CIRCLE
        else:
            ends = [*(places[node] for node in graph[component.name]), centre, centre]
            is_corner = abs(np.dot(ends[0] - centre, ends[1] - centre)) < 1e-9
            x, y = ends[0] - (centre if is_corner else ends[1])
            cos, sin = math.cos(angle := math.atan2(y, x)), math.sin(angle)
            shape = (HEATED_BAR if is_heated else SQUARE * (0.34, 0.14)) @ np.array([[cos, sin], [-sin, cos]])
        outlines[component.name] = centre + room * shape
    return outlines


def _figure_size(width: float, height: float) -> tuple[float, float]:
    inches_per_unit = min(1.0, 11 / width, 8.5 / height)
    return max(width * inches_per_unit + 1, 5), max(height * inches_per_unit + 1.2, 2.8)


def _highest(solution: Solution, endings: tuple[str, ...]) -> dict[str, float]:
    highest: dict[str, float] = {}
    for path in solution:
        if path.endswith(endings) and solution.unit(path) == "K":
            highest[_box(path)] = max(highest.get(_box(path), 0.0), float(np.max(solution[path])))
    return highest


def _temperatures(solution: Solution) -> dict[str, float]:
    """A wall in He II is so much hotter than the helium that it would take the whole scale.

    So walls count only where nothing else differs, as in a boiling bath.
    """
    values = _highest(solution, (".T", ".T_coolant", ".T_fluid"))
    if not values or np.ptp(list(values.values())) < 1e-9:
        values |= _highest(solution, (".T_wall",))
    return values


def _colouring(solution: Solution, color: str) -> Colouring:
    if color == "temperature":
        return _temperatures(solution), f"{RED_TO_BLUE}_r", "highest temperature, K"
    values = {_box(path): margin for path, margin in reversed(solution.margins.items())}
    return values, RED_TO_BLUE, "lowest margin (1 at rest, 0 at the limit)"


def _colour(ax: "Axes", symbols: Any, names: list[str], colouring: Colouring, is_flat: bool) -> None:
    from matplotlib import colormaps

    values, colours, title = colouring
    if values:
        symbols.set_array(np.ma.masked_invalid([values.get(name, math.nan) for name in names]))
        symbols.set_cmap(colormaps[colours].with_extremes(bad=NO_VALUE))
        location = "bottom" if is_flat else "right"
        bar = ax.figure.colorbar(symbols, ax=ax, label=title, location=location, shrink=0.6, aspect=30)
        bar.ax.ticklabel_format(useOffset=False)


def _mark_limit(ax: "Axes", result: Any, solution: Solution, outlines: dict[str, Array]) -> list[str]:
    """Ring the part that limits, or comes nearest to it, and a CHF's bottleneck. Return their symbols."""
    holder: Any = result if getattr(result, "limited_by", None) else solution
    if path := getattr(holder, "limited_by", None):
        text = f"limited by {path} ({holder.mechanism})"
    elif solution._margins.size and solution._margins.min() < 1 - 1e-9:
        limit = solution._system.margins.smallest(solution._margins)
        path = solution._system.flat.components[limit.component].name
        text = f"lowest margin: {solution._margins[limit.place]:.3g} at {path}"
    else:
        return []
    rings = {_box(path): "solid"}
    if shares := getattr(result, "shares", None):
        name, share = next(iter(shares.items()))
        if rings.setdefault(_box(name), "dashed") == "dashed":
            text += f"\nbottleneck (dashed): {name}, {share:.0%} of the limit"
    for name, style in rings.items():
        outlines[name] = _ring(ax, outlines[name], style)
    ax.set_title(literal(text), color=ALARM, fontsize=10, pad=16)
    return list(rings)


def _ring(ax: "Axes", outline: Array, style: str) -> Array:
    """Draw it, and return the outline of which names must then keep clear."""
    from matplotlib.patches import Circle

    centre = outline.mean(axis=0)
    radius = max(1.25 * np.hypot(*(outline - centre).T).max(), 0.015 * np.ptp(ax.get_xlim()))
    ax.add_patch(Circle(tuple(centre), radius, fill=False, edgecolor=ALARM, lw=2, ls=style, zorder=3))
    return centre + radius * SQUARE
