"""How well a fit's data tell its parameters, from the Jacobian of its weighted residuals."""

import numpy as np

from cryonet.language.curve import Array
from cryonet.network.flat import listing

# Singular values of the Jacobian with columns of length 1. Below the first, the differences cannot tell one
# from zero. Below the second, the data hardly tell a combination, if its error also exceeds LOOSE.
SINGULAR, WEAK, LOOSE = 3e-3, 0.1, 0.5
# A parameter takes part in a combination if it has this much of its direction.
PART = 0.05


def covariance_of(
    jacobian: Array, variance: float, noise: float, names: list[str]
) -> tuple[Array, list[str]]:
    """The covariance of relative changes, and warnings. `jacobian` is by those, and has this much `noise`.

    The variance of a parameter that the data do not tell by itself is infinite.
    """
    lengths = np.linalg.norm(jacobian, axis=0)
    is_idle = lengths <= noise
    notes = [f"The data do not depend on {listing(np.array(names)[is_idle])}."] if is_idle.any() else []
    covariance, is_unknown = np.zeros((len(names), len(names))), is_idle.copy()
    used = np.flatnonzero(~is_idle)
    if used.size:
        _, singular, directions = np.linalg.svd(jacobian[:, used] / lengths[used], full_matrices=False)
        for value, direction in zip(singular, directions, strict=True):
            change, parts = direction / lengths[used], np.abs(direction) > PART
            if value < SINGULAR:
                is_unknown[used[parts]] = True
            else:
                covariance[np.ix_(used, used)] += variance * np.outer(change, change) / value**2
            if value < SINGULAR or (
                value < WEAK and np.sqrt(variance) * np.abs(change).max() > LOOSE * value
            ):
                notes.append(_combination([names[j] for j in used[parts]], change[parts]))
    covariance[is_unknown, is_unknown] = np.inf
    return covariance, notes


def _combination(names: list[str], change: Array) -> str:
    shares = change / change[np.abs(change).argmax()]
    moves = listing(f"{name} by {share:+.2g} %" for name, share in zip(names, shares, strict=True))
    return (
        f"Only a combination of {listing(names)} can be told from the data: a change of {moves} fits as "
        "well. Fix one of them, or measure something that tells them apart."
    )
