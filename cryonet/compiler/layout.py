"""Where each quantity lives in a system's vector. Those that connections make equal share one slot."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.batch import Batch, whole
from cryonet.compiler.grouping import batches_of
from cryonet.compiler.kernel import Kernel, Unknown, kernel_of
from cryonet.compiler.variant import followed_name, reading_name
from cryonet.errors import ModelError, SizeError
from cryonet.language.coolant import Coolant
from cryonet.language.ports import Port
from cryonet.language.symbols import VIEW_COOLANTS, Extent, Reference, time
from cryonet.network.flat import Indices, cluster_labels
from cryonet.network.site import Plan

MAX_VARIABLES = 20_000_000
NONE = np.zeros(0, dtype=np.intp)


def joined(arrays: list[Indices]) -> Indices:
    return np.concatenate([NONE, *arrays])


class PlacedBatch(NamedTuple):
    """A batch, its equations, and where each of its quantities begins before slots are shared."""

    batch: Batch
    kernel: Kernel
    offsets: dict[str, int]


class CoolantSlots(NamedTuple):
    """The nodes that one coolant fills: the slots of their temperature, and of each view, by name."""

    coolant: Coolant
    views: dict[str, Indices]
    unknown: str  # The view from which the others follow.

    @property
    def T(self) -> Indices:
        return self.views[Coolant.potential]

    @property
    def primary(self) -> Indices:
        return self.views[self.unknown]

    def only(self, chosen: NDArray[np.bool_]) -> "CoolantSlots":
        return self._replace(views={name: slots[chosen] for name, slots in self.views.items()})


class Layout:
    """The slots of a plan: variables and signals, then the views of coolant, then rates.

    `also_differentiated` are slots that get a rate although no equation asks for it.
    """

    def __init__(self, plan: Plan, is_steady: bool, also_differentiated: Indices = NONE) -> None:
        self.plan, self.is_steady = plan, is_steady
        self.parts: list[PlacedBatch] = []
        owners = self._allocate()
        self._slot_of = self._merge(owners.size)
        self.size = int(self._slot_of.max(initial=-1)) + 1
        self.owner = np.zeros(self.size, dtype=np.intp)
        self.owner[self._slot_of] = owners
        for each in plan.followed:  # The slot that a reading shares is its source's.
            self.owner[
                self._slot_of[self._scalar(each.follower, reading_name(each.parameter, each.number))]
            ] = each.source
        self.wetted = self._add_views()
        self.primary = np.arange(self.size)  # The slot from which each one follows.
        for node in self.wetted:
            for slots in node.views.values():
                self.primary[slots] = node.primary
        self._add_rates(also_differentiated)

    @cached_property
    def places(self) -> Indices:
        """For each component: the number of its part, and its place among that part's instances."""
        places = np.zeros((len(self.plan.flat.components), 2), dtype=np.intp)
        for number, (batch, _, _) in enumerate(self.parts):
            places[batch.members, 0], places[batch.members, 1] = number, np.arange(batch.members.size)
        return places

    def slots(self, part: PlacedBatch, reference: Reference, extent: Extent) -> Indices:
        """The slot of a quantity in each cell of an extent."""
        if reference.name not in part.offsets:
            raise ModelError(f"{part.batch.components[0]} has no equation for {reference.name!r}.")
        slots = self._slot_of[self._unshared(part, reference, extent)]
        if reference.view:
            slots = self._views[reference.view][slots] if reference.view in self._views else 0 * slots - 1
            if (wrong := part.batch.owners(extent)[slots < 0]).size:
                raise ModelError(
                    f"{self.plan.flat.components[wrong[0]]} needs {VIEW_COOLANTS[reference.view]}, "
                    f"but is in {self.plan.coolants[wrong[0]] or 'no coolant'}."
                )
        if reference.rate:
            slots = self.rate_of[slots]
            if (slots < 0).any():
                raise ModelError(
                    f"{part.batch.components[0]}: no equation has the rate of {reference.name!r}."
                )
        return slots

    def variables(self) -> Iterator[tuple[PlacedBatch, Unknown, Reference, Indices]]:
        """Every declared variable, with all its slots."""
        for part in self.parts:
            for name, unknown in part.kernel.unknowns.items():
                reference = Reference("variable", name, unknown.axes)
                yield part, unknown, reference, self.slots(part, reference, reference.extent)

    @staticmethod
    def _unshared(part: PlacedBatch, reference: Reference, extent: Extent) -> Indices:
        return part.offsets[reference.name] + part.batch.positions(reference, extent)

    def _allocate(self) -> Indices:
        owners, count = [], 0
        for batch in batches_of(self.plan):
            kernel = kernel_of(batch.variant, self.is_steady)
            extents = {name: whole(unknown.axes) for name, unknown in kernel.unknowns.items()}
            variant, offsets = batch.variant, {}
            for reference in (*map(variant.parameter, sorted(variant.signals)), *variant.discretes):
                extents[reference.name] = reference.extent
            if kernel.reads_time:
                extents[time.reference.name] = ()
            extents |= {reading_name(name, i): () for name, many in variant.readings for i in range(many)}
            for name, extent in extents.items():
                offsets[name] = count
                count += int(batch.counts(extent).sum())
                if count > MAX_VARIABLES:
                    raise SizeError(f"The network has more than the limit of {MAX_VARIABLES:,} variables.")
                owners.append(batch.owners(extent))
            self.parts.append(PlacedBatch(batch, kernel, offsets))
        return joined(owners)

    def _merge(self, count: int) -> Indices:
        """Share slots between equal potentials, and note which flows each node sums."""
        first, second, flows, sums = (list[Indices]() for _ in range(4))
        ports = list(self.ports())
        nodes, junction_of_node = self._nodes(ports)
        fields = max((max(len(port.potentials), len(port.flows)) for _, port, _ in ports), default=1)
        for (part, port, _), node in zip(ports, nodes, strict=True):
            for names, slots, targets in ((port.potentials, first, second), (port.flows, flows, sums)):
                for field, name in enumerate(names):
                    reference = Reference("variable", f"{port.name}.{name}", port.axes)
                    slots.append(self._unshared(part, reference, reference.extent))
                    targets.append(count + node * fields + field)
        for part in self.parts:
            for one, other, extent in part.kernel.aliases:
                first.append(self._unshared(part, one, extent))
                second.append(self._unshared(part, other, extent))
        for each in self.plan.followed:
            first.append(self._scalar(each.follower, reading_name(each.parameter, each.number)))
            second.append(self._scalar(each.source, followed_name(each.result, each.cell)))
        size = count + junction_of_node.size * fields
        slot_of = cluster_labels(size, joined(first), joined(second))[:count]
        distinct, row = np.unique(joined(sums), return_inverse=True)
        self.flow_sum: Indices = row
        self.flow_slots = slot_of[joined(flows)]
        self.junction_of_sum = junction_of_node[(distinct - count) // fields]
        return slot_of

    def _scalar(self, component: int, name: str) -> Indices:
        number, instance = self.places[component]
        return np.array([self.parts[number].offsets[name] + instance])

    def ports(self) -> Iterator[tuple[PlacedBatch, Port, Indices]]:
        """Every port that is present, with its junction in each instance."""
        flat = self.plan.flat
        for part in self.parts:
            for offset, port in enumerate(part.batch.variant.kind.ports.values()):
                if port.name not in part.batch.variant.absent:
                    yield part, port, flat.junction[flat.first_terminal[part.batch.members] + offset]

    def _nodes(self, ports: list[tuple[PlacedBatch, Port, Indices]]) -> tuple[list[Indices], Indices]:
        """The node of each port's cells. A junction is one node, unless only arrays meet there."""
        flat = self.plan.flat
        size = np.ones_like(flat.degree)
        is_plain, is_sized = np.zeros(size.size, dtype=bool), np.zeros(size.size, dtype=bool)
        for part, port, junction in ports:
            if port.nodes is None:
                size[junction], is_sized[junction] = part.batch.counts(whole(port.axes)), True
                is_plain[junction] |= not port.axes
        numbered = {
            place: part.batch.constant(Reference("constant", port.nodes.name, port.axes), whole(port.axes))
            for place, (part, port, _) in enumerate(ports)
            if port.nodes is not None
        }
        for place, numbers in numbered.items():  # Where all ports number their nodes, those set the size.
            part, port, junction = ports[place]
            at = junction[part.batch.grid(whole(port.axes))[0]]
            np.maximum.at(size, at[~is_sized[at]], numbers[~is_sized[at]].astype(np.intp) + 1)
        size[is_plain] = 1
        start, nodes = np.cumsum(size) - size, []
        for place, (part, port, junction) in enumerate(ports):
            extent = whole(port.axes)
            counts, (instance, _) = part.batch.counts(extent), part.batch.grid(extent)
            if port.nodes is None:
                cell = np.arange(instance.size) - (np.cumsum(counts) - counts)[instance]
                wrong = junction[counts != size[junction]]
            else:
                cell = numbered[place].astype(np.intp)
                wrong = junction[instance][(cell < 0) | (cell >= size[junction][instance])]
            if (wrong := wrong[~is_plain[wrong]]).size:
                names = flat.names(flat.owner[flat.terminals_at(wrong[0])])
                raise ModelError(f"{names} are joined cell by cell, but differ in their numbers of cells.")
            nodes.append(start[junction][instance] + cell * ~is_plain[junction][instance])
        return nodes, np.repeat(np.arange(size.size), size)

    def _add_views(self) -> list[CoolantSlots]:
        flat, regions = self.plan.flat, self.plan.regions
        of_slot = np.full(self.size, -1)
        for part, unknown, reference, slots in self.variables():
            if unknown.wetted:
                owners = part.batch.owners(reference.extent)
                if unknown.port is None:
                    of_slot[slots] = regions.number_in_component[owners]
                else:
                    terminals = (
                        flat.first_terminal[owners] + part.batch.variant.kind.port_numbers[unknown.port]
                    )
                    of_slot[slots] = regions.number_at_junction[flat.junction[terminals]]
        self._views: dict[str, Indices] = {}
        wetted = []
        for number, coolant in enumerate(regions.distinct):
            T = np.flatnonzero(of_slot == number)
            if T.size:
                views = {name: self._append(T) for name in coolant.views}
                for name, slots in views.items():
                    self._views.setdefault(name, np.full(of_slot.size, -1))[T] = slots
                wetted.append(
                    CoolantSlots(coolant, {Coolant.potential: T} | views, coolant.unknown(self.is_steady))
                )
        return wetted

    def _add_rates(self, also_differentiated: Indices) -> None:
        is_used = np.zeros(self.size, dtype=bool)
        is_used[also_differentiated] = True
        for part in self.parts:
            for terms in part.kernel.terms:
                linear = (reference for _, reference in terms.linear if reference is not None)
                for reference in (*linear, *terms.remainders.inputs):
                    if reference.rate:
                        slots = self.slots(part, replace(reference, rate=False), terms.remainders.extent)
                        is_used[slots] = True
        is_used[self.primary[is_used]] = True
        self.differentiated = np.flatnonzero(is_used)
        rates = self._append(self.differentiated)
        self.rate_of = np.full(self.size, -1)
        self.rate_of[self.differentiated] = rates
        self.primary = np.append(self.primary, rates)

    def _append(self, like: Indices) -> Indices:
        self.owner = np.append(self.owner, self.owner[like])
        self.size += like.size
        return np.arange(self.size - like.size, self.size)
