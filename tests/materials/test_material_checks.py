"""Every row of material_checks.csv.

Rows of kind "fit" are the published formulas evaluated apart from this code: they verify the transcription.
Only "measured", "table" and "published_calc" rows say anything about the physics.
"""

import csv
from math import pi
from pathlib import Path

import pytest
from scipy.integrate import quad

from cryonet import materials as m

ROWS = list(csv.DictReader(Path(__file__).with_name("material_checks.csv").read_text().splitlines()))


def lhc_strand(quantity, T_bath, B, given):
    copper, nbti, ratio = m.Copper(), m.NbTi(given["fit"]), float(given["Cu:SC"])
    current = float(given["I_cable"].removesuffix(" A")) / 28
    sharing = nbti.sharing_temperature(current, B, area=pi / 4 * 1.065e-3**2 / (1 + ratio))
    if quantity == "Tcs":
        return sharing
    return quad(lambda T: ratio * copper.heat_capacity(T) + nbti.heat_capacity(T, B), T_bath, sharing)[0] / (
        1 + ratio
    )


def compute(row):
    name, quantity, T, B = row["material"], row["property"], float(row["T_K"]), float(row["B_T"] or 0)
    given = dict(part.split("=") for part in row["parameters"].split("; ") if "=" in part)
    if name == "LHC inner strand":
        return lhc_strand(quantity, T, B, given)
    if name == "Manganin":
        return m.manganin_conductivity(T)
    material = {
        "Cu": lambda: m.Copper(float(given.get("RRR", 100))),
        "Al": lambda: m.Aluminium(float(given.get("RRR", 1000))),
        "SS304": m.StainlessSteel,
        "G10": lambda: m.G10("warp" if quantity == "k_warp" else "normal"),
        "Kapton": m.Polyimide,
        "NbTi": lambda: m.NbTi(given.get("fit", "lhc")),
        "Nb3Sn": lambda: m.Nb3Sn(given.get("fit", "iter"), float(given.get("strain", 0))),
        "MgB2": lambda: m.MgB2([(20, 100)], Tc=35),
    }[name]()
    method = {
        "cp": "specific_heat",
        "C": "heat_capacity",
        "k": "conductivity",
        "rho": "resistivity",
        "Jc": "critical_current_density",
    }[quantity.split("_")[0]]
    return getattr(material, method)(T, B, warn=False)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:5]))
def test_check_value(row):
    assert abs(compute(row) / float(row["value"]) - 1) <= float(row["rel_tol"])
