"""A Kapitza coefficient and its exponent, fitted to a synthetic heating curve."""

from pathlib import Path

import numpy as np
import pandas

import cryonet as cn
from cryonet.components import Bath, Duct, HeatedSurface

# In q = a (T_wall^n - T^n), the fit starts from copper's (a, n).
net = cn.Network().chain(
    HeatedSurface("heater", length=0.01, width=0.01, surface=(460, 3.46)),
    Duct("duct", length=0.01, width=0.01, gap=0.01),
    Bath("bath", T=1.8),
)
TRUE_SURFACE = (600.0, 3.1)


def synthetic_curve():
    """No measurement: Kapitza's law above the duct's warm end, with 5 mK of noise."""
    a, n = TRUE_SURFACE
    q = np.linspace(2e3, 4e4, 10)
    helium = cn.sweep(net, {"heater.heat_flux": q}, cn.steady, read="duct.port_a.T")
    wall = (q / a + helium["duct.port_a.T"] ** n) ** (1 / n)
    noise = np.random.default_rng(1).normal(0, 0.005, q.size)
    return pandas.DataFrame({"heater.heat_flux": q, "heater.T_wall": wall + noise})


def main(folder):
    found = cn.fit(net, ["heater.surface[0]", "heater.surface[1]"], synthetic_curve())
    print(found)

    (a, n), (a_error, n_error) = found.parameters.values(), found.errors.values()
    ax = found.plot()
    fitted = f"a = {a:.0f} ± {a_error:.0f}, n = {n:.3f} ± {n_error:.3f}"
    ax.set_title(f"Synthetic data: {fitted}")
    Path(folder).mkdir(parents=True, exist_ok=True)
    ax.figure.savefig(Path(folder) / "kapitza_fit.png", dpi=100)
    return TRUE_SURFACE, found


if __name__ == "__main__":
    main("output")
