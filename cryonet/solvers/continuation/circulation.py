"""The first point of a natural circulation.

A flow that the load itself sets in motion grows as a root of the load, and could also run backward. So the
path is not stepped along from rest. Buoyancy gives the flow's direction, and the load is found that drives a
slow flow that way.
"""

import numpy as np
from numpy.typing import NDArray

from cryonet.errors import SolverError
from cryonet.language.curve import Array
from cryonet.solvers.continuation.arclength import Continuation, Point
from cryonet.solvers.linear.factors import Factors

# Of its scale: a flow this slow is at rest, and the first point of a circulation has the second.
AT_REST, FIRST_CIRCULATION = 1e-3, 2e-2
# Of its scale: the enthalpy is lowered by this, since the density has a kink where a liquid is saturated.
OFF_SATURATION = 1e-3


def first_circulation(path: Continuation, target: float) -> Point | None:
    """None unless a load below `target` sets still fluid in motion."""
    if not path.branches:
        return None
    rest, slots = path.origin, path.monitored_slots
    scale = path.system.hints.scale[slots]
    is_still = np.abs(rest.vector[slots]) < AT_REST * scale
    if not is_still.any():
        return None
    with np.errstate(all="ignore"):
        derivative = _buoyant_derivative(path, is_still)
    speeds = np.abs(np.where(is_still, derivative / scale, 0.0))
    if speeds.max() * target < FIRST_CIRCULATION:
        return None
    predicted = rest.vector.copy()
    predicted[slots] += FIRST_CIRCULATION / speeds.max() * derivative
    try:
        point = path.correct(predicted, 0.0, np.append(np.arange(slots.size) == speeds.argmax(), 0.0))
    except SolverError:
        return None
    return point if point.load < target else None


def _buoyant_derivative(path: Continuation, is_still: NDArray[np.bool_]) -> Array:
    """The derivative of the flows by the load, if they carried nothing along.

    With what they carry, a state of rest may be unstable, and its derivative then points the wrong way.
    """
    system, vector = path.system, path.origin.vector.copy()
    vector[path.monitored_slots[is_still]] = 0.0  # Their drift is only an error of the mesh.
    enthalpies = system.hints.with_role("carried")
    vector[enthalpies] -= OFF_SATURATION * system.hints.scale[enthalpies]
    _, by_load = path.residuals(0.0, vector)
    entries = system.jacobian(system.derivatives(vector)).tocoo()
    carrier, carried, pressure = (
        system.hints.has_role(role)[system.unknowns][entries.col]
        for role in ("carrier", "carried", "pressure")
    )
    transport = np.setdiff1d(entries.row[carried], entries.row[pressure])
    entries.data = np.where(carrier & np.isin(entries.row, transport), 0.0, entries.data)
    try:
        frozen = Factors(entries.tocsc(), system.hints.scale[system.unknowns])
    except SolverError:
        return path.derivative(path.origin)[path.monitored]
    return -frozen.solve(by_load)[path.monitored]
