"""The time that a coolant holds a film off under a large flux, with no origin of time."""

from typing import Any

from cryonet.language import maximum, smooth_step

# The share of its range over which `take_off` comes to rest at either end.
TAKE_OFF_WIDTH = 0.02


def take_off_rate(take_off: Any, flux: Any, steady_flux: Any, constant: Any) -> Any:
    """The rate of Z/C^2, where dZ/dt = q^2 - q_steady^2. It stays between 0 and a little over 1."""
    rate = (maximum(flux, 0) ** 2 - steady_flux**2) / constant**2
    may_rise = 1 - smooth_step((take_off - 1) / TAKE_OFF_WIDTH - 3)
    may_fall = smooth_step(take_off / TAKE_OFF_WIDTH)
    return maximum(rate, 0) * may_rise - maximum(-rate, 0) * may_fall


def has_taken_off(take_off: Any) -> Any:
    """Rises from 0 to 1 as `take_off` passes 1."""
    return smooth_step((take_off - 1) / TAKE_OFF_WIDTH)
