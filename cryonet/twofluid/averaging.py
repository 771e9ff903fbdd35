"""When a relaxation has settled: at rest, or about a mean that is found by the method of batch means."""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cryonet.twofluid.problem import State

#: The resistance is at rest when it varies by less than this share.
_TOLERANCE = 2e-4
#: A mean is not reported of a resistance that goes on varying by more than this share.
_MOST_FLUCTUATION = 0.05
#: As shares of the fastest counterflow: the variation of jets at rest, and the standard error of their mean.
_JETS_AT_REST, _JETS_ERROR = 0.005, 0.015
#: The scatter of the heat that leaves, as a share of the heater's, once the iteration conserves it.
_IMBALANCE = 5e-4
_BATCHES = 4


class Settled(NamedTuple):
    state: State
    heat_flux: float
    mean_length: float  # The heater's potential over the cube of its flux.
    peak_length: float
    outflow: float  # As a share of the heater's power.
    fluctuation: float = 0.0


class History:
    """The steps so far, averaged in blocks. The first third is left out, as the flow's start."""

    def __init__(self, block: int) -> None:
        self._block = block
        self._open: list[Settled] = []
        self._blocks: deque[Settled] = deque()
        self._lengths: list[float] = []
        self._speeds: list[float] = []
        self._outflows: list[float] = []

    def add(self, step: Settled) -> bool:
        """Whether there is a new block, and enough before it to judge."""
        self._open.append(step)
        self._lengths.append(step.peak_length)
        self._outflows.append(step.outflow)
        self._speeds.append(float(np.abs(step.state.v).max()))
        if len(self._open) < self._block:
            return False
        self._blocks.append(_mean(self._open))
        self._open = []
        count = len(self._lengths) // self._block
        while len(self._blocks) > max(_BATCHES, math.ceil(2 * count / 3)):
            self._blocks.popleft()
        return count > _BATCHES

    @property
    def _judged(self) -> list[Settled]:
        return list(self._blocks)[len(self._blocks) % _BATCHES :]

    def _recent(self, series: list[float]) -> np.ndarray:
        return np.array(series[-len(self._judged) * self._block :])

    def has_settled_resistance(self) -> bool:
        lengths = self._recent(self._lengths)
        lengths /= lengths.mean()
        return _is_stationary(lengths, _TOLERANCE) and lengths.std() < _MOST_FLUCTUATION

    def conserves_heat(self) -> bool:
        return bool(self._recent(self._outflows).std() < _IMBALANCE)

    def has_settled_jets(self, counterflow: float) -> bool:
        velocities = np.array([block.state.v for block in self._judged])
        batches = velocities.reshape(_BATCHES, -1, velocities.shape[1]).mean(axis=1)
        speed = np.abs(batches.mean(axis=0))
        error = batches[:, speed >= speed.max() / 2].std(axis=0, ddof=1).max() / math.sqrt(_BATCHES)
        is_stationary = _is_stationary(self._recent(self._speeds) / counterflow, _JETS_AT_REST / 2)
        return is_stationary and error < _JETS_ERROR * counterflow

    def is_at_rest(self, counterflow: float) -> bool:
        lengths, speeds = self._recent(self._lengths), self._recent(self._speeds)
        return bool(
            lengths[len(lengths) // 2 :].std() < _TOLERANCE * lengths.mean()
            and speeds.std() < _JETS_AT_REST * counterflow
        )

    def mean(self) -> Settled:
        lengths = self._recent(self._lengths)
        return _mean(self._judged)._replace(fluctuation=float(lengths.std() / lengths.mean()))


def _is_stationary(series: np.ndarray, tolerance: float) -> bool:
    """A mean need hold no stiller than the scatter allows, but a drift must not pass for scatter."""
    earlier, later = series.reshape(2, -1)
    return bool(abs(later.mean() - earlier.mean()) < max(tolerance, later.std() / 2))


def _mean(steps: Sequence[Settled]) -> Settled:
    # Taken from the first, so that a flux which never changes comes back exactly.
    first = np.array(steps[0][1:5])
    flux, mean, peak, outflow = (first + np.mean([step[1:5] - first for step in steps], axis=0)).tolist()
    states = zip(*(step.state for step in steps), strict=True)
    return Settled(State(*(np.mean(values, axis=0) for values in states)), flux, mean, peak, outflow)
