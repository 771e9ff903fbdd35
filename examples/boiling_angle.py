"""A plate in He I, turned from facing up to facing down: its critical heat flux and its film coefficient."""

import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import cryonet as cn
from cryonet.components import Bath, HeatedSurface

ANGLES = np.arange(0, 181, 5)
MEASURED_CHF = 6900  # W/m2, facing up: Iwamoto's
FILM_FLUX = 1e4  # W/m2


def plate_in_bath(angle, **options):
    return cn.Network().chain(
        HeatedSurface("plate", length=0.076, width=0.018, angle=angle, **options), Bath("bath")
    )


def film_coefficient(angle):
    """In W/(m2 K), once a flux above the critical one has covered the plate with vapour."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*crossed its limit")
        run = cn.simulate(plate_in_bath(angle, heat_flux=FILM_FLUX, heat_capacity=1), t_end=1, rtol=1e-4)
    return FILM_FLUX / (run["plate.T_wall"][-1] - run["plate.T_coolant"][-1])


def main(folder):
    zuber, measured = (
        np.array([cn.critical_heat_flux(plate_in_bath(angle, measured_chf=q0)).value for angle in ANGLES])
        for q0 in (None, MEASURED_CHF)
    )
    film = np.array([film_coefficient(angle) for angle in ANGLES])
    print("angle  CHF, W/m2  film coefficient, W/(m2 K)")
    for angle, chf, h in list(zip(ANGLES, zuber, film, strict=True))[::6]:
        print(f"{angle:5d} {chf:10.0f} {h:10.0f}")

    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
    left.plot(ANGLES, measured / 1e3, label="from Iwamoto's measured value facing up")
    left.plot(ANGLES, zuber / 1e3, label="from Zuber's correlation")
    left.set(title="He I, saturated at 1 atm", ylabel="critical heat flux, kW/m²", ylim=(0, None))
    left.legend()
    right.plot(ANGLES, film)
    right.set(
        title=f"Film boiling at {FILM_FLUX / 1e3:g} kW/m²", ylabel="coefficient, W/(m² K)", ylim=(0, 350)
    )
    for ax in (left, right):
        ax.set(xlabel="angle, degrees (0 faces up)", xticks=ANGLES[::6], xlim=(0, 180))
    Path(folder).mkdir(parents=True, exist_ok=True)
    figure.savefig(path := Path(folder) / "boiling_angle.png", dpi=100)
    print(f"\nThe plot is in {path}")
    return {int(angle): (chf, h) for angle, chf, h in zip(ANGLES, zuber, film, strict=True)}


if __name__ == "__main__":
    main("output")
