"""The law and the cells of a surface in He II, from its shape and from the helium around it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from cryonet.correlations.superfluid import SPREADING
from cryonet.correlations.superfluid_lifetime import LONG_BRANCH_FACTOR, short_branch_constant
from cryonet.language import Replaceable
from cryonet.media.records import StillRecord
from cryonet.media.superfluid_law import Counterflow
from cryonet.media.walls.law import UNCHECKED, WARM_WALL, CoolingScales
from cryonet.media.walls.spreading import GROWTH, Layer, level_records, room_to_spread
from cryonet.media.walls.superfluid import KapitzaWall, LayeredWall, TransientLayeredWall
from cryonet.media.walls.superfluid_review import (
    PLATE_CORRELATION,
    PLATE_SCATTER,
    AssumedHelium,
    DoubtfulSpreading,
    UntestedSize,
    untested_size,
)
from cryonet.media.walls.surface import Surface
from cryonet.network import Site

# The share of a vessel's or a duct's helium that stores heat as the layers of the walls in it [ours].
LAYER_SHARE = 0.5
# Of the equivalent length in a bath. A plate that has less room than this is an end wall.
THINNEST_SPREAD = 1e-4
# A first cell serves for fluxes up to this multiple of the one that it was made for.
FLUX_RESERVE = 1.5
# For a surface with nodes along it, whose layers are repeated at every node:
FIRST_LAYER = 2e-4  # As a share of the diameter: it then holds under 1 % of a quench energy.
LAYER_RATIO = 5.5
NEGLIGIBLE_DROP = 1e-4  # A film cuts the flux off, and fine cells then hang on the cube root's steepest part.
# In K: a wall this hot holds enough heat to take the He II beside it past its limit.
FILM_FORMING_TEMPERATURE = 20.0
# Of the flux at which Shiotsu's branches cross: below it, the short-time branch forgets earlier heat [ours].
FORGETTING_SHARE = 0.1


def superfluid_wall_law(coolant: Any, surface: Surface, site: Site) -> KapitzaWall:
    """The law of a surface in a `Superfluid`.

    A round or a long surface always has helium around it. A plate has if a bath or a vessel lies at its
    port, and is otherwise the end wall of what it is joined to.
    """
    records = site.records(surface.port, StillRecord)
    if coolant.has_head or surface.depth is not None:
        coolant = coolant.local(level_records(site, surface.port), surface.depth)
    length = open_length(surface)
    is_plate = surface.diameter is None and not surface.has_nodes
    holders = [record for record in records if _holds_helium_at_port(record)]
    area = surface.total_area + sum(record.heated_area or 0.0 for record in records)
    room = sum(record.volume for record in holders) / area
    wall = partial(layered_wall, coolant, surface, site, is_coarse=surface.has_nodes)
    if any(record.is_reservoir for record in records):
        law = wall(Layer.spreading_into(length))
    elif is_plate and room < THINNEST_SPREAD * length:
        return _end_wall(coolant, surface, sum(record.section or 0.0 for record in records) / area)
    elif not holders:
        volume = sum(record.volume for record in records)
        law = wall(
            Layer.spreading_into(length, room_to_spread(site, surface.port) / area), is_alone=not volume
        )
        if site.transient:
            is_too_deep = volume / area < length
            law.checks += (AssumedHelium(_prefix(site, surface), volume > 0, coolant.T_limit, is_too_deep),)
    else:
        # The resistance ends where the helium does, and is a bath's if there is much of it.
        layer = Layer.spreading_into(length, LAYER_SHARE * room)
        if is_plate and all(record.mesh is None for record in holders):
            layer = replace(layer, equivalent_length=length * room / (length + room))
        else:
            layer = layer.truncated()
        law = wall(layer, is_borrowed=True)
    if law.layer_length.sum() > length / 2:  # Most of the resistance of open He II lies in front of it.
        _add_tested_range(law, coolant, surface)
    return law


def _add_tested_range(law: LayeredWall, coolant: Any, surface: Surface) -> None:
    """A surface of unknown shape is never within the range, so it warns only where that matters."""
    if surface.sides:
        law.scatter = ((PLATE_CORRELATION, PLATE_SCATTER),)
    if surface.diameter or surface.sides:
        law.checks += (UntestedSize(surface),)
    else:
        message = (
            "the spreading of heat into open He II matters here, and is taken to be that of a square. "
            + untested_size(surface)[0]
        )
        law.checks += (DoubtfulSpreading(message, law.layer_length.sum(), surface, coolant.Phi_scale),)


def _end_wall(coolant: Any, surface: Surface, widening: float) -> KapitzaWall:
    """A plate that ends ducts which are `widening` times as large. It lacks an orifice's spreading."""
    message = (
        "it is smaller than the ducts that it ends, and the spreading into them is left out, so it "
        "seems to take more heat than it can. Put a Mouth of its own size between them."
    )
    omitted = open_length(surface) * math.tanh(5 * max(widening - 1, 0))
    checks = (DoubtfulSpreading(message, omitted, surface, coolant.Phi_scale),) if omitted else ()
    return KapitzaWall(**_wall_values(coolant, surface), checks=checks)


