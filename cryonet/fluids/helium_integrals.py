"""Integrals that start at the lambda point and keep their relative accuracy however near it they end."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from scipy.interpolate import PPoly

from cryonet.fluids.arrays import Array

_DEGREE = 7
_NODES = (1 + chebyshev.chebpts2(_DEGREE + 1)) / 2  # With both ends, so that no jump hides between panels.
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, _DEGREE))
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_TOLERANCE = 1e-9
_ROUNDING = 1e-14  # K; an integrand written in T cannot resolve less.
_WIDEST = 0.04  # K
_MOST_PANELS = 20_000  # Stops the halving of an integrand that is noisy everywhere.


def running_integral(integrand: Callable[[Array], Array], span: float) -> PPoly:
    """The integral of `integrand` from 0, as a function of the distance in K from the lambda point.

    Panels widen geometrically from 0 to `span`, and are halved where the integrand has a kink or a jump.
    """
    edges = np.concatenate(
        [[0.0], np.geomspace(1e-11, _WIDEST, 56)[:-1], np.linspace(_WIDEST, span, int(span / _WIDEST) + 1)]
    )
    start, width = edges[:-1], np.diff(edges)
    kept_starts, kept_powers = [], []
    while start.size:
        values = integrand(np.minimum(start + np.outer(_NODES, width), span))
        error = np.abs(_TO_CHEBYSHEV[-1] @ values) * width
        allowed = np.abs(values).max(axis=0) * (_TOLERANCE * np.minimum(start + width, _WIDEST) + _ROUNDING)
        rough = (error > allowed) & (start.size < _MOST_PANELS)
        powers = _TO_POWERS @ values / width ** np.arange(_DEGREE + 1)[:, None]
        kept_starts.append(start[~rough])
        kept_powers.append(powers[::-1, ~rough])
        half = width[rough] / 2
        start, width = np.concatenate([start[rough], start[rough] + half]), np.tile(half, 2)
    starts = np.concatenate(kept_starts)
    order = np.argsort(starts)
    return PPoly(np.hstack(kept_powers)[:, order], np.append(starts[order], span)).antiderivative()
