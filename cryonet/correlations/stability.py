"""Closed forms for the stability of an infinite conductor with constant properties. All are derived here.

Ic falls linearly from its value at the bath temperature Tb to zero at Tc, and the coolant takes h (T - Tb)
over the perimeter P. With theta = (T - Tb)/(Tc - Tb), i = I/Ic(Tb) and Stekly's parameter alpha,

    d theta/dt = d2 theta/dx2 - theta + alpha g
    sharing model: g = i clip(theta - 1 + i, 0, i)
    step model:    g = i^2 where theta > 1 - i/2, else 0

Lengths are in l = sqrt(k A/(h P)), times in tau = C A/(h P) and energies in C A l (Tc - Tb), where the
conductivity k and the heat capacity per volume C are averages over the whole section A.
"""

from math import inf, log1p, sqrt
from numbers import Real
from typing import Any, NamedTuple

from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from cryonet.errors import LimitError, ParameterError

__all__ = [
    "PropagatingZone",
    "adiabatic_velocity",
    "maddock_current",
    "minimum_propagating_zone",
    "sharing_velocity",
    "stekly_current",
    "stekly_parameter",
    "step_velocity",
]


class PropagatingZone(NamedTuple):
    """Half the length of the normal part, in l, and the integral of theta over all x."""

    half_length: float
    energy: float


def stekly_parameter(
    *,
    resistivity: float,
    critical_current: float,
    stabiliser_area: float,
    h: float,
    perimeter: float,
    Tc: float,
    T_bath: float,
) -> float:
    """alpha = rho Ic^2/(Am h P (Tc - Tb)): heating at the critical current over cooling at Tc. SI units.

    >>> round(stekly_parameter(resistivity=3e-10, critical_current=500, stabiliser_area=5e-7,
    ...                        h=2500, perimeter=3e-3, Tc=6.2, T_bath=4.2), 6)
    10.0
    """
    _check_positive(
        resistivity=resistivity, critical_current=critical_current, stabiliser_area=stabiliser_area
    )
    _check_positive(h=h, perimeter=perimeter, Tc=Tc, T_bath=T_bath)
    _check_positive(**{"Tc - T_bath": Tc - T_bath})
    return resistivity * critical_current**2 / (stabiliser_area * h * perimeter * (Tc - T_bath))


def stekly_current(alpha: float) -> float:
    """The i below which a wholly normal conductor recovers: alpha^-1/2, and at most 1.

    >>> round(stekly_current(10), 4)
    0.3162
    """
    _check_positive(alpha=alpha)
    return min(1 / sqrt(alpha), 1.0)


def maddock_current(alpha: float) -> float:
    """The i below which a normal zone with cold ends recovers: the root of alpha i^2 = 2 - i, at most 1.

    It is the equal-area condition, and the same for both models.

    >>> maddock_current(10)
    0.4
    """
    _check_positive(alpha=alpha)
    return min(4 / (sqrt(1 + 8 * alpha) + 1), 1.0)


def step_velocity(alpha: float, i: float) -> float:
    """The step model's front velocity in l/tau: (1 - 2y)/sqrt(y (1 - y)), with y = (1 - i/2)/(alpha i^2).

    It is negative when the normal zone shrinks. A front needs y < 1.

    >>> round(step_velocity(10, 0.5), 5)
    0.87287
    """
    y = _threshold_ratio(alpha, i)
    if y >= 1:
        raise LimitError(f"No front exists at alpha={alpha:g}, i={i:g}: a normal zone recovers all at once.")
    return (1 - 2 * y) / sqrt(y * (1 - y))


