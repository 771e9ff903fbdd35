"""Supercritical helium in pipes, loop parts and cables: closed forms, recorded solutions and OPENSC2."""

import math
import warnings
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.axes import Axes
from rows import Kind, Row, worst

import cryonet as cn
from cryonet.components import CableInConduit, Inlet, Outlet, Pipe
from cryonet.materials import Material, MeasuredSuperconductor
from cryonet.results import Run

ITER_TF = {
    "strand_area": 753.95e-6,
    "copper_ratio": 2.0846,
    "superconductor": "Nb3Sn",
    "rrr": 197.71,
    "wetted_perimeter": 3.7275,
    "helium_area": 369.65e-6,
    "void_fraction": 0.313,
    "hydraulic_diameter": 0.32676e-3,
    "channel_diameter": 8e-3,
    "open_fraction": 0.293,
    "jacket_area": 306.99e-6,
    "jacket_perimeter": 0.094356,
    "jacket_contact": 0.031452 * 500,
    "insulation_area": 279.66e-6,
    "current": 0,
    "field": 0,
}
# By t in s: the front's way in m, and in the middle the pressure in MPa and the strands in K.
QUENCH = {0.5: (2.85, 2.455, 28.4), 1: (4.24, 2.552, 41.8), 2: (6.48, 2.587, 59.7), 3: (8.58, 2.672, 74.3)}
# By t in s: the hottest strands in K, the inlet in kPa and the outflow in g/s.
OPENSC2 = {
    10: (4.504, 600.0, 20.9),
    12: (6.41, 620.5, 40.5),
    15: (8.32, 624.7, 46.1),
    18: (9.10, 618.6, 42.3),
    22.5: (7.91, 596.0, 15.6),
    27.5: (7.57, 596.9, 13.7),
}


def line(part: Pipe | CableInConduit, outlet: float, **inlet: object) -> cn.Network:
    return cn.Network().chain(
        Inlet("inlet", fluid="helium", T=4.5, **inlet), part, Outlet("outlet", p=outlet)
    )


def followed(network: cn.Network, times: list[float], **options: float) -> Run:
    with warnings.catch_warnings(action="ignore", category=cn.ValidityWarning):
        return cn.simulate(network, times[-1], t_eval=times, start="steady", **options)


def steady_rows() -> Iterator[Row]:
    bundle = {"area": 1e-4, "hydraulic_diameter": 5e-4, "friction": "katheder", "void_fraction": 0.36}
    cases = (
        ("bundle without load", Pipe("part", length=100, **bundle), 3e-3, 88.35, 4.5962),
        ("bundle under 1 W/m", Pipe("part", length=100, heat_load=1, **bundle), 3e-3, 169.5, 8.0518),
        (
            "ITER TF under 1 W/m",
            CableInConduit("part", length=100, heat_load=1, **ITER_TF),
            8e-3,
            29.7,
            6.4848,
        ),
    )
    for name, part, flow, drop, T in cases:
        state = cn.steady(line(part, 6e5 - 1e3 * drop, mass_flow=flow))
        ours = (state["inlet.port.p"] - state["outlet.port.p"]) / 1e3
        yield Row(f"{name}: pressure drop", Kind.RECORDED, drop, ours, "kPa", 0.02)
        yield Row(f"{name}: warming", Kind.RECORDED, T - 4.5, state["outlet.T_fluid"] - 4.5, "K", 0.02)


def hammer_rows() -> Iterator[Row]:
    pipe = Pipe("pipe", length=50, diameter=0.01, friction=0, inertia=True)
    run = followed(line(pipe, 6e5, velocity=cn.Step(0, initial=-0.5)), np.linspace(0, 0.9, 451).tolist())
    rise, last = (run["inlet.port.p"] - 6e5) / 1e3, run.t > 0.8
    yield Row(
        "water hammer: rise", Kind.EXACT, 16.97, rise[(run.t > 0.1) & (run.t < 0.3)].mean(), "kPa", 0.02
    )
    period = np.interp(0, np.maximum.accumulate(rise[last]), run.t[last])
    yield Row("water hammer: period", Kind.EXACT, 0.8211, period, "s", 0.02)


def induced_rows() -> Iterator[Row]:
    t = np.linspace(0, 0.1, 41)
    where = cn.Profile([0, 18, 18, 22, 22, 40], [0, 0, 1, 1, 0, 0])
    load = where * cn.Table(t, 300 * np.sin(10 * math.pi * t) ** 2)
    pipe = Pipe("pipe", length=40, diameter=0.006, friction=0.03, inertia=True, heat_load=load)
    run = followed(line(pipe, 5.95e5, p=6e5), np.linspace(0, 1, 1001).tolist())
    middle, u = run["pipe.p_cell"][:, np.abs(run["pipe.x"][0] - 20).argmin()] / 1e3, run["pipe.velocity"]
    for name, reference, value, unit in (
        ("highest pressure rise", 138.9, middle.max() - middle[0], "kPa"),
        ("deepest pressure fall", 114.0, middle[0] - middle.min(), "kPa"),
        ("fastest flow out of the inlet", 4.999, -u[:, 0].min(), "m/s"),
        ("warming after 1 s", 0.878, run["pipe.T"][-1].max() - 4.5, "K"),
    ):
        yield Row(f"heat-induced flow: {name}", Kind.RECORDED, reference, value, unit, 0.02)


