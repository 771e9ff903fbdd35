"""A conductor of constant properties, for which stability has closed forms."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row
from separate import conductor

import cryonet as cn
from cryonet.components import Bath, Conductor
from cryonet.materials import Material, MeasuredSuperconductor

AREA, PERIMETER, COEFFICIENT, CONDUCTIVITY, CAPACITY = 1e-6, 4e-3, 1000.0, 400.0, 4000.0
T_BATH, T_CRITICAL, CRITICAL_CURRENT = 4.2, 9.2, 100.0
RISE = T_CRITICAL - T_BATH
LENGTH = math.sqrt(CONDUCTIVITY * AREA / (COEFFICIENT * PERIMETER))
TIME = CAPACITY * AREA / (COEFFICIENT * PERIMETER)
ALPHA = 10
PULSE_VARIANCE = 0.002


def critical_currents(i: float, heating: str) -> list[tuple[float, float]]:
    """Points of Ic(T), as shares of Tc - Tb and of Ic at the bath's temperature."""
    if heating == "step":
        return [(0, 1), (1 - i / 2 - 0.05, i), (1 - i / 2 + 0.05, 0)]
    return [(0, 1), (1, 0)]


def network(i: float, heating: str = "sharing", alpha: float = ALPHA, cooled: bool = True) -> cn.Network:
    """Half of the section is stabiliser, and it alone conducts."""
    resistivity = alpha * AREA / 2 * COEFFICIENT * PERIMETER * RISE / CRITICAL_CURRENT**2
    currents = [(T_BATH + T * RISE, ic * CRITICAL_CURRENT) for T, ic in critical_currents(i, heating)]
    wire = Conductor(
        "wire",
        length=1.0,
        area=AREA,
        perimeter=PERIMETER,
        copper_ratio=1,
        stabiliser=Material("metal", 1000, CAPACITY / 1000, 2 * CONDUCTIVITY, resistivity),
        superconductor=MeasuredSuperconductor(currents, heat_capacity=CAPACITY),
        field=0,
        current=i * CRITICAL_CURRENT,
        heat_transfer_coefficient=COEFFICIENT,
        wetted_fraction=float(cooled),
    )
    return cn.Network().chain(wire, Bath("bath", T=T_BATH))


@cache
def velocity(i: float, heating: str = "sharing", cooled: bool = True) -> float:
    return cn.propagation_velocity(network(i, heating, cooled=cooled)).value * TIME / LENGTH


@cache
def recovery(alpha: float) -> tuple[float, float]:
    found = cn.recovery_current(network(0.5, alpha=alpha))
    return found.stekly / CRITICAL_CURRENT, found.value / CRITICAL_CURRENT


def maddock(alpha: float) -> float:
    return (math.sqrt(1 + 8 * alpha) - 1) / (2 * alpha)


def threshold(i: float) -> float:
    """The step's temperature over the one that a normal zone reaches."""
    return (1 - i / 2) / (ALPHA * i**2)


def rows() -> Iterator[Row]:
    yield Row("Stekly's recovery current", Kind.EXACT, ALPHA**-0.5, recovery(ALPHA)[0], "Ic", 0.01)
    yield Row(
        "Maddock's cold-end recovery current", Kind.EXACT, maddock(ALPHA), recovery(ALPHA)[1], "Ic", 0.01
    )
    case = "velocity at Maddock's current; difference as a share of l/τ"
    yield Row(case, Kind.EXACT, 0, round(velocity(maddock(ALPHA)), 4) or 0.0, "l/τ", 0.01, scale=1)
    for i in (0.35, 0.5, 0.7):
        yield Row(f"velocity, i = {i}", Kind.SOLVER, conductor.velocity(ALPHA, i), velocity(i), "l/τ", 0.02)
        y = threshold(i)
        exact = (1 - 2 * y) / math.sqrt(y * (1 - y))
        yield Row(f"velocity, step, i = {i}", Kind.EXACT, exact, velocity(i, "step"), "l/τ", 0.02)
    dry = velocity(0.5, "step", cooled=False)
    yield Row("velocity without cooling, step, i = 0.5", Kind.EXACT, threshold(0.5) ** -0.5, dry, "l/τ", 0.02)
    length, duration = math.sqrt(12 * PULSE_VARIANCE) * LENGTH, 1e-4 * TIME
    for heating in ("sharing", "step"):
        reference = conductor.quench_energy(ALPHA, 0.5, critical_currents(0.5, heating), length / LENGTH)
        energy = cn.minimum_quench_energy(network(0.5, heating), length, duration).value
        case = f"minimum quench energy, {heating}, i = 0.5"
        yield Row(case, Kind.SOLVER, reference, energy / (CAPACITY * AREA * LENGTH * RISE), "", 0.05)


def draw(left: Axes, right: Axes) -> None:
    line, points = np.linspace(0.335, 0.9, 40), (0.35, 0.4, 0.5, 0.6, 0.7, 0.85)
    left.axhline(0, color="0.8")
    left.plot(line, [conductor.velocity(ALPHA, i) for i in line], "k--", label="travelling wave, by shooting")
    left.plot(points, [velocity(i) for i in points], "o", label="network")
    left.set(xlabel="I / Ic", ylabel="velocity, l/τ")
    left.legend()

    line, alphas = np.geomspace(1.5, 40), (2, 4, ALPHA, 30)
    stekly, cold_end = np.transpose([recovery(alpha) for alpha in alphas])
    right.semilogx(line, [maddock(alpha) for alpha in line], "k--", label="Maddock")
    right.plot(line, line**-0.5, "k:", label="Stekly")
    right.plot(alphas, cold_end, "o", label="network, with cold ends")
    right.plot(alphas, stekly, "s", label="network, all normal")
    right.set(xlabel="Stekly's parameter", ylabel="recovery current / Ic", ylim=(0, 1))
    right.legend()
