"""Liquid helium from 0.8 to 3 K along one isobar, interpolated in the tables of NIST Technical Note 1334.

Only density and specific heat are interpolated, on each side of the lambda line apart. Enthalpy and entropy
are integrals of the specific heat from NIST's values at 0.8 K, so that dh = T ds = cp dT holds.
"""

from collections.abc import Callable
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.polynomial import polynomial
from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly

from cryonet.fluids.arrays import Array, Table
from cryonet.fluids.helium_integrals import running_integral
from cryonet.fluids.helium_lines import ATMOSPHERE, T_LAMBDA, T_MIN, lambda_temperature, nist_table

T_MAX = 3.0
#: The sign of T - T_lambda.
HE_II, HE_I = -1, 1

_PEAK_WIDTH = 1e-9  # In T/T_lambda. It rounds the logarithmic peak of cp, to keep it finite.
_NEAREST_ROW = 1e-3  # K from the lambda line
_TAIL = np.geomspace(1e-4, 1e-10, 7)  # K from the lambda line
_GRID = np.concatenate([np.linspace(-4.7, 3, 155)[:-1], np.linspace(3, -np.log(_PEAK_WIDTH), 90)])


def _coordinate(distance: Array, T_lambda: float, side: int) -> Array:
    """With x = |1 - T/T_lambda|, 5 ln(T/T_lambda) - ln x for He II, in which ln cp is nearly straight.

    He I takes its mirror image.
    """
    x = distance / T_lambda
    return -5 * side * np.log1p(side * x) - np.log(x + _PEAK_WIDTH)


class Phase:
    """He II or He I at one pressure. Its functions take the distance |T - T_lambda| in K."""

    def __init__(self, surface: CubicSpline, p: float, side: int) -> None:
        self.T_lambda, self.side = lambda_temperature(p), side
        self.span = self.T_lambda - T_MIN if side == HE_II else T_MAX - self.T_lambda
        self._density_on_grid, log_specific_heat = surface(p)
        self._log_specific_heat = CubicSpline(_GRID, log_specific_heat)

    def density(self, distance: Array) -> Array:
        return self._density(_coordinate(distance, self.T_lambda, self.side))

    def specific_heat(self, distance: Array) -> Array:
        return np.exp(self._log_specific_heat(_coordinate(distance, self.T_lambda, self.side)))

    @cached_property
    def _density(self) -> CubicSpline:
        return CubicSpline(_GRID, self._density_on_grid)

    def _from_lambda(self, weight: Callable[[Array], Array | float]) -> PPoly:
        """The integral of weight * cp dT from T_lambda to T."""
        return running_integral(lambda d: self.side * weight(d) * self.specific_heat(d), self.span)

    @cached_property
    def enthalpy_gain(self) -> PPoly:
        return self._from_lambda(lambda d: 1.0)

    @cached_property
    def entropy_gain(self) -> PPoly:
        return self._from_lambda(lambda d: 1 / (self.T_lambda + self.side * d))

    @cached_property
    def heat_gain(self) -> PPoly:
        return self._from_lambda(self.density)


class Liquid:
    """Both phases at one pressure, from `rows` of NIST's isobars (by default all)."""

    def __init__(self, p: float, rows: Table | None = None) -> None:
        self._cold, self._warm, self._coldest = _nist_surfaces() if rows is None else _surfaces(rows)
        self.p, self.T_lambda = p, lambda_temperature(p)

    @cached_property
    def cold(self) -> Phase:
        return Phase(self._cold, self.p, HE_II)

    @cached_property
    def warm(self) -> Phase:
        return Phase(self._warm, self.p, HE_I)

    @cached_property
    def lambda_enthalpy(self) -> float:
        return float(self._coldest(self.p)[0] - self.cold.enthalpy_gain(self.cold.span))

    @cached_property
    def lambda_entropy(self) -> float:
        return float(self._coldest(self.p)[1] - self.cold.entropy_gain(self.cold.span))

    def evaluate(self, function: str, T: Array) -> Array:
        """The `Phase` function of this name, taken on the side of the lambda line on which each T lies."""
        distance, warm = np.abs(T - self.T_lambda), np.greater(T, self.T_lambda)
        if not warm.any():
            return getattr(self.cold, function)(distance)
        values = np.empty(T.shape)
        values[warm] = getattr(self.warm, function)(distance[warm])
        values[~warm] = getattr(self.cold, function)(distance[~warm])
        return values


@lru_cache(maxsize=256)
def liquid_at(p: float) -> Liquid:
    return Liquid(p)


@cache
def _nist_surfaces() -> tuple[CubicSpline, CubicSpline, CubicSpline]:
    return _surfaces(nist_table("isobars"))


