"""The compiled loops of a BDF step. Row k of `differences` is the kth backward difference of the states."""

import numpy as np
from numpy.typing import NDArray


def predict(differences: NDArray, weights: NDArray, y: NDArray, history: NDArray) -> None:
    """Extrapolate `y`. `history` is the formula's sum over earlier steps, with a weight for each order."""
    for i in range(len(y)):
        y[i], history[i] = differences[0, i], 0.0
    for k in range(1, len(weights) + 1):
        weight = weights[k - 1]
        for i in range(len(y)):
            y[i] += differences[k, i]
            history[i] += weight * differences[k, i]


def defect(rates: NDArray, factor: float, history: NDArray, correction: NDArray) -> bool:
    """Overwrite `rates` with the right side of Newton's method. Return whether it is finite.

    The rates beyond the end of `history` are the residuals of algebraic equations.
    """
    total = 0.0
    for i in range(len(history)):
        rates[i] = factor * rates[i] - history[i] - correction[i]
        total += abs(rates[i])
    for i in range(len(history), len(rates)):
        rates[i] *= factor
        total += abs(rates[i])
    return total < np.inf


def correct(change: NDArray, y: NDArray, correction: NDArray, atol: NDArray, rtol: float) -> float:
    """Add `change` to `y` and `correction`. Return its root mean square, in the predicted tolerances."""
    total = 0.0
    for i in range(len(y)):
        total += (change[i] / (atol[i] + rtol * abs(y[i] - correction[i]))) ** 2
        y[i] += change[i]
        correction[i] += change[i]
    return np.sqrt(total / len(y))


def norm(values: NDArray, y: NDArray, atol: NDArray, rtol: float) -> float:
    """The root mean square, in tolerances."""
    total = 0.0
    for i in range(len(y)):
        total += (values[i] / (atol[i] + rtol * abs(y[i]))) ** 2
    return np.sqrt(total / len(y))


def advance(differences: NDArray, order: int, correction: NDArray) -> None:
    """Move the differences on by a step, whose `correction` is its difference of the next order."""
    for i in range(len(correction)):
        differences[order + 2, i] = correction[i] - differences[order + 1, i]
        differences[order + 1, i] = correction[i]
    for k in range(order, -1, -1):
        for i in range(len(correction)):
            differences[k, i] += differences[k + 1, i]


def rescale(differences: NDArray, order: int, factor: float) -> None:
    """Make the differences those of the same polynomial, for steps that are `factor` times as long."""
    for k in range(1, order + 1):  # Each takes shares of itself and of the higher ones only.
        for source in range(k, order + 1):
            share, binomial = 0.0, 1.0
            for back in range(1, k + 1):
                binomial *= (back - 1 - k) / back
                basis = 1.0
                for j in range(source):
                    basis *= (j - factor * back) / (j + 1)
                share += binomial * basis
            if source == k:
                for i in range(differences.shape[1]):
                    differences[k, i] *= share
            else:
                for i in range(differences.shape[1]):
                    differences[k, i] += share * differences[source, i]
