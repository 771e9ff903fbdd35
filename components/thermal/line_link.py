"""The geometry of a link between two things that run along each other."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Component,
    ComponentRecord,
    Dimension,
    Energy,
    Eq,
    Mesh,
    Option,
    PortRecord,
    Setting,
    Variable,
    output,
    to_float,
    total,
)
from cryonet.network import Site

from .segments import Side, segments_between

# Lengths that differ by less than this share count as equal, so that a sensitivity can vary one of them.
SAME_LENGTH = 1e-3


def _as_span(span: Any) -> tuple[float, float]:
    try:
        start, stop = (to_float(x, "m", "each end") for x in span)
    except (TypeError, ValueError):
        raise ParameterError(f"it must be a pair (start, stop) in m, not {span!r}.") from None
    if start < 0:
        raise ParameterError(f"it overhangs the start of its part, at {start:g} m.")
    if stop <= start:
        raise ParameterError(
            f"it must run from a smaller x to a larger one, not from {start:g} to {stop:g} m."
        )
    return start, stop


class LineLink(Component):
    """The base of links that pass the heat `q` per length between two meshes, and store none.

    A subclass declares `port_a` and `port_b` on the nodes of each side, and gives the law for `q`.
    """

    port_a: Any
    port_b: Any
    lumped_kind: ClassVar[str]  # The part that does its job between two plain ports.

    reverse = Option(
        False, choices=(False, True), structural=False, description="Whether side b runs against side a."
    )
    span_a = Option(
        None,
        convert=_as_span,
        structural=False,
        description="The stretch (start, stop) of side a that it touches, in m. By default, all of it.",
    )
    span_b = Option(None, convert=_as_span, structural=False, description="The same for side b.")

    segments = Dimension(description="The number of segments. It follows from the two meshes.")
    taps_a = Dimension(description="How many nodes of side a each segment meets. It follows from the meshes.")
    taps_b = Dimension(description="The same for side b.")
    nodes_a, nodes_b = Setting("", (segments, taps_a)), Setting("", (segments, taps_b))
    shares_a, shares_b = Setting("", (segments, taps_a)), Setting("", (segments, taps_b))
    weight_a, weight_b = Setting("", segments), Setting("", segments)
    segment_length = Setting("m", segments)
    x = Setting("m", segments, description="The middle of each segment, from the start of the link.")
    q = Variable("W/m", segments, description="The heat per length from side a to side b.")
    Q = Variable("W", description="All the heat from side a to side b.")

    def on_side_a(self, values: Any) -> Any:
        """A quantity at the nodes of `port_a`, interpolated to each segment."""
        return _interpolated(values, self.weight_a)

    def on_side_b(self, values: Any) -> Any:
        """The same for `port_b`."""
        return _interpolated(values, self.weight_b)

    def port_equations(self) -> Iterator[Eq]:
        """Each segment's heat is shared among the nodes that it meets."""
        heat = self.segment_length * self.q
        yield Eq(self.port_a.Q, self.shares_a * heat)
        yield Eq(self.port_b.Q, -self.shares_b * heat)
        yield Eq(self.Q, total(heat))

    def energy_terms(self) -> Energy:
        return Energy()

    @output("K")
    def T_a(self) -> Any:
        """The temperature of side a in each segment."""
        return self.on_side_a(self.port_a.T)

    @output("K")
    def T_b(self) -> Any:
        """The temperature of side b in each segment."""
        return self.on_side_b(self.port_b.T)

    def describe_component(self) -> ComponentRecord:
        return super().describe_component().replace(has_direction=self.span_a != self.span_b)

    def describe_port(self, port: str, site: Site) -> PortRecord:
        if port == "port_a":
            return PortRecord(is_link=True, opposite="port_b", span=self.span_a)
        return PortRecord(is_link=True, opposite="port_a", span=self.span_b, is_reversed=self.reverse)

    def setup(self, site: Site) -> dict[str, Any]:
        mesh_a, mesh_b = site.mesh_at("port_a"), site.mesh_at("port_b")
        span_a, span_b = self._span(site, "a", mesh_a), self._span(site, "b", mesh_b)
        length = self._length(span_a, span_b)
        edges, a, b = segments_between(Side.of(mesh_a, span_a), Side.of(mesh_b, span_b, self.reverse))
        return {
            "segments": edges.size - 1,
            "segment_length": length * np.diff(edges),
            "x": length * (edges[:-1] + edges[1:]) / 2,
            "taps_a": a.nodes.shape[1],
            "taps_b": b.nodes.shape[1],
            "nodes_a": a.nodes,
            "nodes_b": b.nodes,
            "shares_a": a.shares,
            "shares_b": b.shares,
            "weight_a": a.weight,
            "weight_b": b.weight,
        }

    def _span(self, site: Site, side: str, mesh: Mesh | None) -> tuple[float, float] | None:
        """The stretch that it touches of one side. A plain port has none."""
        span, neighbours = getattr(self, f"span_{side}"), site.neighbours(f"port_{side}")
        if not neighbours:
            raise ModelError(f"{self} has nothing at its port_{side}. Join a wall, or a plain port.")
        if mesh is None:
            if span is not None:
                raise ModelError(f"{self} has a span_{side}, but a port without a length is joined there.")
            return None
        start, stop = span or (0.0, mesh.length)
        if stop > mesh.length * (1 + SAME_LENGTH) or start >= mesh.length:
            part = next(neighbour.component for neighbour in neighbours if neighbour.port.grid)
            raise ModelError(
                f"{self} overhangs {part}: span_{side} ends at {stop:g} m, "
                f"but that is {mesh.length:g} m long."
            )
        return start, min(stop, mesh.length)

    def _length(self, *spans: tuple[float, float] | None) -> float:
        lengths = [span[1] - span[0] for span in spans if span]
        if not lengths:
            raise ModelError(
                f"{self} joins two ports that have no length. Join a wall to it, or use a {self.lumped_kind}."
            )
        if not (self.span_a and self.span_b) and not math.isclose(
            lengths[0], lengths[-1], rel_tol=SAME_LENGTH
        ):
            raise ModelError(
                f"{self} touches {lengths[0]:g} m of side a and {lengths[-1]:g} m of side b, so one side "
                "overhangs the other. Say where they touch with span_a or span_b. Give both to spread one "
                "side evenly over the other, as for a coiled tube."
            )
        return lengths[0]


# The shapes of the two ports.
SIDE_A, SIDE_B = (LineLink.segments, LineLink.taps_a), (LineLink.segments, LineLink.taps_b)


def _interpolated(values: Any, weight: Any) -> Any:
    return values[:, 0] + weight * (values[:, -1] - values[:, 0])
