"""An objective or a constraint, as smooth pieces of which the highest counts.

A limit is the least of many margins, and "max coil.T" the highest of many cells. Each has a kink where two of
them cross, and a best design usually lies on such kinks. So the optimiser sees the pieces, and not their
extreme alone.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from cryonet.compiler.evaluation import picking
from cryonet.errors import ParameterError, SolverError, UnknownNameError, did_you_mean
from cryonet.language.curve import Array
from cryonet.network.flat import FlatNetwork, Indices
from cryonet.network.network import Network
from cryonet.results.outputs import split_reduction
from cryonet.results.sensitivity import Sensitivities
from cryonet.results.solutions import Solution, State
from cryonet.solvers.continuation.adjoint import Adjoint
from cryonet.studies.basic.critical import CriticalLoad
from cryonet.studies.design.measures import is_field, measure
from cryonet.studies.design.sweep.cases import in_si, name_of

VOLUME = "coolant_volume"
# A component's cells make at most this many pieces, whatever its mesh.
STRETCHES = 8
# In the logarithm of the load: a margin that would last this much longer than the limit is out of play.
FAR = 10.0


def coolant_volume(network: Network) -> float:
    return math.fsum(part.component_record.coolant_volume for part in FlatNetwork.of(network).components)


@dataclass
class Trial:
    """One network with its result. `results` and `wanted` name what may be differentiated, and by what."""

    network: Network
    result: Any
    results: list[str]
    wanted: list[str]

    @property
    def limiting_margin(self) -> int:
        """Its place among the margins, for a result that is a limit."""
        return self.result._found.limit.place

    @cached_property
    def sensitivities(self) -> Sensitivities | None:
        """None unless the result is a steady state, or a limit that a margin reaches smoothly."""
        result, paths = self.result, [split_reduction(name)[1] for name in self.results]
        with suppress(SolverError):  # The Jacobian is singular.
            if isinstance(result, CriticalLoad) and result._adjoint:
                return Sensitivities(result._adjoint, paths, self.wanted, result._paths)
            if isinstance(result, State) and result.t is None:
                adjoint = Adjoint(result._system, result._vector, result._conditions)
                return Sensitivities(adjoint, paths, self.wanted)
        return None


class Pieces(NamedTuple):
    """The criterion's `value`, and the `levels` of its pieces: the lower the better.

    If there are `sums`, the derivatives of the levels are those of `sums @ outputs` at a fixed load.
    """

    value: float
    levels: Array
    sums: csr_array | None = None


class Criterion:
    """A number that should be low (`sign` 1) or high (-1): for a constraint, beyond its `bound`."""

    def __init__(self, key: str | Callable[[Network], Any], sign: int, bound: float | None = None) -> None:
        self.key, self.sign, self.bound = key, sign, bound
        self.name = key if isinstance(key, str) else name_of(key)
        self.needs_result = isinstance(key, str) and key != VOLUME
        self.is_logarithmic = key == VOLUME
        self._known: Indices | None = None  # The stretches that the first trial had.

    def level_of(self, value: float) -> float:
        return self.sign * (math.log(max(value, 1e-300)) if self.is_logarithmic else value)

    def pieces(self, trial: Trial) -> Pieces:
        """Every trial gives as many as the first."""
        result = trial.result
        if self.key == "value" and isinstance(result, CriticalLoad):
            self.is_logarithmic = True
            pieces = self._of_limit(trial)
        elif self.name in trial.results and trial.sensitivities:
            pieces = self._of_cells(trial, trial.sensitivities)
        else:
            value = self._number(trial)
            pieces = Pieces(value, np.array([self.level_of(value)]))
        if not math.isfinite(pieces.value):
            raise ParameterError(
                f"The {self.name} is {pieces.value}, and only a finite number can be improved."
            )
        if self._known is None:
            self._known = np.zeros(0, dtype=np.intp)
        return pieces._replace(levels=np.resize(pieces.levels, self._known.size + 1))

    def _number(self, trial: Trial) -> float:
        result = trial.result
        if callable(self.key):
            found = self.key(trial.network)
        elif self.key == VOLUME:
            found = coolant_volume(trial.network)
        elif self.key == "value" and not isinstance(result, dict):
            found = result
        else:
            try:
                found = measure(result, self.key)
            except UnknownNameError as error:
                raise UnknownNameError(f"{error}{did_you_mean(self.key, [VOLUME])}") from None
        found = in_si(found, None, self.name)
        if isinstance(found, np.ndarray) and (self.bound is not None or found.size == 1):
            return float(self.sign * np.max(self.sign * found))
        if not isinstance(found := getattr(found, "value", found), Real):
            advice = " Pass read='heater.T_wall' or read='max duct.T'."
            raise ParameterError(
                f"optimize needs one number for {self.name}, but got a {type(found).__name__}."
                + advice * isinstance(found, Solution | np.ndarray)
            )
        return float(found)

    def _of_limit(self, trial: Trial) -> Pieces:
        """Each margin gives the load at which it would run out, if its used part is a power of the load."""
        limit, found = trial.result, trial.sensitivities
        level = self.level_of(limit.value)
        if found is None:
            return Pieces(limit.value, np.array([level]))
        place, owners = trial.limiting_margin, limit._system.margins.owners
        used = 1 - found.outputs.values[: owners.size]
        growth = -limit.value * found.by_load[: owners.size]
        if self.sign > 0:
            return Pieces(limit.value, np.array([level]), _row(place, found) / growth[place])
        is_used = used > 1e-9
        used = used.clip(1e-9)
        power = np.clip(growth / used, 0.2, 50)
        excess = np.where(is_used, np.log(used / used.max()) / power, -FAR).clip(-FAR)
        chosen = self._highest(excess, owners)
        factor = np.where(excess > -FAR, 1 / (used * power), 0.0)[chosen]
        own = diags_array(-factor) @ picking(chosen, found.by_load.size)
        through_load = csr_array((factor * growth[chosen] - 1)[:, None]) @ _row(place, found) / growth[place]
        return Pieces(limit.value, level + excess[chosen], csr_array(own + through_load))

    def _of_cells(self, trial: Trial, found: Sensitivities) -> Pieces:
        reduction, path = split_reduction(self.name)
        sums = self.sign * found.outputs.selection(path)
        levels = sums @ found.outputs.values
        if reduction is None and self.bound is None:
            self._number(trial)  # Which refuses an array.
        if reduction == ("min" if self.sign > 0 else "max"):  # One good cell is enough.
            chosen = levels.argmin()[None]
        else:
            chosen = self._highest(levels, np.zeros(levels.size, dtype=np.intp))
        sums = sums[chosen]
        if isinstance(trial.result, CriticalLoad):  # The load moves too, so that its margin stays zero.
            place = trial.limiting_margin
            sums = (
                sums - csr_array((sums @ found.by_load)[:, None]) @ _row(place, found) / found.by_load[place]
            )
        return Pieces(self.sign * float(levels[chosen].max()), levels[chosen], sums)

    def _highest(self, levels: Array, owners: Indices) -> Indices:
        """The highest cell in each stretch. Stretches that the first trial lacked share one piece."""
        order, counts = np.argsort(owners, kind="stable"), np.bincount(owners)
        rank = np.argsort(order) - (np.cumsum(counts) - counts)[owners]
        stretches = STRETCHES * owners + STRETCHES * rank // counts[owners]
        if self._known is None:
            self._known = np.unique(stretches)[1:]
        piece = np.where(np.isin(stretches, self._known), np.searchsorted(self._known, stretches) + 1, 0)
        ascending = np.argsort(levels, kind="stable")
        chosen = np.full(self._known.size + 1, ascending[0])
        chosen[piece[ascending]] = ascending
        return chosen


def results_in(criteria: list[Criterion], result: Any) -> list[str]:
    """The keys that are paths in a state, with any "max" or "min"."""
    keys = [each.name for each in criteria if each.needs_result and "." in each.name]
    return [key for key in keys if not is_field(result, key)]


def _row(place: int, found: Sensitivities) -> csr_array:
    return picking(np.array([place]), found.by_load.size)
