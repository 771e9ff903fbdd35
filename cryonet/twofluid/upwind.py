"""Second-order upwind interpolation with a limiter (MUSCL), on a graded grid."""

import numpy as np
from numpy.typing import NDArray

from cryonet.twofluid.blocks import Array


def _corrections(gradients: Array, flow: Array, neighbours: NDArray, distances: Array) -> Array:
    result = np.zeros(len(flow))
    for k in range(len(flow)):
        side = 0 if flow[k] > 0 else 1
        own, upwind = gradients[k], gradients[neighbours[k, side]]
        # Van Albada's limiter: zero at an extremum, and otherwise between the two gradients.
        if own * upwind > 0:
            result[k] = distances[k, side] * own * upwind * (own + upwind) / (own**2 + upwind**2)
    return result


class LimitedUpwind:
    """Interpolates within intervals that lie end to end along grid lines.

    Interval k runs from point `low[k]` to point `high[k]`, where -1 is none. `direction`, 0 or 1, tells the
    two lines through a point apart. The value is wanted `to_low` from one end and `to_high` from the other.
    It stays of first order in and just behind an interval that lacks a point.
    """

    def __init__(
        self, low: NDArray, high: NDArray, direction: NDArray, to_low: Array, to_high: Array
    ) -> None:
        from cryonet.native.jit import compiled

        self._loop = compiled(_corrections, "(f8[::1], f8[::1], i8[:, ::1], f8[:, ::1])")
        count = len(low)
        # One more interval, which has no gradient, lies beyond the end of every line.
        starting, ending = np.full((2, 2, max(low.max(), high.max()) + 2), count, np.int64)
        whole = np.flatnonzero((low >= 0) & (high >= 0))
        starting[direction[whole], low[whole]] = ending[direction[whole], high[whole]] = whole
        self._neighbours = np.column_stack([ending[direction, low], starting[direction, high]])
        self._distances = np.column_stack([to_low, -to_high])
        self._per_length = np.zeros(count)
        self._per_length[whole] = 1 / (to_low + to_high)[whole]

    def correction(self, jumps: Array, flow: Array) -> Array:
        """What to add to the value at each interval's upwind end. `jumps` are high minus low values."""
        gradients = np.concatenate((jumps * self._per_length, [0.0]))
        return self._loop(gradients, flow, self._neighbours, self._distances)
