"""The conductor of Wendelstein 7-X: a quench against THEA, and the measured quench of coil AAB51.

All inputs and references are from L. D'Angelo's (IPP) fork of OPENSC2, github.com/lamdangelo/OPENSC2.
"""

import warnings
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst

import cryonet as cn
from cryonet.components import CableInConduit, Inlet, Outlet
from cryonet.materials import Material, NbTi
from cryonet.results import Run

# By T in K: the specific heat in J/(kg K), the conductivity in W/(m K) and the resistivity in nanoohm m.
AL_6063 = {
    4: (0.259, 14.8, 8.20),
    6: (0.505, 23.5, 8.20),
    10: (1.43, 41.9, 8.20),
    15: (3.84, 65.3, 8.20),
    20: (8.85, 87.8, 8.21),
    30: (32.1, 128, 8.30),
    40: (76.6, 159, 8.59),
    60: (213, 198, 9.78),
    80: (359, 216, 11.6),
    100: (484, 223, 13.7),
    120: (581, 224, 16.0),
    150: (687, 222, 19.6),
}
CONDUCTOR = {
    "strand_area": 62e-6,
    "copper_ratio": 2.6,
    "rrr": 160,
    "superconductor": NbTi(
        fit={"C0": 1.68512e11, "alpha": 1, "beta": 1.54, "gamma": 2.1, "Tc0": 9.03, "Bc20": 14.61}
    ),
    "n_value": 25,
    "wetted_perimeter": 0.3626,
    "helium_area": 37.458e-6,
    "hydraulic_diameter": 0.37641e-3,
    "void_fraction": 0.375,
    "friction": "darcy-forchheimer",
    "laminar_nusselt": 0,
    "transient_cooling": True,
    "jacket_area": 151.08e-6,
    "jacket_material": Material(
        "Al 6063",
        2560,
        *([(T, row[i] * factor) for T, row in AL_6063.items()] for i, factor in enumerate((1, 1, 1e-9))),
    ),
    "jacket_perimeter": 35.41e-3,
    "jacket_contact": 3.542e-3 / 0.002,
    "jacket_carries_current": True,
    "insulation_area": 38.4e-6,
    "insulation_contact": 64e-3 / 0.002113,
    "disturbance": cn.Pulse(20, duration=0.1),
    "disturbance_length": 0.1,
}
DUMP = cn.Table(
    [0, 0.895, 4.615, 4.616, 5, 5.5, 6, 6.5, 7, 7.5, 8, 9, 10, 15, 25],
    [15320, 15320, 7400, 7325, 6697, 5960, 5305, 4721, 4202, 3740, 3329, 2637, 2089, 652, 63],
)
PROBE = 80.24  # m
# By t in s: the strands in K and the pressure in MPa at the probe, and the voltage in V.
THEA = {
    0.2: (21.6, 0.791, 0.073),
    0.3: (30.4, 0.895, 0.127),
    0.5: (40.6, 1.039, 0.254),
    0.7: (48.8, 1.198, 0.421),
    1: (59.6, 1.445, 0.749),
    1.5: (74.8, 1.701, 1.340),
    2: (87.3, 1.812, 1.917),
    3: (106.7, 1.864, 2.758),
    4: (119.9, 1.779, 2.992),
    5: (127.9, 1.620, 2.701),
    7: (135.3, 1.302, 1.960),
    10: (137.7, 0.932, 1.035),
}

# The coil's ninth turn as (m, T), and each turn's place of the highest field, that field, and its lowest.
NINTH_TURN = np.array(
    [
        [64.22, 65.03, 65.35, 65.59, 65.83, 65.99, 66.23, 66.55, 66.87, 67.03, 67.35, 67.92, 68.32, 68.72],
        [3.808, 3.868, 4.102, 4.262, 4.347, 4.306, 4.060, 3.936, 3.952, 3.634, 3.405, 3.493, 3.892, 3.994],
    ]
)
NINTH_TURN = np.hstack([NINTH_TURN, [[69.28, 70.24, 70.89, 72.17], [4.274, 4.075, 3.900, 3.811]]])
HIGHEST = [4.275, 4.298, 4.306, 4.293, 4.257, 4.273, 4.312, 4.332, 4.347]
HIGHEST += [4.227, 3.983, 3.803, 3.668, 3.607, 3.678, 3.780, 3.922, 4.128]
LOWEST = [2.78, 2.80, 2.87, 2.95, 3.05, 3.16, 3.27, 3.37, 3.41]
LOWEST += [3.27, 2.98, 2.78, 2.55, 2.38, 2.25, 2.24, 2.35, 2.58]
COIL_LENGTH, HELD, QUENCHED = 144.5, 6.18, 6.28  # m, and the inlet in K.
MEASURED_VOLTAGE = {0.38: 0.026, 0.4: 0.05, 0.42: 0.092, 0.432: 0.133, 0.44: 0.189, 0.45: 0.322}
MEASURED_VOLTAGE |= {0.46: 0.489, 0.47: 0.652, 0.48: 0.82, 0.49: 0.988}
MEASURED_RISES = {(0.1, 0.5): 38, (0.1, 1.0): 68}  # ms, between two voltages.