def _prefix(site: Site, surface: Surface) -> str:
    """What the names of the law's variables begin with, in the component that holds it."""
    places = site.component.declared(Replaceable).values()
    return next((place.prefix for place in places if place.port == surface.port), "")


def open_length(surface: Surface) -> float:
    """The equivalent length of open He II, after Shiotsu's correlations for wires and for plates."""
    if surface.diameter is not None:
        return surface.diameter / SPREADING
    length, width = surface.sides or (math.sqrt(surface.total_area),) * 2
    return length * width / (length + width) / SPREADING


def layered_wall(
    coolant: Any,
    surface: Surface,
    site: Site,
    layer: Layer,
    *,
    is_coarse: bool = False,
    is_borrowed: bool = False,
    is_alone: bool = False,
) -> LayeredWall:
    """The law of a wall behind this `layer`.

    One that `is_coarse` has few cells, which suit a wall that has heat capacity and many nodes.
    Helium that `is_borrowed` is subtracted at the port's node, where a neighbour has counted it already.
    A layer that `is_alone` gives that node its outermost helium, since nothing else stores heat there.
    """
    count = surface.layers or (None if site.transient else 1)
    if is_coarse:
        first = surface.first_layer or FIRST_LAYER * SPREADING * open_length(surface)
        lengths, volumes = layer.few_cells(
            first / site.resolution, LAYER_RATIO ** (1 / site.resolution), count
        )
        flux_resolved, negligible_drop = math.inf, NEGLIGIBLE_DROP
    else:
        first = surface.first_layer or layer.first_cell(
            coolant, site.mesh_feedback.get("peak_flux", surface.peak_flux)
        )
        lengths, volumes = layer.cells(first / site.resolution, GROWTH / site.resolution, count)
        is_given = surface.layers or surface.first_layer
        flux_resolved = math.inf if is_given else FLUX_RESERVE * layer.flux_for(coolant, first)
        negligible_drop = Counterflow.negligible_drop
    port_volume = -volumes[:-1].sum() if is_borrowed else volumes[-1] if is_alone else 0.0
    values: dict[str, Any] = _wall_values(coolant, surface) | {
        "layers": lengths.size,
        "layer_length": lengths,
        "layer_volume": volumes[:-1],
        "layer_port_volume": port_volume,
        "layer_stores_at_port": bool(port_volume),
        "negligible_drop": negligible_drop,
        "layer_flux_scale": (coolant.Phi_scale / lengths.sum()) ** (1 / 3),
        "flux_resolved": flux_resolved,
    }
    has_fixed_room = coolant.H_limit > 0 and coolant.T_surface is None
    if surface.transient_constants is None or not site.transient or not has_fixed_room:
        return LayeredWall(**values)
    constant = surface.transient_constants.take_off or short_branch_constant(
        coolant.helium, coolant.T_bath, coolant.T_limit
    )
    crossing = math.sqrt(LONG_BRANCH_FACTOR * coolant.H_limit * coolant.Phi_limit) / constant
    values["scales"] = replace(values["scales"], caveat=UNCHECKED)
    return TransientLayeredWall(
        **values, take_off_constant=constant, take_off_flux=FORGETTING_SHARE * crossing
    )


def _holds_helium_at_port(record: StillRecord) -> bool:
    """A well-mixed vessel, or a duct along which the surface runs. The end of a duct holds next to none."""
    is_vessel = record.section is None and record.length is None and record.opposite is None
    return record.volume > 0 and (is_vessel or record.mesh is not None)


def _wall_values(coolant: Any, surface: Surface) -> dict[str, Any]:
    factor, power = surface.kapitza
    open_flux = (coolant.Phi_scale / open_length(surface)) ** (1 / 3)
    return {
        **coolant.settings,
        "wall_area": surface.area,
        "messages": () if surface.depth is None else tuple(coolant.review_depth()),
        "film_conductance": surface.film_coefficient,
        "kapitza_factor": factor,
        "kapitza_power": power,
        "T_limit": coolant.T_limit,
        "T_rewetting": coolant.T_vapour,
        "scales": CoolingScales(
            best_coefficient=factor * coolant.T_vapour ** (power - 1),
            most_flux=max(2 * open_flux, surface.film_coefficient * WARM_WALL),
            T_film=FILM_FORMING_TEMPERATURE,
            caveat="the Gorter-Mellink law does not hold for so short a time",
        ),
    }
