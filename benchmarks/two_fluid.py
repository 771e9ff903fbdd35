"""The 2-D solver against the explicit scheme of Konishi et al., on their duct with the 9 % orifice.

The baseline is timed over a stretch and scaled by its step count. Its CHF is charged only 3 s of simulated
time. Compilation is left out on both sides.
"""

import runpy
from pathlib import Path

from grids import best_time, peak_memory, show

from cryonet import twofluid

STRETCH = 1000  # steps


def run() -> list[tuple[str, float, str]]:
    baseline = runpy.run_path(str(Path(__file__).with_name("super2d_baseline.py")))
    explicit = baseline["Super2D"](L1=0.02, open_cells=7, heat_flux=5e4)
    # Until the waves have filled the duct, denormal numbers at their front would slow the baseline.
    for _ in range(2 * STRETCH):
        explicit.step()
    per_step = best_time(lambda: [explicit.step() for _ in range(STRETCH)])[0] / STRETCH
    per_second = per_step / baseline["TIME_STEP"]

    case = twofluid.konishi_duct(L1=0.02, opening=0.09)
    life_time, life = best_time(lambda: twofluid.lifetime(case, 5e4, progress=False))
    case = twofluid.konishi_duct(L1=0.048, opening=0.09)
    chf_time, chf = best_time(lambda: twofluid.critical_heat_flux(case, progress=False))
    peak = peak_memory() / 1e6
    return [
        (
            "2-D lifetime, times faster than the explicit scheme",
            life.value * per_second / life_time,
            "at least 30",
        ),
        ("2-D CHF, times faster than the explicit scheme", 3 * per_second / chf_time, "at least 300"),
        ("2-D lifetime, % from 0.076 s", 100 * abs(life.value / 0.076 - 1), "at most 6"),
        ("2-D equivalent length, % from 8.02 m", 100 * abs(chf.equivalent_length / 8.02 - 1), "at most 3"),
        ("2-D peak memory of the process, MB", peak, "under 1000"),
        ("2-D lifetime, s of CPU", life_time, ""),
        ("2-D CHF, s of CPU", chf_time, ""),
        ("explicit scheme, ns per cell and step", per_step / explicit.wet.sum() * 1e9, ""),
    ]


if __name__ == "__main__":
    show(run())
