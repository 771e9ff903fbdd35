"""The state of a run on a new mesh, with the mass and the energy that it had."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cryonet.compiler.known import Conditions
from cryonet.compiler.layout import joined
from cryonet.compiler.system import System
from cryonet.language.curve import Array
from cryonet.network.flat import cluster_labels
from cryonet.solvers.initialisation.transfer import Pair, pairs_of, transfer_pairs

# Newton's method restores the stored energy in at most this many iterations, to this share of it.
ENERGY_ITERATIONS, ENERGY_ROUNDING = 8, 1e-13
# A jump in a given temperature is one that is this many times as large as the difference over the next cell.
JUMP = 4.0


class Remeshed(NamedTuple):
    """The complete `vector`, and the heat in J that given temperatures have `supplied` in the change."""

    vector: Array
    supplied: float


def remeshed(old: System, source: Array, new: System, conditions: Conditions) -> Remeshed:
    """The complete `source` in a system that differs only in its meshes.

    Each variable keeps its integral along its component. The stored energy need not be linear in the
    variables, so it is restored afterwards.
    """
    pairs = pairs_of(old, new, is_same_size=True)
    vector, smooth = new.new_vector(replace(conditions, discretes=None)), source.copy()
    given_slots = np.setdiff1d(np.flatnonzero(new.known.mask), new.known.discretes)
    given = vector[given_slots]
    for pair in pairs:
        _level_jumps(pair, old, smooth, new, vector)
    _, correction = transfer_pairs(pairs, old, smooth, new, vector)
    correction[~np.isin(np.arange(vector.size), new.states)] = 0.0
    wanted = _stored_by_component(old, old.complete(smooth))
    _restore_energy(new, vector, correction, wanted)
    supplied = wanted.sum() - _stored_by_component(old, source).sum()
    supplied -= _stored_by_component(new, new.complete(vector)).sum()
    vector[given_slots] = given
    new.known.apply(vector, replace(conditions, discretes=tuple(vector[new.known.discretes].tolist())))
    return Remeshed(new.complete(vector), float(supplied + _stored_by_component(new, vector).sum()))


def _level_jumps(pair: Pair, old: System, source: Array, new: System, vector: Array) -> None:
    """Leave out a jump in the given value at an end, which has not yet passed into the cells.

    The end node's heat came with that value, and belongs to its cell's width. It must not spread over others.
    """
    if not (pair.axes and pair.was.ndim == 1 and pair.was.size > 2):
        return
    for was, now in ((pair.was, pair.now), (old.layout.primary[pair.was], new.layout.primary[pair.now])):
        for (end, first, second), new_end in ((was[:3], now[0]), (was[:-4:-1], now[-1])):
            if old.known.mask[end] and old.layout.primary[first] in old.states:
                most = JUMP * abs(source[first] - source[second])
                source[end] = vector[new_end] = np.clip(
                    source[end], source[first] - most, source[first] + most
                )


def _stored_by_component(system: System, vector: Array) -> Array:
    """The energy that each component stores, in J, in a complete vector."""
    owners = [part.batch.owners(each.extent) for part in system.layout.parts for each in part.kernel.stored]
    return np.bincount(joined(owners), system.stored_energy(vector), len(system.flat.components)).astype(
        float
    )


def _restore_energy(system: System, vector: Array, correction: Array, wanted: Array) -> None:
    """Add a multiple of the correction, one for each set of components whose heat lies in the same nodes."""
    layout, count = system.layout, wanted.size
    owners, slots = [], []
    for part, _, reference, own in layout.variables():
        is_corrected = correction[layout.primary[own]] != 0
        owners.append(part.batch.owners(reference.extent)[is_corrected])
        slots.append(layout.primary[own][is_corrected])
    labels = cluster_labels(count + vector.size, joined(owners), count + joined(slots))
    group, corrected = labels[:count], np.flatnonzero(correction)

    def excess(trial: Array) -> Array:
        return np.bincount(group, _stored_by_component(system, system.complete(trial)) - wanted).astype(float)

    is_open = np.isin(np.arange(group.max() + 1), labels[count + corrected])
    for _ in range(ENERGY_ITERATIONS):
        error = excess(vector)
        is_open &= np.abs(error) > ENERGY_ROUNDING * np.bincount(group, np.abs(wanted))
        if not is_open.any():
            return
        derivative = (excess(vector + 1e-4 * correction) - error) / 1e-4
        steps = np.divide(-error, derivative, out=np.zeros(error.size), where=is_open & (derivative > 0))
        vector[corrected] += steps[labels[count + corrected]] * correction[corrected]
