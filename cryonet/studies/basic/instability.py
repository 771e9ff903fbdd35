"""What a steady state's notes say of the instabilities of flow."""

import math
from collections.abc import Iterator

import numpy as np

from cryonet.compiler.system import System
from cryonet.errors import CryonetError
from cryonet.language.curve import Array
from cryonet.language.symbols import Reference
from cryonet.media import Stream
from cryonet.network.flat import Indices
from cryonet.results.solutions import State
from cryonet.solvers.continuation.arclength import Point, can_branch

# A fluid with a lower quality than this, or as near to 1, counts as one phase.
SATURATED = 1e-6
# In 1/s: doubling in twenty years. What is slower is neutral but for rounding, as a tank's free level is.
NEUTRAL = 1e-9


def instability_notes(state: State) -> Iterator[str]:
    """Only a flow that boils, and that is free to change, is worth the eigenvalues."""
    system = state._system
    if not (can_branch(system) or system.plan.followed) or not (boiling := _boiling(state)):
        return
    try:
        eigenvalue = state._eigenvalue
    except CryonetError:  # The network may have no transient to linearise, and the state stands without it.
        return
    if eigenvalue.real > NEUTRAL:
        how = "a disturbance"
        if eigenvalue.imag:
            how = f"an oscillation with a period of {2 * math.pi / abs(eigenvalue.imag):.2g} s"
        yield (
            f"The steady state is unstable, with the flow boiling in {system.flat.names(boiling)}: {how} "
            f"doubles every {math.log(2) / eigenvalue.real:.2g} s. simulate() shows what follows."
        )


def excursion_note(system: System, before: Point, vector: Array) -> str:
    owners, fall = (
        system.layout.owner[system.hints.with_role("carrier")],
        _fall(system, before.vector, vector),
    )
    longest = np.bincount(
        owners[fall >= fall.max() / 2]
    ).argmax()  # A channel, and not the end that it joins.
    return (
        f"At {100 * before.load:.4g} % of the loads, the flow in "
        f"{system.flat.names([int(longest)])} collapses (Ledinegg's excursion). "
        "This is the state after that."
    )


def stops_at_a_margin(system: System, before: Point, vector: Array) -> bool:
    """Whether an excursion reverses the flow in a part that has a limit, and leaves it uncooled."""
    owners = system.layout.owner[system.hints.with_role("carrier")]
    return bool(np.isin(owners[_fall(system, before.vector, vector) > 1], system.margins.owners).any())


def _fall(system: System, before: Array, after: Array) -> Array:
    """The share that each flow has lost."""
    slots = system.hints.with_role("carrier")
    size = np.abs(before[slots]) + 1e-3 * system.hints.scale[slots]
    return np.sign(before[slots]) * (before - after)[slots] / size


def _boiling(state: State) -> list[int]:
    """The components that have liquid at one flow port, and more vapour at one."""
    system, vector, found = state._system, state._vector, []
    for members, pressures, enthalpies in _flow_ports(system):
        streams = [system.plan.coolants[i] for i in members]
        for stream in {id(each): each for each in streams}.values():
            if not isinstance(stream, Stream) or stream.fluid is None:
                continue
            is_in = np.array([each is stream for each in streams])
            p, h = vector[pressures[:, is_in]], vector[enthalpies[:, is_in]]
            if not (is_subcritical := p < stream.fluid.p_critical).any():
                continue
            p = np.where(is_subcritical, p, p[is_subcritical].max())
            liquid, vapour = stream.table.h_l(p)[0], stream.table.h_v(p)[0]
            quality = np.where(is_subcritical, (h - liquid) / (vapour - liquid), 0.0)
            least, most = quality.min(axis=0), quality.max(axis=0)
            found += members[is_in][(most > np.maximum(least, 0) + SATURATED) & (least < 1)].tolist()
    return found


def _flow_ports(system: System) -> Iterator[tuple[Indices, Indices, Indices]]:
    """For each batch: its components, and the slots of pressure and enthalpy, by port and instance."""
    layout = system.layout
    for part in layout.parts:
        pressures, enthalpies = (
            [
                layout.slots(part, Reference("variable", name), ())
                for name, unknown in part.kernel.unknowns.items()
                if unknown.kind == "potential" and unknown.role == role and not unknown.axes
            ]
            for role in ("pressure", "carried")
        )
        if len(pressures) == len(enthalpies) > 1:
            yield part.batch.members, np.array(pressures), np.array(enthalpies)
