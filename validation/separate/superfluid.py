"""The Gorter-Mellink law in one dimension, at 1 atm. Phi is the integral of k dT from the bath."""

import math
from functools import cache

import numpy as np
from scipy import sparse
from scipy.integrate import cumulative_trapezoid, solve_ivp
from scipy.interpolate import CubicSpline

from cryonet.fluids import HeliumII

SPREADING = 4 * 0.58**3  # Shiotsu's empirical factor.
# The cube root is rounded below 0.3 % of the heater's flux, since its slope is infinite at zero.
ROUNDING = 0.003**6
# A stretch of a duct: its length in m, its section over the heater's, and its equivalent length in m.
Stretch = tuple[float, float, float]


@cache
def tables(T_bath: float) -> tuple[np.ndarray, np.ndarray]:
    """The heat per volume and Phi, from the bath to the lambda point."""
    helium = HeliumII()
    T = helium.T_lambda - (helium.T_lambda - T_bath) * np.linspace(1, 0.01, 2000) ** 3
    heat = cumulative_trapezoid(helium.density(T) * helium.specific_heat(T), T, initial=0)
    return heat, cumulative_trapezoid(helium.conductivity_function(T), T, initial=0)


def heat_to_lambda(T_bath: float) -> float:
    return tables(T_bath)[0][-1]


def critical_flux(equivalent_length: float, T_bath: float) -> float:
    return (tables(T_bath)[1][-1] / equivalent_length) ** (1 / 3)


def plate_length(length: float, width: float) -> float:
    """The equivalent length of a plate in a bath, or of a duct's mouth."""
    return length * width / (SPREADING * (length + width))


def side_heated_length(heated: float, unheated: float, width: float, gap: float) -> float:
    half = heated / 2
    beyond = unheated + plate_length(gap, width)
    return half**4 / (4 * gap**3) + (half / gap) ** 3 * beyond + heated / SPREADING


def plain(length: float) -> Stretch:
    return length, 1.0, length


def orifice(length: float, width: float, opening: float) -> Stretch:
    spreading = width / SPREADING * math.tanh(5 * (1 / opening - 1))
    return length, opening, (length + spreading) / opening**3


def cells_of(stretches: list[Stretch], depth: float, growth: float) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's volume per heated area, and its equivalent length. Cells grow away from the heater."""
    volumes, lengths, start = [], [], 1e-3 * min(depth, stretches[0][0])
    for length, section, equivalent in stretches:
        count = max(10, math.ceil(math.log(1 + length / start) / growth))
        widths = np.diff(np.geomspace(start, start + length, count + 1))
        volumes.append(widths * section)
        lengths.append(widths * equivalent / length)
        start += length
    return np.concatenate(volumes), np.concatenate(lengths)


@cache
def lifetime(stretches: tuple[Stretch, ...], flux: float, T_bath: float, growth: float = 0.06) -> float:
    """The time until a heated end wall reaches the lambda point, by finite volumes."""
    heat, Phi = tables(T_bath)
    Phi_of = CubicSpline(
        heat / heat[-1], Phi / flux**3
    )  # In m, of the share of the heat to the lambda point.
    depth = Phi[-1] / flux**3
    volumes, lengths = cells_of(list(stretches), depth, growth)
    distances = (lengths + np.append(lengths[1:], 0)) / 2

    drop = sparse.diags([1.0, -1.0], [0, 1], shape=(volumes.size, volumes.size), format="csr")
    warming = flux / heat[-1] / volumes

    def slopes(shares: np.ndarray) -> np.ndarray:
        return drop @ Phi_of(np.minimum(shares, 1)) / distances

    def rates(t: float, shares: np.ndarray) -> np.ndarray:
        slope = slopes(shares)
        return -np.diff(slope / np.cbrt(slope**2 + ROUNDING), prepend=1) * warming

    def jacobian(t: float, shares: np.ndarray) -> sparse.spmatrix:
        square = slopes(shares) ** 2
        conductances = (square / 3 + ROUNDING) / (square + ROUNDING) ** (4 / 3) / distances
        by_Phi = -sparse.diags(warming) @ drop.T @ sparse.diags(conductances) @ drop
        return by_Phi @ sparse.diags(Phi_of(np.minimum(shares, 1), 1))

    def margin(t: float, shares: np.ndarray) -> float:
        return depth - Phi_of(min(shares[0], 1)) - lengths[0] / 2

    margin.terminal = True  # type: ignore[attr-defined]
    start = np.zeros(volumes.size)
    run = solve_ivp(rates, (0, 1e3), start, "BDF", events=margin, jac=jacobian, rtol=1e-5, atol=1e-7)
    (time,) = run.t_events[0]
    return float(time)