def model_cable() -> cn.Network:
    def capacity(T: np.ndarray) -> np.ndarray:
        return 3.4e6 * T**3 / (T**3 + 75**3)

    cable = CableInConduit(
        "cable",
        length=100,
        strand_area=150e-6,
        copper_ratio=2,
        superconductor=MeasuredSuperconductor([(2, 60e3), (8, 15e3), (10, 0)], heat_capacity=capacity),
        stabiliser=Material("metal", 1, capacity, 1500, lambda T: 6e-10 * (1 + (T / 50) ** 2)),
        wetted_perimeter=0.6,
        helium_area=100e-6,
        hydraulic_diameter=0.6e-3,
        friction=0.1,
        heat_transfer_coefficient=1000,
        jacket_area=100e-6,
        jacket_perimeter=0.04,
        jacket_material=Material("jacket", 1, lambda T: 3.6e6 * T**3 / (T**3 + 90**3), 1e-6),
        current=15e3,
        field=0,
        disturbance=cn.Pulse(6e3, duration=0.1),
        disturbance_length=2,
    )
    return line(cable, 6e5, p=6e5)


@cache
def model_quench() -> np.ndarray:
    run = followed(model_cable(), list(QUENCH))
    x = run["cable.x"][0]
    middle = np.abs(x - 50).argmin()
    T, p = run["cable.T"][:, middle:], run["cable.p"][:, middle]
    ways = [np.interp(-8, -profile, x[middle:]) - 50 for profile in T]
    return np.column_stack([ways, p / 1e6, T[:, 0]])


def heated_iter_conductor(**changes: object) -> cn.Network:
    load = cn.Profile([0, 1, 1, 3, 3, 10], [0, 0, 1, 1, 0, 0]) * cn.Pulse(250, start=10, duration=10)
    laws = {"friction": 0.08, "channel_friction": 0.08, "heat_transfer_coefficient": 1000}
    laws |= {"spiral_coefficient": 1000} | changes
    return line(
        CableInConduit("cable", length=10, heat_load=load, **ITER_TF, **laws), 5.9e5, mass_flow=0.02088
    )


def as_opensc2(run: Run) -> np.ndarray:
    return np.column_stack(
        [run["cable.T"].max(axis=1), run["inlet.port.p"] / 1e3, 1e3 * run["outlet.port.m_flow"]]
    )


def table_rows(
    case: str, kind: Kind, table: dict, ours: np.ndarray, columns: dict[str, str], tolerance: float | None
) -> Iterator[Row]:
    for i, (name, unit) in enumerate(columns.items()):
        family = {
            f"{t:g} s": (row[i], value) for (t, row), value in zip(table.items(), ours[:, i], strict=True)
        }
        yield worst(f"{case}: {name}", kind, family, unit, tolerance)


def rows() -> Iterator[Row]:
    yield from (*steady_rows(), *hammer_rows(), *induced_rows())
    columns = {"the front's way": "m", "pressure": "MPa", "hot spot": "K"}
    yield from table_rows("quench of a model cable", Kind.RECORDED, QUENCH, model_quench(), columns, 0.02)
    columns = {"hottest strands": "K", "inlet pressure": "kPa", "outflow": "g/s"}
    ours = as_opensc2(followed(heated_iter_conductor(), list(OPENSC2)))
    yield from table_rows("OPENSC2's heated ITER conductor", Kind.PUBLISHED, OPENSC2, ours, columns, 0.05)
    ours = as_opensc2(followed(heated_iter_conductor(spiral_coefficient=None), list(OPENSC2)))
    case = "the same, with two films and the steel across the spiral"
    yield from table_rows(case, Kind.PUBLISHED, OPENSC2, ours, {"hottest strands": "K"}, None)


def draw(left: Axes, right: Axes) -> None:
    for i, label in enumerate(("the front's way, m", "pressure, MPa")):
        (curve,) = left.plot(list(QUENCH), model_quench()[:, i], label=label)
        left.plot(list(QUENCH), [row[i] for row in QUENCH.values()], "s", color=curve.get_color())
    left.set(xlabel="time, s", title="model cable; squares: reference", ylim=(0, None))
    left.legend()
    run = followed(heated_iter_conductor(), np.linspace(8, 35, 136).tolist())
    right.plot(run.t, as_opensc2(run)[:, 0], label="cryonet")
    right.plot(list(OPENSC2), [row[0] for row in OPENSC2.values()], "s", label="OPENSC2")
    right.set(xlabel="time, s", ylabel="hottest strands, K", title="heated ITER conductor")
    right.legend()
