"""The thermal contact between things that run along each other."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cryonet.errors import ModelError, ParameterError
from cryonet.language import (
    Component,
    Dimension,
    Energy,
    Eq,
    Lookup,
    Mesh,
    Option,
    Parameter,
    PortRecord,
    Range,
    Setting,
    Variable,
    maximum,
    minimum,
    output,
    to_float,
    total,
)
from cryonet.media import HeatPort, normal_material, solid_tables
from cryonet.network import Site

from .material_ranges import material_warnings, within_tables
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


class Contact(Component):
    """Passes heat between two things along their length, whatever their meshes. It stores no heat.

    Per length, the heat from side a to side b is `conductance` (Ta - Tb). Through a layer of `material`, it
    is (`perimeter`/`thickness`) times the integral of the conductivity from Tb to Ta.

    Each port joins a `wall`. Both may join the same one, and one may join a plain port. The two stretches
    must be equally long, unless both are given: then `conductance` and `perimeter` are per length of side a.
    """

    conductance = Parameter("W/(m*K)", None, positive=True, description="The conductance per length.")
    perimeter = Parameter("m", None, positive=True, description="The width of the layer.")
    thickness = Parameter("m", None, positive=True, description="The thickness of the layer.")
    material = Option(
        None, convert=normal_material, structural=False, description="The layer's material, or its name."
    )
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
    x = Setting("m", segments, description="The middle of each segment, from the start of the contact.")
    conduction = Lookup()

    port_a = HeatPort((segments, taps_a), nodes=nodes_a, description="Side a: a wall, or a plain port.")
    port_b = HeatPort((segments, taps_b), nodes=nodes_b, description="Side b: a wall, or a plain port.")
    q = Variable("W/m", segments, description="The heat per length from side a to side b.")
    Q = Variable("W", description="All the heat from side a to side b.")

    def equations(self) -> Iterator[Eq]:
        if self.conductance is not None:
            yield Eq(self.q, self.conductance * (self.T_a - self.T_b))
        else:
            drop = self.conduction(self.T_a) - self.conduction(self.T_b)
            yield Eq(self.q, self.perimeter / self.thickness * drop)
        heat = self.segment_length * self.q
        yield Eq(self.port_a.Q, self.shares_a * heat)
        yield Eq(self.port_b.Q, -self.shares_b * heat)
        yield Eq(self.Q, total(heat))

    def energy_terms(self) -> Energy:
        return Energy()

    def ranges(self) -> Iterator[Range]:
        if self.conductance is None:
            yield within_tables(self.port_a.T)
            yield within_tables(self.port_b.T)

    @output("K")
    def T_a(self) -> Any:
        """The temperature of side a in each segment."""
        return _interpolated(self.port_a.T, self.weight_a)

    @output("K")
    def T_b(self) -> Any:
        """The temperature of side b in each segment."""
        return _interpolated(self.port_b.T, self.weight_b)

    @output("K", watched=True)
    def T(self) -> Any:
        """The temperature of a layer's warmer face."""
        return maximum(self.T_a, self.T_b) if self.conductance is None else None

    @output("1/K", watched=True)
    def inverse_T(self) -> Any:
        """1/T of a layer's colder face. Its peak gives the lowest temperature of a run."""
        return 1 / minimum(self.T_a, self.T_b) if self.conductance is None else None

    def check_parameters(self) -> None:
        layer = [value is not None for value in (self.perimeter, self.thickness, self.material)]
        if any(layer) if self.conductance is not None else not all(layer):
            raise ParameterError(f"{self} needs either conductance, or perimeter, thickness and material.")

    def has_direction(self) -> bool:
        return self.span_a != self.span_b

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
            "conduction": solid_tables(self.material).conduction if self.material else None,
        }

    def review_result(self, read: Any, site: Site) -> list[str]:
        return material_warnings(solid_tables(self.material), read, ["conductivity"]) if self.material else []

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
                f"{self} joins two ports that have no length. Join a wall to it, or use a ThermalConductor."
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


def _interpolated(T: Any, weight: Any) -> Any:
    return T[:, 0] + weight * (T[:, -1] - T[:, 0])
