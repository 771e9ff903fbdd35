"""The quench energy of a Nb3Sn wire under a glued heater, as measured at Fermilab."""

import math
import warnings
from collections.abc import Iterator
from functools import cache

from matplotlib.axes import Axes
from rows import Kind, Row, worst
from scipy.optimize import brentq

import cryonet as cn
from cryonet.components import Bath, Conductor
from cryonet.materials import Copper, Nb3Sn

# Xu, Zlobin, Peng and Li, read to 3 % from fig. 6 of Barzi et al., arXiv:2006.01457 (CC BY 4.0).
# The heater's electrical energy in uJ, by I/Ic.
MEASURED = {0.2: 2310, 0.4: 1200, 0.6: 620, 0.8: 320}
GLUE = (10, 30, 100, 200)  # um: the real thickness is not known.
DIAMETER, COPPER_RATIO, T_BATH, FIELD, CRITICAL_CURRENT = 0.7e-3, 0.9, 4.2, 12.0, 489.0
HEATER_LENGTH, HEATER_WIDTH, COAT, DURATION = 4e-3, 1.5e-3, 1e-3, 200e-6
COPPER_CONDUCTIVITY = 158.0  # W/(m K), at the working point.


def wire(share: float, glue: float | None) -> cn.Network:
    """Without `glue`, the heat goes straight into the metal of a bare wire."""
    area = math.pi / 4 * DIAMETER**2 / (1 + COPPER_RATIO)
    rrr = brentq(
        lambda rrr: Copper(rrr=rrr).conductivity(T_BATH, FIELD, warn=False) - COPPER_CONDUCTIVITY, 10, 500
    )
    conductor = Conductor(
        "wire",
        length=0.1,
        diameter=DIAMETER,
        copper_ratio=COPPER_RATIO,
        rrr=rrr,
        superconductor=Nb3Sn().scaled_to(CRITICAL_CURRENT, area, T_BATH, FIELD),
        field=FIELD,
        current=share * CRITICAL_CURRENT,
    )
    if glue is not None:
        conductor = conductor.replace(
            heater_width=HEATER_WIDTH,
            glue_thickness=glue * 1e-6,
            insulation="Stycast",
            insulation_thickness=COAT,
        )
    return cn.Network().chain(conductor, Bath("bath", T=T_BATH))


@cache
def energy(share: float, glue: float | None) -> float:
    """In uJ."""
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        return 1e6 * cn.minimum_quench_energy(wire(share, glue), HEATER_LENGTH, DURATION).value


def rows() -> Iterator[Row]:
    for glue in (*GLUE, None):
        family = {f"{share:g} Ic": (measured, energy(share, glue)) for share, measured in MEASURED.items()}
        case = "heat straight into a bare wire" if glue is None else f"heater behind {glue} µm of glue"
        yield worst(case, Kind.MEASURED, family, "µJ", None)


def draw(left: Axes, right: Axes) -> None:
    for glue in (*GLUE[::-1], None):
        energies = [energy(share, glue) for share in MEASURED]
        left.plot(list(MEASURED), energies, "o-", label="bare wire" if glue is None else f"{glue} µm of glue")
    left.plot(list(MEASURED), list(MEASURED.values()), "ks", label="measured")
    left.set(xlabel="current over critical current", ylabel="quench energy, µJ", yscale="log")
    left.set_ylim(top=3e4)
    left.legend(ncols=2)
    for share, measured in MEASURED.items():
        right.plot(GLUE, [energy(share, glue) / measured for glue in GLUE], "o-", label=f"{share:g} Ic")
    right.axhline(1, color="k", linewidth=0.8)
    right.set(xlabel="thickness of the glue, µm", ylabel="computed over measured", xscale="log", yscale="log")
    right.legend()
