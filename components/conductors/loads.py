"""What a conductor's setup needs to know of a field or a load that varies in place and time."""

from typing import Any

import numpy as np

from cryonet.language import Array, bounds, initial_value, terms_of


def follows_network(load: Any) -> bool:
    """Whether it has a `Reading` in it, so that only a run can tell its values."""
    return any(term.reading for term in terms_of(load))


def highest(load: Any) -> Any:
    """A number or a profile that is nowhere below the load, at any time."""
    parts: list[Any] = []
    for term in terms_of(load):
        extremes = [term.factor * value for value in bounds(term.signal or 1.0)]
        if term.profile is None:
            parts.append(max(extremes))
        else:
            parts.append(term.profile * (max(extremes) if term.profile.bounds()[1] > 0 else min(extremes)))
    return sum(parts[1:], parts[0])


def places_in(load: Any) -> Array:
    """The positions of the points of its profiles."""
    return np.unique([x for term in terms_of(load) if term.profile for x in term.profile.x])


def values_at(load: Any, x: Any) -> Any:
    """The values at these positions of a load that does not change with time."""
    return sum(
        term.factor * (term.profile(x) if term.profile else np.ones_like(x)) for term in terms_of(load)
    )


def starting_magnitude(current: Any) -> float | None:
    """That of a current as a run begins; None if only the network knows it."""
    if current is None or follows_network(current):
        return None
    return abs(initial_value(current)) or abs(float(current(0.0)) if callable(current) else 0.0)