def between(inlet: float, outlet: float, T: float, cable: CableInConduit) -> cn.Network:
    return cn.Network().chain(Inlet("inlet", fluid="helium", p=inlet, T=T), cable, Outlet("outlet", p=outlet))


def thea_case(**changes: object) -> cn.Network:
    drive = {"current": DUMP, "field": 5.64, "field_follows_current": True, "disturbance_position": 80.05}
    return between(362e3, 326e3, 4.1, CableInConduit("cable", length=146, **CONDUCTOR | drive | changes))


def followed(network: cn.Network, times: list[float], **options: float) -> Run:
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        return cn.simulate(network, times[-1], t_eval=times, start="steady", **options)


def at_probe(run: Run) -> np.ndarray:
    """By time: what THEA gives."""
    x = run["cable.x"][0]
    local = [[np.interp(PROBE, x, row) for row in run[f"cable.{name}"]] for name in ("T", "p")]
    return np.column_stack([local[0], np.array(local[1]) / 1e6, run["cable.voltage"]])


@cache
def thea_quench() -> np.ndarray:
    return at_probe(followed(thea_case(), list(THEA)))


def coil_field() -> cn.Profile:
    """Every turn has the ninth's shape, stretched between its own extremes."""
    x, B = NINTH_TURN
    turn, shape = COIL_LENGTH / len(HIGHEST), (B - B.min()) / np.ptp(B)
    places = np.concatenate([x + (i - 8) * turn for i in range(len(HIGHEST))])
    fields = np.concatenate([low + (high - low) * shape for low, high in zip(LOWEST, HIGHEST, strict=True)])
    return cn.Profile(np.clip(places, 0, COIL_LENGTH), fields)


def coil(T: float) -> cn.Network:
    drive = {"current": 17623, "field": coil_field(), "disturbance_position": 65.83}
    return between(5.946e5, 5.332e5, T, CableInConduit("cable", length=COIL_LENGTH, **CONDUCTOR | drive))


def quench_temperature() -> float:
    """The inlet temperature at which the temperature margin is used up."""
    low, high = 6.0, 6.4
    while high - low > 2e-3:
        middle = (low + high) / 2
        try:
            has_margin = cn.temperature_margin(coil(middle)).value > 0
        except (cn.LimitError, cn.SolverError):
            has_margin = False
        low, high = (middle, high) if has_margin else (low, middle)
    return (low + high) / 2


@cache
def coil_voltage() -> tuple[np.ndarray, np.ndarray]:
    """At the temperature that the coil held, after a small pulse at its highest field."""
    run = followed(coil(HELD), np.linspace(0, 0.14, 281).tolist())
    return run.t, run["cable.voltage"]


def time_to(voltage: float) -> float:
    t, voltages = coil_voltage()
    return float(np.interp(voltage, np.maximum.accumulate(voltages), t, right=np.nan))


def rows() -> Iterator[Row]:
    middle = (HELD + QUENCHED) / 2
    case = f"inlet temperature that quenches the coil, between {HELD} and {QUENCHED} K"
    yield Row(case, Kind.MEASURED, middle, quench_temperature(), "K")
    for (low, high), time in MEASURED_RISES.items():
        case = f"time in which the voltage rises from {low:g} to {high:g} V"
        yield Row(case, Kind.MEASURED, time, 1e3 * (time_to(high) - time_to(low)), "ms")
    theirs, ours = np.array(list(THEA.values())), thea_quench()
    for i, (name, unit) in enumerate((("hot spot", "K"), ("pressure", "MPa"), ("voltage", "V"))):
        tolerance = 0.05 if unit == "K" else None
        yield Row(
            f"THEA's highest {name}", Kind.PUBLISHED, theirs[:, i].max(), ours[:, i].max(), unit, tolerance
        )
        family = {
            f"{t:g} s": pair for t, *pair in zip(THEA, theirs[:, i], ours[:, i], strict=True) if t >= 0.5
        }
        yield worst(f"THEA's {name} from 0.5 to 10 s", Kind.PUBLISHED, family, unit, tolerance)


def draw(left: Axes, right: Axes) -> None:
    theirs, ours = np.array(list(THEA.values())), thea_quench()
    for i, (label, unit) in enumerate((("strands / 50 K", 50), ("pressure, MPa", 1), ("voltage, V", 1))):
        (line,) = left.plot(list(THEA), ours[:, i] / unit, label=label)
        left.plot(list(THEA), theirs[:, i] / unit, "s", color=line.get_color())
    left.set(xlabel="time, s", title="lines: cryonet; squares: THEA", ylim=(0, None))
    left.legend(loc="lower center")
    t, voltages = coil_voltage()
    right.plot(1e3 * (t - time_to(0.5)), voltages, label="cryonet")
    right.plot(
        1e3 * (np.array(list(MEASURED_VOLTAGE)) - 0.461), MEASURED_VOLTAGE.values(), "s", label="measured"
    )
    right.set(xlabel="time after 0.5 V, ms", ylabel="voltage, V", xlim=(-90, 35), ylim=(0, 1.1))
    right.legend()
