"""The properties of He II."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst

from cryonet.fluids import HeliumII
from cryonet.fluids.helium_lines import lambda_temperature, nist_table, vapour_pressure

# The property, NIST's column, the unit and the tolerance.
NIST_COLUMNS = (
    ("density", "rho_kg_m3", "kg/m³", 0.001),
    ("specific_heat", "cp_J_kgK", "J/(kg K)", 0.01),
    ("enthalpy", "h_J_kg", "J/kg", 0.003),
    ("entropy", "s_J_kgK", "J/(kg K)", 0.01),
)
FITTED = ("vapour_pressure", "density", "specific_heat", "superfluid_fraction", "second_sound_speed")
DONNELLY = {
    0.8: (1.4762, 145.13, 22.425, 0.99897, 29.275),
    1.0: (15.570, 145.12, 103.78, 0.99329, 18.934),
    1.05: (24.762, 145.12, 142.58, 0.99031, 18.495),
    1.1: (38.009, 145.11, 191.32, 0.98629, 18.349),
    1.2: (81.592, 145.12, 324.16, 0.97416, 18.511),
    1.4: (281.56, 145.14, 772.54, 0.92716, 19.555),
    1.6: (746.83, 145.21, 1570.3, 0.83762, 20.327),
    1.8: (1637.6, 145.35, 2950.5, 0.68671, 19.903),
    1.9: (2299.2, 145.47, 3973.4, 0.58046, 18.829),
    2.0: (3130.0, 145.62, 5316.7, 0.44686, 16.781),
    2.1: (4138.9, 145.83, 7155.4, 0.25915, 12.691),
    2.15: (4713.2, 145.98, 9216.4, 0.12753, 8.4919),
    2.17: (4956.3, 146.07, 11129, 0.049913, 4.9076),
}
# The property, the temperatures, the unit and the tolerance.
DONNELLY_RANGES = (
    ("vapour_pressure", 0.8, 2.17, "Pa", 0.003),
    ("density", 0.8, 2.17, "kg/m³", 0.001),
    ("specific_heat", 1.2, 2.17, "J/(kg K)", 0.03),
    ("specific_heat", 0.8, 1.1, "J/(kg K)", None),
    ("superfluid_fraction", 0.8, 2.1, "", 0.05),
    ("superfluid_fraction", 2.15, 2.17, "", None),
    ("second_sound_speed", 1.2, 2.1, "m/s", 0.04),
    ("second_sound_speed", 2.15, 2.17, "m/s", None),
    ("second_sound_speed", 0.8, 1.1, "m/s", None),
)


def nist_rows() -> Iterator[tuple[float, float, np.void]]:
    """Each row with its pressure and its temperature, which is printed rounded beside the lambda line."""
    for row in nist_table("saturated_liquid"):
        yield row["p_Pa"], row["T_K"], row
    for row in nist_table("isobars"):
        if (p := row["p_Pa"]) <= 2.4e6:
            yield p, lambda_temperature(p) + row["offset_K"] if row["offset_K"] else row["T_K"], row


def fitted_and_ours(name: str, T: float) -> tuple[float, float]:
    p = float(vapour_pressure(T))
    return DONNELLY[T][FITTED.index(name)], p if name == "vapour_pressure" else getattr(HeliumII(p), name)(T)


def rows() -> Iterator[Row]:
    for name, low, high, unit, tolerance in DONNELLY_RANGES:
        family = {f"{T} K": fitted_and_ours(name, T) for T in DONNELLY if low <= T <= high}
        yield worst(
            f"{name.replace('_', ' ')}, {low} to {high} K", Kind.MEASURED_FIT, family, unit, tolerance
        )
    states = [(f"{p / 1e3:.4g} kPa, {T:.3f} K", HeliumII(p), T, row) for p, T, row in nist_rows()]
    for name, column, unit, tolerance in NIST_COLUMNS:
        family = {where: (row[column], getattr(helium, name)(T)) for where, helium, T, row in states}
        yield worst(f"NIST's {name.replace('_', ' ')}", Kind.TABLE, family, unit, tolerance)
    family = {
        f"{p / 1e3:.4g} kPa": (T, HeliumII(p).T_lambda) for p, T in nist_table("lambda_line") if p <= 2.4e6
    }
    yield worst("NIST's lambda temperature", Kind.TABLE, family, "K", 0.0003)


def draw(left: Axes, right: Axes) -> None:
    for p in (101325, 1e6, 2e6):
        helium = HeliumII(p)
        T = np.sort([*np.linspace(1.2, 3, 300), helium.T_lambda - 5e-4, helium.T_lambda + 5e-4])
        left.plot(T, helium.specific_heat(T) / 1e3, label=f"cryonet, {p / 1e6:.1f} MPa")
        printed = [(T, row["cp_J_kgK"] / 1e3) for at, T, row in nist_rows() if at == p and T >= 1.2]
        left.plot(*zip(*printed, strict=True), "k+")
    left.plot([], [], "k+", label="NIST")
    left.set(xlabel="temperature, K", ylabel="specific heat, kJ/(kg K)")
    left.legend()

    for name in FITTED[1:]:
        fitted, ours = np.transpose([fitted_and_ours(name, T) for T in DONNELLY])
        right.plot(list(DONNELLY), 100 * (ours / fitted - 1), ".-", label=name.replace("_", " "))
    right.set(xlabel="temperature at saturation, K", ylabel="difference from Donnelly and Barenghi, %")
    right.legend(loc="lower center")
