"""The critical current of a REBCO tape, predicted from one measured point."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst

from cryonet.materials import REBCO, TabulatedSuperconductor

# Wimbush, Strickland and Pantoja (Robinson Research Institute), doi:10.6084/m9.figshare.4256624.v3,
# CC BY 4.0: SuperPower SCS12050-AP at 1 uV/cm. Ic per width in A/mm, by (T in K, degrees) and by B in T.
ROBINSON = {
    (20, 0): {1.5: 247.8, 3: 171.3, 5: 118.8, 8: 77.0},
    (20, 90): {1.5: 380.0, 3: 357.5, 5: 340.8},
    (40, 0): {1.5: 113.6, 3: 79.9, 5: 56.5, 8: 35.7},
    (40, 90): {1.5: 145.7, 3: 129.2, 5: 118.2, 8: 106.3},
}
SCALED_AT = 20, 5  # K and T, with the field along the tape's normal: the middle of the colder scan.
LAYER = 1e-9  # m2 in 1 mm of width. It cancels in the scaling.


def predicted(T: float, B: float, angle: float) -> float:
    T0, B0 = SCALED_AT
    tape = REBCO().scaled_to(critical_current=ROBINSON[T0, 0][B0], area=LAYER, T=T0, B=B0)
    return tape.at_angle(angle).critical_current(T, B, LAYER)


def left_out(T: float, B: float, angle: float) -> float:
    """What a table of all the other points gives."""
    points = [(t, b, a, Ic) for (t, a), scan in ROBINSON.items() for b, Ic in scan.items()]
    others = [point for point in points if point[:3] != (T, B, angle)]
    return TabulatedSuperconductor(others, "REBCO", angle=angle).critical_current(T, B)


def rows() -> Iterator[Row]:
    for (T, angle), scan in ROBINSON.items():
        family = {
            f"{B:g} T": (Ic, predicted(T, B, angle))
            for B, Ic in scan.items()
            if (T, B, angle) != (*SCALED_AT, 0)
        }
        yield worst(f"scaled surface at {T} K and {angle}°", Kind.MEASURED, family, "A/mm", None)
    family = {
        f"{T} K, {B:g} T, {angle}°": (scan[B], left_out(T, B, angle))
        for (T, angle), scan in ROBINSON.items()
        for B in list(scan)[1:-1]
    }
    yield worst("table, at an inner point that was left out", Kind.MEASURED, family, "A/mm", None)


def draw(left: Axes, right: Axes) -> None:
    fields = np.linspace(1, 8.5, 60)
    for ax, angle in ((left, 0), (right, 90)):
        for T in (20, 40):
            (line,) = ax.plot(fields, predicted(T, fields, angle), label=f"scaled surface, {T} K")
            scan = ROBINSON[T, angle]
            ax.plot(list(scan), list(scan.values()), "s", color=line.get_color(), label=f"measured, {T} K")
        ax.set(xlabel="field, T", ylabel="critical current, A/mm", ylim=(0, None))
        ax.set_title(f"{angle}° from the tape's normal")
    left.legend()
