"""Where each quantity lives in a system's vector. Those that connections make equal share one slot."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryonet.compiler.batch import Batch, batches_of, whole
from cryonet.compiler.kernel import Kernel, Unknown, kernel_of
from cryonet.errors import ModelError, SizeError
from cryonet.language.ports import Port
from cryonet.language.symbols import Extent, Reference
from cryonet.media.superfluid import Superfluid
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
    """The nodes that one He II coolant fills, by the slots of their three views."""

    coolant: Superfluid
    T: Indices
    Phi: Indices
    H: Indices

    def only(self, chosen: NDArray[np.bool_]) -> "CoolantSlots":
        return CoolantSlots(self.coolant, self.T[chosen], self.Phi[chosen], self.H[chosen])


class Layout:
    """The slots of a plan: variables and signals, then the views of He II nodes, then rates."""

    def __init__(self, plan: Plan, is_steady: bool) -> None:
        self.plan, self.is_steady = plan, is_steady
        self.parts: list[PlacedBatch] = []
        owners = self._allocate()
        self._slot_of = self._merge(owners.size)
        self.size = int(self._slot_of.max(initial=-1)) + 1
        self.owner = np.zeros(self.size, dtype=np.intp)
        self.owner[self._slot_of] = owners
        self.wetted = self._add_views()
        self.primary = np.arange(self.size)  # The slot from which each one follows.
        for node in self.wetted:
            for view in (node.T, node.Phi, node.H):
                self.primary[view] = node.Phi if is_steady else node.H
        self._add_rates()

    def slots(self, part: PlacedBatch, reference: Reference, extent: Extent) -> Indices:
        """The slot of a quantity in each cell of an extent."""
        if reference.name not in part.offsets:
            raise ModelError(f"{part.batch.components[0]} has no equation for {reference.name!r}.")
        slots = self._slot_of[self._unshared(part, reference, extent)]
        if reference.view:
            slots = self._views[reference.view][slots]
            for i in part.batch.owners(extent)[slots < 0][:1]:
                raise ModelError(
                    f"{self.plan.flat.components[i]} needs He II, but is in {self.plan.coolants[i]}."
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
            offsets = {}
            for name, extent in (extents | dict.fromkeys(sorted(batch.variant.signals), ())).items():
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
        ports = list(self._ports())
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
        size = count + junction_of_node.size * fields
        slot_of = cluster_labels(size, joined(first), joined(second))[:count]
        distinct, row = np.unique(joined(sums), return_inverse=True)
        self.flow_sum: Indices = row
        self.flow_slots = slot_of[joined(flows)]
        self.junction_of_sum = junction_of_node[(distinct - count) // fields]
        return slot_of

    def _ports(self) -> Iterator[tuple[PlacedBatch, Port, Indices]]:
        flat = self.plan.flat
        for part in self.parts:
            for offset, port in enumerate(part.batch.variant.kind.ports.values()):
                if port.name not in part.batch.variant.absent:
                    yield part, port, flat.junction[flat.first_terminal[part.batch.members] + offset]

    def _nodes(self, ports: list[tuple[PlacedBatch, Port, Indices]]) -> tuple[list[Indices], Indices]:
        """The node of each port's cells. A junction is one node, unless only arrays meet there."""
        flat = self.plan.flat
        size = np.zeros_like(flat.degree)
        is_plain = np.zeros(size.size, dtype=bool)
        for part, port, junction in ports:
            size[junction] = part.batch.counts(whole(port.axes))
            is_plain[junction] |= not port.axes
        size[is_plain] = 1
        start, nodes = np.cumsum(size) - size, []
        for part, port, junction in ports:
            counts, (instance, _) = part.batch.counts(whole(port.axes)), part.batch.grid(whole(port.axes))
            for j in junction[(counts != size[junction]) & ~is_plain[junction]][:1]:
                names = flat.names(flat.owner[flat.terminals_at(j)])
                raise ModelError(f"{names} are joined cell by cell, but differ in their numbers of cells.")
            cell = np.arange(instance.size) - (np.cumsum(counts) - counts)[instance]
            nodes.append(start[junction][instance] + cell * ~is_plain[junction][instance])
        return nodes, np.repeat(np.arange(size.size), size)

    def _add_views(self) -> list[CoolantSlots]:
        coolants = {id(c): c for c in self.plan.coolants if isinstance(c, Superfluid)}
        number: dict[Superfluid, int] = {}
        for coolant in coolants.values():
            number.setdefault(coolant, len(number))
        by_identity = {key: number[coolant] for key, coolant in coolants.items()}
        of_component = np.array([by_identity.get(id(coolant), -1) for coolant in self.plan.coolants])
        of_slot = np.full(self.size, -1)
        for part, unknown, reference, slots in self.variables():
            if unknown.wetted:
                of_slot[slots] = of_component[part.batch.owners(reference.extent)]
        self._views = {view: np.full(self.size, -1) for view in ("Phi", "H")}
        wetted = []
        for coolant, i in number.items():
            T = np.flatnonzero(of_slot == i)
            for slots in self._views.values():
                slots[T] = self._append(T)
            wetted.append(CoolantSlots(coolant, T, self._views["Phi"][T], self._views["H"][T]))
        return wetted

    def _add_rates(self) -> None:
        is_used = np.zeros(self.size, dtype=bool)
        for part in self.parts:
            for terms in part.kernel.terms:
                linear = (reference for _, reference in terms.linear if reference is not None)
                for reference in (*linear, *terms.remainders.inputs):
                    if reference.rate:
                        is_used[self.slots(part, replace(reference, rate=False), terms.remainders.extent)] = (
                            True
                        )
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
