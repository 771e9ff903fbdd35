"""Follows the heat of a state to its sinks."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import splu

from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.network.flat import FlatNetwork, cluster_labels, listing
from cryonet.results.powers import Powers

# Of the largest heat in the network: less than this is what the solver leaves.
NEGLIGIBLE = 1e-8
OWN_LOAD, STORAGE = "its own load", "its stored heat"


class HeatEntry(NamedTuple):
    """`heat` in W, which `component` brings to `sink` from `origin`. If negative, it takes it there."""

    sink: str
    component: str
    origin: str
    heat: float


class HeatPaths:
    """A graph whose edges are the heat ports, and whose vertices are junctions and components.

    A stream is one vertex, since the enthalpy that it carries has no natural zero. A reservoir, such as a
    bath or one stage of a cooler, is one vertex with its junction. Every other vertex belongs to the
    reservoir to which it sends most of its heat.
    """

    def __init__(self, system: System, vector: Array, has_storage: bool) -> None:
        flat = self._flat = system.flat
        powers, count = Powers.of(system, vector), len(flat.components)
        self._inflow, self._junction_vertex = powers.inflow, count + flat.junction
        self._is_heat_port = _ports_with("temperature", flat)
        self._is_flow_port = _ports_with("carrier", flat)
        self._in_stream = self._by_component(self._is_flow_port) > 0
        # What other domains bring in, such as electric power, counts as the component's own load.
        work = self._by_component(powers.inflow * ~(self._is_heat_port | self._is_flow_port))
        self._load = powers.supplied + work - np.minimum(powers.absorbed, 0)
        self._taken = powers.removed + np.maximum(powers.absorbed, 0)
        left = self._load + self._by_component(powers.inflow) - work - self._taken
        self._storing = left if has_storage else np.zeros(count)
        heats = np.concatenate([self._load, powers.inflow[self._is_heat_port]])
        self._floor = NEGLIGIBLE * np.abs(heats).max()
        self._removes = np.zeros(count, dtype=bool)
        for batch, kernel, _ in system.layout.parts:
            self._removes[batch.members] = kernel.energy is not None and kernel.energy.removed != 0
        self._merge_vertices()
        self._names, heat = self._reservoirs()
        self.sinks = {self._names[v]: heat[v] for v in self._names if heat[v] >= -self._floor}
        self._reservoir_of = self._assign()

    def entries(self) -> Iterator[HeatEntry]:
        """Everything that enters or leaves the part of the network that belongs to each sink."""
        sums: dict[tuple[str, str, str], float] = defaultdict(float)
        for i, component in enumerate(self._flat.components):
            home = self._reservoir_name(self._vertex[i])
            sums[home, component.name, OWN_LOAD] += self._load[i]
            sums[home, component.name, STORAGE] -= self._storing[i]
        for terminal, inner, outer in self._edges():
            heat = self._inflow[terminal]
            giver, taker = (outer, inner) if heat > 0 else (inner, outer)
            source, target = self._reservoir_name(giver), self._reservoir_name(taker)
            if source == target:
                continue
            loads = abs(heat) * self._shares_of_loads(giver)
            for i in np.flatnonzero(loads).tolist():
                sums[target, self._flat.components[i].name, OWN_LOAD] += loads[i]
                sums[source, self._flat.components[i].name, OWN_LOAD] -= loads[i]
            name = self._flat.components[self._flat.owner[terminal]].name
            sums[target, name, source] += abs(heat) - loads.sum()
            sums[source, name, target] -= abs(heat) - loads.sum()
        for key, heat in sums.items():
            if key[0] in self.sinks and abs(heat) > self._floor:
                yield HeatEntry(*key, float(heat))

    def _shares_of_loads(self, vertex: int) -> Array:
        """Each component's load as a share of the heat that leaves a vertex, if heat mixes at every one."""
        trace_back, passing = self._mixing
        shares = trace_back(np.equal(np.arange(passing.size), vertex).astype(float)) / passing
        return shares[self._vertex[: self._load.size]] * np.maximum(self._load, 0)

    @cached_property
    def _mixing(self) -> tuple[Callable[[Array], Array], NDArray]:
        """A function that follows heat upstream, and the heat that passes each vertex.

        That is infinite for a reservoir: what leaves one is its own, whatever has entered it.
        """
        terminals, inner, outer = np.array(list(self._edges())).T
        heat, size = self._inflow[terminals], int(self._vertex.max()) + 1
        giver, taker = np.where(heat > 0, [outer, inner], [inner, outer])
        own = np.maximum(self._load, 0) + np.maximum(-self._storing, 0)
        passing = np.bincount(taker, np.abs(heat), size) + np.bincount(self._vertex[: own.size], own, size)
        passing[[*self._names]] = passing[passing <= self._floor] = np.inf
        upstream = csc_array((np.abs(heat) / passing[taker], (giver, taker)), shape=(size, size))
        # The small excess keeps the matrix regular where heat goes round in a ring.
        return splu(csc_array((1 + 1e-12) * identity(size) - upstream)).solve, passing

    def _by_component(self, of_terminals: NDArray) -> NDArray:
        return np.bincount(self._flat.owner, of_terminals, len(self._flat.components))

    def _merge_vertices(self) -> None:
        flat, count = self._flat, len(self._flat.components)
        # All that passes a reservoir's heat ports leaves the network, so each of them is a sink by itself.
        is_reservoir = self._removes & ~self._in_stream & (np.abs(self._storing) <= self._floor)
        is_reservoir &= np.abs(self._load) <= self._floor
        self._is_sink_port = is_reservoir[flat.owner] & self._is_heat_port
        self._has_sink_ports = self._by_component(self._is_sink_port) > 0
        streams = np.flatnonzero(self._is_flow_port)
        self._vertex = cluster_labels(
            count + flat.degree.size, flat.owner[streams], self._junction_vertex[streams]
        )

    def _edges(self) -> Iterator[tuple[int, int, int]]:
        """Each heat port's terminal, with the vertices of its component and of its junction."""
        terminals = np.flatnonzero(self._is_heat_port & ~self._is_sink_port)
        ends = (self._vertex[of[terminals]].tolist() for of in (self._flat.owner, self._junction_vertex))
        return zip(terminals.tolist(), *ends, strict=True)

    def _reservoirs(self) -> tuple[dict[int, str], dict[int, float]]:
        """By vertex: the name of each reservoir, and the heat that it takes."""
        flat, names, heat = self._flat, defaultdict(list), defaultdict[int, float](float)
        counts = self._by_component(self._is_sink_port)
        for terminal in np.flatnonzero(self._is_sink_port):
            owner, vertex = flat.owner[terminal], int(self._vertex[self._junction_vertex[terminal]])
            name = flat.components[owner].name
            names[vertex].append(name if counts[owner] == 1 else f"{name}.{flat.ports[terminal].name}")
            heat[vertex] += float(self._inflow[terminal])
        totals = np.bincount(self._vertex[: len(flat.components)], self._taken)
        # A pipe that lifts its fluid takes energy too, but does not give the stream its name.
        is_on_the_way = self._by_component(self._is_flow_port & flat.is_joined) > 1
        for i in np.flatnonzero((np.abs(self._taken) > self._floor) & ~self._has_sink_ports & ~is_on_the_way):
            if abs(totals[vertex := int(self._vertex[i])]) > self._floor:
                names[vertex].append(flat.components[i].name)
                heat[vertex] = float(totals[vertex])
        return {vertex: listing(members, 3) for vertex, members in names.items()}, heat

    def _assign(self) -> dict[int, int]:
        """Grow the sinks' parts upstream, always by the vertex that sends them the largest share of its heat.

        What sends no heat to any sink, such as a mass that warms up, then joins a neighbour.
        """
        flows: dict[int, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for terminal, inner, outer in self._edges():
            flows[outer][inner] += self._inflow[terminal]
            flows[inner][outer] -= self._inflow[terminal]
        given = {v: sum(max(heat, 0) for heat in out.values()) or 1.0 for v, out in flows.items()}
        reservoir_of = {v: v for v, name in self._names.items() if name not in self.sinks}
        queue = [(-np.inf, v, v) for v in sorted(self._names) if v not in reservoir_of]
        while queue:
            _, vertex, reservoir = heapq.heappop(queue)
            if vertex not in reservoir_of:
                reservoir_of[vertex] = reservoir
                for other, heat in flows[vertex].items():
                    heapq.heappush(queue, (min(heat, 0) / given[other], other, reservoir))
        return reservoir_of

    def _reservoir_name(self, vertex: int) -> str:
        return self._names.get(self._reservoir_of.get(vertex, -1), "elsewhere")


def _ports_with(role: str, flat: FlatNetwork) -> NDArray[np.bool_]:
    variables = ((*port.potentials.values(), *port.flows.values()) for port in flat.ports)
    return np.array([any(variable.role == role for variable in own) for own in variables], dtype=bool)
