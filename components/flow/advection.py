"""What a flow takes with it across the faces between cells."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import sympy

from cryonet.language import maximum, soft_abs

# Below this share of the typical flow, a face sees both of its neighbours.
STAGNANT = 1e-4


def as_written(formula: Callable[..., Any], *arguments: Any, floor: float = 0, **keywords: Any) -> Any:
    """A formula's value, if above `floor`, which sympy neither simplifies nor looks into.

    Its attempts on fractional powers take longer than a whole solve.
    """
    with sympy.evaluate(False):
        return maximum(formula(*arguments, **keywords), floor)


def unsimplified(method: Callable[..., Any]) -> Callable[..., Any]:
    """Makes all that a method returns `as_written`, whatever its sign."""

    @wraps(method)
    def written(*arguments: Any) -> Any:
        return as_written(method, *arguments, floor=-1e300)

    return written


def blend(share: Any, full: Any, none: Any) -> Any:
    """`full` where the share is 1, and `none` where it is 0."""
    return share * full + (1 - share) * none


def flow_size(flow: Any, scale: Any) -> Any:
    """The flow's magnitude, rounded where it stops."""
    return as_written(soft_abs, flow, STAGNANT * scale)


def from_upstream(flow: Any, scale: Any, forward: Any, backward: Any) -> Any:
    """`forward` for a positive flow and `backward` for a negative one, blended where it stops."""
    return (forward + backward + flow / flow_size(flow, scale) * (forward - backward)) / 2


def upwind_flux(flow: Any, scale: Any, forward: Any, backward: Any) -> Any:
    """The flow times the upstream value. Some mixing where it stops gives still fluid a value too."""
    return (flow * (forward + backward) + flow_size(flow, scale) * (forward - backward)) / 2


def likeness(a: Any, b: Any, scale: Any) -> Any:
    """1 for two equal flows, falling to 0 where either stops or they oppose each other."""
    return 2 * maximum(a * b, 0) / (a**2 + b**2 + (STAGNANT * scale) ** 2)


def limited_gradient(behind: Any, ahead: Any, negligible: Any) -> Any:
    """A cell's gradient in the direction of the flow, from those behind it and ahead of it.

    This mean is of third order on an even mesh, and zero at an extremum, so that it makes no new one. At
    the foot of a front it is as steep as that allows: twice the gradient ahead. It fades out where both
    gradients are `negligible`.
    """
    product = maximum(behind * ahead, 0)
    return product * (2 * behind + 4 * ahead) / (behind**2 + 4 * product + ahead**2 + negligible**2)


def smooth_mean(a: Any, b: Any, negligible: Any) -> Any:
    """Van Albada's mean: near the smaller of two values, and the plain mean where both are `negligible`."""
    return (a + b) * (a * b + negligible**2) / (a**2 + b**2 + 2 * negligible**2)
