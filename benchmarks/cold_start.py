"""A new process that finds a CHF, against one that only imports what cryonet stands on."""

import subprocess
import sys

from grids import best_time, show

IMPORTS = "import scipy.integrate, sympy, networkx"
STUDY = """
import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface, Orifice

net = cn.Network().chain(
    HeatedSurface("heater", length=0.01, width=0.04),
    Duct("first", length=0.048, width=0.04, gap=0.01),
    Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
    Duct("second", length=0.048, width=0.04, gap=0.01),
    Bath("bath", T=1.8),
)
assert cn.critical_heat_flux(net).value > 0
"""


def run():
    imports, study = (
        best_time(lambda code=code: subprocess.run([sys.executable, "-c", code], check=True), 5)[0]
        for code in (IMPORTS, STUDY)
    )
    return [
        (
            "a cold process's CHF, in imports of scipy.integrate, sympy and networkx",
            study / imports,
            "at most 2",
        )
    ]


if __name__ == "__main__":
    show(run())
