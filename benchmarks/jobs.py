"""The studies that are timed both with this checkout and with the baseline."""

import numpy as np
from grids import duct_grid

import cryonet as cn
from cryonet.components import Bath, Conductor

CURRENTS = np.linspace(250, 560, 10)  # A


def lhc_strand(T, current=400.0, wetted_fraction=1.0):
    strand = Conductor(
        "strand",
        length=0.3,
        diameter=1.065e-3,
        copper_ratio=1.65,
        rrr=70,
        field=6,
        current=current,
        wetted_fraction=wetted_fraction,
    )
    return cn.Network().chain(strand, Bath("bath", T=T))


def quench_curve(T, wetted_fraction=1.0):
    return [cn.minimum_quench_energy(lhc_strand(T, current, wetted_fraction)).value for current in CURRENTS]


def quench_curve_dry():
    return quench_curve(1.9, wetted_fraction=0.0)


def quench_curve_in_he_i():
    return quench_curve(4.2)


def quench_curve_in_he_ii():
    return quench_curve(1.9)


def velocity_in_he_ii():
    return cn.propagation_velocity(lhc_strand(1.9)).value


def recovery_in_he_ii():
    return cn.recovery_current(lhc_strand(1.9)).value


def grid_lifetime():
    return cn.lifetime(duct_grid(12), heat_flux=3e4).value
