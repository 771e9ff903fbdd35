"""Conductors in their networks, which several test files share."""

import math

import cryonet as cn
from cryonet.components import Bath, Conductor, Duct, DumpCircuit, Inlet, Orifice, Outlet, Tape, UpflowChannel
from cryonet.materials import REBCO, Material, MeasuredSuperconductor, MgB2

# The conductor of constant properties, and the units in which its benchmarks are stated.
AREA, PERIMETER, COEFFICIENT, CONDUCTIVITY, CAPACITY = 1e-6, 4e-3, 1000.0, 400.0, 4000.0
T_BATH, T_CRITICAL, CRITICAL_CURRENT = 4.2, 9.2, 100.0
LENGTH_UNIT = math.sqrt(CONDUCTIVITY * AREA / (COEFFICIENT * PERIMETER))
TIME_UNIT = CAPACITY * AREA / (COEFFICIENT * PERIMETER)
ENERGY_UNIT = CAPACITY * AREA * LENGTH_UNIT * (T_CRITICAL - T_BATH)


def ideal(share, alpha=10.0, sharing=True, **changes):
    """Half stabiliser, at this share of its critical current. Without `sharing`, its heating is a step."""
    resistivity = alpha * AREA / 2 * COEFFICIENT * PERIMETER * (T_CRITICAL - T_BATH) / CRITICAL_CURRENT**2
    step = T_BATH + (1 - share / 2) * (T_CRITICAL - T_BATH)
    table = [(T_BATH, CRITICAL_CURRENT)]
    table += [(T_CRITICAL, 0)] if sharing else [(step - 0.25, share * CRITICAL_CURRENT), (step + 0.25, 0)]
    arguments = {
        "length": 1.0,
        "area": AREA,
        "perimeter": PERIMETER,
        "copper_ratio": 1,
        "stabiliser": Material("metal", 1000, CAPACITY / 1000, 2 * CONDUCTIVITY, resistivity),
        "superconductor": MeasuredSuperconductor(table, heat_capacity=CAPACITY),
        "field": 0,
        "current": share * CRITICAL_CURRENT,
        "heat_transfer_coefficient": COEFFICIENT,
    }
    return cn.Network().chain(Conductor("wire", **arguments | changes), Bath("bath", T=T_BATH))


def lhc_strand(name="wire", **changes):
    """A strand of the LHC dipole's inner cable at 7 TeV."""
    arguments = {"diameter": 1.065e-3, "copper_ratio": 1.65, "rrr": 70, "field": 8.6, "current": 11850 / 28}
    return Conductor(name, **{"length": 0.3, **arguments, **changes})


def in_bath(conductor, T=1.9, **bath):
    return cn.Network().chain(conductor, Bath("bath", T=T, **bath))


def in_duct(conductor, diameter=3e-3):
    """In a duct of He II that is closed at one end."""
    duct = Duct("duct", length=conductor.length, diameter=diameter)
    return cn.Network().chain(duct, Bath("bath", T=1.9)).connect(duct.wall, conductor.port)


def in_hydrogen(velocity=2.0, **changes):
    """A wire of MgB2 on the axis of a channel."""
    superconductor = MgB2(critical_current=[(20, 600), (30, 200)], Tc=35)
    arguments = {"diameter": 0.8e-3, "copper_ratio": 0.5, "rrr": 30, "field": 1, "current": 280}
    wire = Conductor("wire", length=0.2, superconductor=superconductor, **arguments | changes)
    channel = UpflowChannel("channel", diameter=8e-3, length=0.2)
    net = cn.Network().chain(Inlet("inlet", velocity=velocity, T=22), channel, Outlet("outlet", p=4e5))
    return net.connect(channel.wall, wire.port)


def behind_orifice(first, conductor):
    """At the closed end of Konishi's duct, `first` metres from its orifice."""
    return cn.Network().chain(
        conductor,
        Duct("first", length=first, width=0.04, gap=0.01),
        Orifice("orifice", length=0.004, width=0.0036, gap=0.01),
        Duct("second", length=0.096 - first, width=0.04, gap=0.01),
        Bath("bath", T=1.9),
    )


def rebco_tape(name="tape", T=20.0, **changes):
    """4 mm wide, with a critical current of 475 A at 20 K and 5 T, as a measured one has."""
    superconductor = REBCO().scaled_to(475, area=4e-9, T=20, B=5)
    arguments = {"length": 0.5, "width": 4e-3, "superconductor": superconductor, "field": 5, "current": 300}
    if T is not None:
        arguments |= {"wetted_fraction": 0, "T_start": T}
    return Tape(name, **arguments | changes)


def alone(conductor):
    return cn.Network().add(conductor)


def protected(conductor, **circuit):
    """In series with a magnet's inductance and its dump resistor."""
    arguments = {"current": 400, "inductance": 0.02, "resistance": 0.5, "threshold": 0.05, "delay": 0.01}
    dump = DumpCircuit("dump", **arguments | circuit)
    return cn.Network().connect(dump.pin_a, conductor.pin_a).connect(conductor.pin_b, dump.pin_b)
