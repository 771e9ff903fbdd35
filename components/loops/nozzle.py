"""The flow of a real fluid through an ideal nozzle, tabulated once for each fluid."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from cryonet.fluids import Cryogen
from cryonet.language import Array, Curve, Curve2D, Lookup, Setting, Submodel, maximum, minimum, soft_abs

from .isentropes import Isentropes, spaced

# The spacing of the tables, in the logarithm of the pressure and in `_state`.
PRESSURE_STEP, STATE_STEP = 0.15, 0.25
# Of 1 kJ/(kg K) times the critical temperature: the states are spaced evenly this near to the boiling liquid.
EVEN_ENTHALPY = 0.004
# Along an isentrope. Each search for the throat narrows the last one's bracket by half this factor.
STEPS, SEARCHES = 15, 3


class Nozzle(Submodel):
    """The mass flux G: the highest value of rho sqrt(2 (h0 - h)) on the isentrope, down to the back pressure.

    Two phases are in equilibrium. Tables of the upstream state give the choked flux and the pressure drop
    at which it is reached. Below that drop G^2 = 2 drop / w. Here w is the upstream specific volume at no
    drop, and follows a cubic through the isentrope's values at one, two and three thirds of the way.
    """

    h_liquid, h_vapour = Lookup(), Lookup()
    log_choked_flux, log_choking_drop = Lookup(), Lookup()
    share_at_one_third, share_at_two_thirds = Lookup(), Lookup()
    h_even = Setting("J/kg")

    def squared_flux(self, p: Any, h: Any, specific_volume: Any, drop: Any) -> Any:
        """G^2 from the upstream state, for a drop in pressure that is not negative."""
        log_p = sympy.log(maximum(p, 1))
        state = _state(h, self.h_liquid(log_p), self.h_vapour(log_p), self.h_even, _compiled_asinh)
        choked = sympy.exp(2 * self.log_choked_flux(log_p, state))
        choking_drop = sympy.exp(self.log_choking_drop(log_p, state))
        thirds = 3 * minimum(drop / choking_drop, 1)
        # In units of 2 choking_drop / (3 choked), at each third.
        w0, w3 = 1.5 * specific_volume * choked / choking_drop, 3
        w1, w2 = 1 / self.share_at_one_third(log_p, state), 2 / self.share_at_two_thirds(log_p, state)
        second, third = w2 - 2 * w1 + w0, w3 - 3 * w2 + 3 * w1 - w0
        w = w0 + thirds * (w1 - w0 + (thirds - 1) / 2 * (second + (thirds - 2) / 3 * third))
        return choked * thirds / maximum(w, thirds)


@lru_cache(maxsize=16)
def nozzle_of(fluid: Cryogen) -> Nozzle:
    isentropes = Isentropes(fluid)
    log_p = spaced(math.log(1.2 * isentropes.p_min), math.log(isentropes.p_max), PRESSURE_STEP)
    p = np.exp(log_p)
    # The saturation lines, levelled off so that they go on smoothly above the critical pressure.
    levelled = log_p - np.log1p((p / (0.95 * fluid.p_critical)) ** 4) / 4
    h_liquid, h_vapour = isentropes.h_liquid.value(levelled), isentropes.h_vapour.value(levelled)
    h_even = EVEN_ENTHALPY * 1e3 * fluid.T_critical
    span = np.array([isentropes.h_min - h_liquid.max(), isentropes.h_max - isentropes.h_min])
    low, high = np.arcsinh(span / h_even)
    h_fine = h_liquid[:, None] + h_even * np.sinh(np.linspace(low, high, 3000))
    fine = _state(h_fine, h_liquid[:, None], h_vapour[:, None], h_even, np.arcsinh)
    state = spaced(fine[:, 0].max(), fine[:, -1].min(), STATE_STEP)
    h0 = np.array([np.interp(state, *row) for row in zip(fine, h_fine, strict=True)])
    p0 = np.broadcast_to(p[:, None], h0.shape)

    p_throat, choked = _throat(isentropes, p0, h0)
    h, volume = isentropes.follow(np.linspace(p0, p_throat, STEPS + 1)[: 2 * STEPS // 3 + 1], h0)
    shares = 2 * (h0 - h) / volume**2 / choked
    return Nozzle(
        h_liquid=Curve(log_p, h_liquid),
        h_vapour=Curve(log_p, h_vapour),
        h_even=h_even,
        log_choked_flux=Curve2D(log_p, state, np.log(choked) / 2),
        log_choking_drop=Curve2D(log_p, state, np.log(p0 - p_throat)),
        share_at_one_third=Curve2D(log_p, state, shares[STEPS // 3]),
        share_at_two_thirds=Curve2D(log_p, state, shares[-1]),
    )


def _state(h: Any, h_liquid: Any, h_vapour: Any, h_even: Any, asinh: Callable[[Any], Any]) -> Any:
    """The tables' second coordinate. It is stretched at the saturation lines, where the flux changes fast."""
    return asinh((h - h_liquid) / h_even) + asinh((h - h_vapour) / (20 * h_even))


def _compiled_asinh(x: Any) -> Any:
    held = maximum(x, -1e5)
    return sympy.log(held + soft_abs(held, 1))


def _throat(isentropes: Isentropes, p0: Array, h0: Array) -> tuple[Array, Array]:
    """The pressure at which G^2 has its maximum, and that maximum."""

    def at(values: Array, step: Any) -> Array:
        return np.take_along_axis(values, np.clip(step, 0, STEPS)[None], axis=0)[0]

    p_first, h_first, p_last = p0, h0, np.full_like(p0, isentropes.p_min)
    for _ in range(SEARCHES):
        p = np.linspace(p_first, p_last, STEPS + 1)
        h, volume = isentropes.follow(p, h_first)
        squared = 2 * (h0 - h) / volume**2
        # Far past the maximum, the steps are too long for a gas at a low pressure.
        is_past = np.logical_or.accumulate(squared < 0.9 * np.maximum.accumulate(squared))
        best = np.where(is_past, 0, squared).argmax(axis=0)
        p_first, h_first, p_last = at(p, best - 1), at(h, best - 1), at(p, best + 1)
    return at(p, best), at(squared, best)