def _surfaces(rows: Table) -> tuple[CubicSpline, CubicSpline, CubicSpline]:
    """Splines in pressure: of He II and He I at equal T/T_lambda, and of h and s at 0.8 K."""
    pressures = np.unique(rows["p_Pa"][rows["p_Pa"] >= ATMOSPHERE])
    isobars = [_lowest_isobar(rows), *(_above_melting(rows, p) for p in pressures)]
    pressures = np.array([isobar["p_Pa"][0] for isobar in isobars])
    cold, warm = (
        CubicSpline(pressures, [_on_grid(isobar, side) for isobar in isobars]) for side in (HE_II, HE_I)
    )
    saturated = nist_table("saturated_liquid")[0]
    coldest = [saturated, *rows[(rows["T_K"] == T_MIN) & (rows["p_Pa"] >= ATMOSPHERE)]]
    anchors = CubicSpline(
        [row["p_Pa"] for row in coldest], [(row["h_J_kg"], row["s_J_kgK"]) for row in coldest]
    )
    return cold, warm, anchors


def _lowest_isobar(rows: Table) -> Table:
    """One isobar at 10 kPa, from the saturated liquid and the 10 and 20 kPa isobars.

    The three lie so close that a spline through them all would magnify their rounding. The saturated liquid
    has the finest steps in He II, and the 20 kPa isobar reaches furthest into He I.
    """
    saturated = nist_table("saturated_liquid")
    saturated = saturated[saturated["T_K"] < T_LAMBDA]
    own, above = rows[rows["p_Pa"] == 1e4], rows[rows["p_Pa"] == 2e4]
    compressibility = saturated["u1_m_s"] ** -2  # d rho / dp
    cold = np.zeros(len(saturated), rows.dtype)
    cold["T_K"] = saturated["T_K"] * lambda_temperature(1e4) / T_LAMBDA
    cold["rho_kg_m3"] = saturated["rho_kg_m3"] + (1e4 - saturated["p_Pa"]) * compressibility
    cold["cp_J_kgK"] = saturated["cp_J_kgK"]
    warm = above[above["T_K"] > own["T_K"][-1]]
    warm["rho_kg_m3"] -= 1e4 * compressibility[-1]
    isobar = np.concatenate([cold, own[own["T_K"] > cold["T_K"][-1]], warm])
    isobar["p_Pa"] = 1e4
    return isobar


def _above_melting(rows: Table, p: float) -> Table:
    """The isobar at `p`. Where helium is solid on it, rows are extrapolated from the three isobars below.

    Only the 2.6 MPa isobar needs them, and they serve only to interpolate in the liquid, up to 2.5 MPa.
    """
    isobar = rows[rows["p_Pa"] == p]
    if isobar["T_K"][0] == T_MIN:
        return isobar
    solid = np.unique(rows["T_K"][rows["T_K"] < isobar["T_K"][0]])
    added = np.zeros(len(solid), rows.dtype)
    added["p_Pa"], added["T_K"] = p, solid
    for column in ("rho_kg_m3", "cp_J_kgK"):
        below = [rows[rows["T_K"] == T][-3:] for T in solid]
        added[column] = [polynomial.polyfit(three["p_Pa"] / p - 1, three[column], 2)[0] for three in below]
    return np.concatenate([added, isobar[1:]])  # The row on the melting line crowds the next.


def _on_grid(isobar: Table, side: int) -> Array:
    """Density and ln cp of one phase of an isobar, on the grid."""
    T_lambda = lambda_temperature(isobar["p_Pa"][0])
    lambda_density = isobar["rho_kg_m3"][np.abs(isobar["offset_K"]) == _NEAREST_ROW].mean()
    exact = isobar["offset_K"] != 0
    distance = side * np.where(exact, isobar["offset_K"], isobar["T_K"] - T_lambda)
    # A row just beside the one 0.1 K from the line would turn T_lambda's rounding into a false derivative.
    crowding = ~exact & (np.abs(distance - 0.1) < 0.03) & (0.1 in distance)
    used = np.flatnonzero((distance > 0) & ~crowding)
    used = used[np.argsort(-distance[used])]
    distance, density, cp = distance[used], isobar["rho_kg_m3"][used], isobar["cp_J_kgK"][used]

    # Nearer than the last row, cp goes on rising by the same amount per decade and the densities meet.
    cp = np.append(cp, cp[-1] + (cp[-1] - cp[-2]) * np.log10(_NEAREST_ROW / _TAIL))
    density = np.append(density, lambda_density + (density[-1] - lambda_density) * _TAIL / _NEAREST_ROW)
    u = _coordinate(np.append(distance, _TAIL), T_lambda, side)

    # Isobars at other pressures span other T/T_lambda, so each is continued along its tangent.
    inside = np.clip(_GRID, u[0], u[-1])
    curves = PchipInterpolator(u, density), CubicSpline(u, np.log(cp))
    return np.array([curve(inside) + curve(inside, 1) * (_GRID - inside) for curve in curves])
