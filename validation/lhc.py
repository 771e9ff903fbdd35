"""The margins of the LHC dipole's inner strand, and the materials behind them."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst
from separate.conductor import strand_margins

import cryonet as cn
from cryonet.components import Bath, Conductor
from cryonet.materials import Copper, NbTi, StainlessSteel

# By the beam's energy in TeV: the temperature margin in K and the enthalpy margin in mJ/cm3.
VERWEIJ = {7: (2, 2), 3.5: (5, 16)}
# In W/(m K), by RRR and K: Lindenfeld's, then Powell's.
COPPER_CONDUCTIVITY = {
    (192, 1.436): 435.4,
    (100.4, 4): 637,
    (100.4, 8): 1250,
    (100.4, 20): 2441,
    (100.4, 40): 1388,
    (100.4, 85): 485,
}
STRAND_CURRENT_DENSITY = {9: 1953, 10: 1433.3}  # A/mm2 at 1.9 K, by T


def strand(energy: float, wetted_fraction: float = 1.0) -> cn.Network:
    load = {"field": 8.6 * energy / 7, "current": 11850 / 28 * energy / 7}
    wire = Conductor(
        "wire",
        length=0.3,
        diameter=1.065e-3,
        copper_ratio=1.65,
        rrr=70,
        wetted_fraction=wetted_fraction,
        **load,
    )
    return cn.Network().chain(wire, Bath("bath", T=1.9))


def margins(energy: float) -> tuple[float, float]:
    net = strand(energy)
    return cn.temperature_margin(net).value, cn.enthalpy_margin(net).value / 1e3


def separate_margins(energy: float) -> tuple[float, float]:
    rise, heat = strand_margins(1.065e-3, 1.65, 70, 8.6 * energy / 7, 11850 / 28 * energy / 7, 1.9)
    return rise, heat / 1e3


def materials() -> Iterator[Row]:
    family = {
        f"{T} K": (measured, Copper(rrr=rrr).conductivity(T, warn=False))
        for (rrr, T), measured in COPPER_CONDUCTIVITY.items()
    }
    yield worst("copper's conductivity (Lindenfeld; Powell)", Kind.MEASURED, family, "W/(m K)", 0.08)
    case = "steel's conductivity at 1.84 K (Chari and De Nobel)"
    yield Row(case, Kind.MEASURED, 0.125, StainlessSteel().conductivity(1.843), "W/(m K)")
    family = {
        f"{B} T": (listed, NbTi().critical_current_density(1.9, B) / 1e6)
        for B, listed in STRAND_CURRENT_DENSITY.items()
    }
    yield worst("NbTi's Jc at 1.9 K (ROXIE's strand data)", Kind.TABLE, family, "A/mm²", 0.06)


def rows() -> Iterator[Row]:
    yield from materials()
    for energy in VERWEIJ:
        found = margins(energy)
        for index, (name, unit) in enumerate((("temperature", "K"), ("enthalpy", "mJ/cm³"))):
            case, value = f"{name} margin at {energy} TeV", found[index]
            yield Row(f"{case} (Verweij)", Kind.PUBLISHED, VERWEIJ[energy][index], value, unit, 0.25)
            yield Row(case, Kind.SOLVER, separate_margins(energy)[index], value, unit, 0.005)
    dry = cn.propagation_velocity(strand(7, wetted_fraction=0)).value
    yield Row(
        "dry strand's quench velocity at 7 TeV, against the adiabatic formula",
        Kind.RECORDED,
        38,
        dry,
        "m/s",
        0.1,
    )


def draw(left: Axes, right: Axes) -> None:
    energies = np.linspace(2.5, 7.5, 21)
    ours, published = (
        np.transpose([margins(energy) for energy in energies]),
        np.transpose(list(VERWEIJ.values())),
    )
    for index, (ax, label) in enumerate(
        ((left, "temperature margin, K"), (right, "enthalpy margin, mJ/cm³"))
    ):
        ax.plot(energies, ours[index], label="network")
        ax.plot(list(VERWEIJ), published[index], "ks", label="Verweij, calculated")
        ax.set(xlabel="beam energy, TeV", ylabel=label, ylim=(0, None))
        ax.legend()