def sharing_velocity(alpha: float, i: float) -> float:
    """The sharing model's front velocity in l/tau, by shooting. A front needs alpha i^2 > 1.

    It is the v for which theta'' + v theta' - theta + alpha g = 0 runs from alpha i^2 to 0. Both tails are
    exponentials, so only the current-sharing range of theta is integrated.

    >>> round(sharing_velocity(10, 0.5), 5)
    0.89175
    """
    _check_operating_point(alpha, i)
    hot, cold = alpha * i**2, 1 - i
    if hot <= 1:
        raise LimitError(f"No front exists at alpha={alpha:g}, i={i:g}, which is below the Stekly current.")

    def overshoot(v: float) -> float:
        """Positive if the profile that leaves the hot state falls too steeply to join the cold tail."""
        decay = (v + sqrt(v**2 + 4)) / 2  # The cold tail's rate; the hot tail's is its inverse.

        def rates(x: float, state: Any) -> tuple[float, float]:
            theta, slope = state
            return slope, theta - alpha * i * (theta - cold) - v * slope

        def joins_tail(x: float, state: Any) -> float:
            return state[0] - cold

        def turns_back(x: float, state: Any) -> float:
            return state[1]

        joins_tail.terminal = turns_back.terminal = True  # type: ignore[attr-defined]
        start = (1.0, (1 - hot) / decay)
        path = solve_ivp(
            rates, (0, 1e6), start, "LSODA", events=(joins_tail, turns_back), rtol=1e-10, atol=1e-14
        )
        theta, slope = path.y[:, -1]
        return -slope - decay * theta

    bound = 1.0
    while overshoot(-bound) < 0 or overshoot(bound) > 0:
        bound *= 2
    return brentq(overshoot, -bound, bound, xtol=1e-10)


def minimum_propagating_zone(alpha: float, i: float) -> PropagatingZone:
    """The step model's unstable steady zone: half-length a = -ln(1 - 2y)/2 and energy 2 alpha i^2 a.

    It exists above the Maddock current. Its energy exceeds the minimum quench energy, here about 1.5.

    >>> [round(value, 4) for value in minimum_propagating_zone(10, 0.5)]
    [0.4581, 2.2907]
    """
    y = _threshold_ratio(alpha, i)
    if y >= 0.5:
        raise LimitError(
            f"No zone propagates at alpha={alpha:g}, i={i:g}: it is not above the Maddock current."
        )
    half_length = -log1p(-2 * y) / 2
    return PropagatingZone(half_length, 2 * alpha * i**2 * half_length)


def adiabatic_velocity(
    *,
    current_density: float,
    resistivity: float,
    conductivity: float,
    heat_capacity: float,
    T_transition: float,
    T_bath: float,
    enthalpy: float | None = None,
) -> float:
    """The front velocity in m/s without cooling: (J/C) sqrt(rho k/(Ts - Tb)).

    J, rho, k and C (per volume) refer to the whole section, and Ts = (Tcs + Tc)/2. Where C varies, give its
    value at Ts and the `enthalpy` per volume from Tb to Ts, for the estimate J sqrt(rho k/(C enthalpy)).

    >>> round(adiabatic_velocity(current_density=4e8, resistivity=5e-10, conductivity=200,
    ...                          heat_capacity=4000, T_transition=6.7, T_bath=4.2), 6)
    20.0
    """
    _check_positive(current_density=current_density, resistivity=resistivity, conductivity=conductivity)
    _check_positive(heat_capacity=heat_capacity, T_transition=T_transition, T_bath=T_bath)
    _check_positive(**{"T_transition - T_bath": T_transition - T_bath})
    if enthalpy is None:
        enthalpy = heat_capacity * (T_transition - T_bath)
    _check_positive(enthalpy=enthalpy)
    return current_density * sqrt(resistivity * conductivity / (heat_capacity * enthalpy))


def _threshold_ratio(alpha: float, i: float) -> float:
    """y: the temperature at which the step model starts to heat, over that of its normal state."""
    _check_operating_point(alpha, i)
    return (1 - i / 2) / (alpha * i**2)


def _check_operating_point(alpha: float, i: float) -> None:
    _check_positive(alpha=alpha, i=i)
    if i >= 1:
        raise ParameterError(f"i is the current over the critical current, and must be below 1, not {i:g}.")


def _check_positive(**values: float) -> None:
    for name, value in values.items():
        if not isinstance(value, Real) or not 0 < float(value) < inf:
            raise ParameterError(f"{name} must be a positive, finite number, not {value!r}.")
