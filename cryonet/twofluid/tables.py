"""He II properties as tables that are quick to read, counted from the bath's state."""

from typing import NamedTuple

import numpy as np

from cryonet.fluids import HeliumII
from cryonet.fluids.helium_transport import VISCOSITY_T
from cryonet.twofluid.blocks import Array

#: The relative velocity q/(rho_s s T) has no bound at the lambda point. In the inertia terms, and only there,
#: the superfluid fraction is kept above this share of the bath's.
_LEAST_SUPERFLUID = 0.05


class Coefficients(NamedTuple):
    """What the equations of motion need, with q the heat flux of the counterflow and v the mean velocity."""

    normal: Array  # (v_n - v)/q
    superfluid: Array  # (v - v_s)/q
    drive: Array  # k/s, which turns an acceleration into a gradient of the potential
    viscosity: Array  # eta/rho


class Tables:
    """Temperature, heat (the integral of rho cp dT) and potential (that of k dT), each zero in the bath."""

    def __init__(self, helium: HeliumII, T_bath: float, viscous: bool) -> None:
        helium.check_range(T_bath)
        self.T_bath, self.density = T_bath, float(helium.density(T_bath))
        room = helium.T_lambda - T_bath
        # Even steps in the logarithm of the distance from the lambda point, with the bath on a node.
        steps = np.arange(np.floor(np.log((helium.T_lambda - helium.T_min) / room) / 0.002), -3500, -1)
        self.rise = -room * np.expm1(0.002 * steps)
        T = np.maximum(T_bath + self.rise, helium.T_min)
        self.heat = np.asarray(helium.heat_to_lambda(T_bath) - helium.heat_to_lambda(T))
        remaining = np.asarray(helium.conduction_to_lambda(T))
        self.potential = helium.conduction_to_lambda(T_bath) - remaining
        self.heat[steps == 0] = self.potential[steps == 0] = 0.0
        self.limit = float(helium.conductivity_integral(T_bath))
        self.heat_limit = float(helium.heat_to_lambda(T_bath) - helium.heat_to_lambda(helium.T_limit))
        self.second_sound = float(helium.second_sound_speed(T_bath))
        self._capacity = np.diff(self.heat) / np.maximum(-np.diff(remaining), 1e-18 * self.limit)
        self._intervals = np.arange(len(self._capacity), dtype=float)

        fraction = np.maximum(
            helium.superfluid_fraction(T), _LEAST_SUPERFLUID * helium.superfluid_fraction(T_bath)
        )
        self._normal_fraction = 1 - fraction
        normal = 1 / (helium.density(T) * helium.entropy(T) * T)
        # A bath too cold for the viscosity's data raises; a passing dip below them does not.
        viscosity = helium.viscosity(np.maximum(T, min(VISCOSITY_T[0], T_bath))) if viscous else 0 * T
        drive = helium.conductivity_function(T) / helium.entropy(T)
        self._coefficients = (normal, normal * (1 - fraction) / fraction, drive, viscosity / self.density)

    def potential_at(self, heat: Array) -> Array:
        return np.interp(heat, self.heat, self.potential)

    def heat_at(self, potential: Array) -> Array:
        return np.interp(potential, self.potential, self.heat)

    def rise_at(self, heat: Array) -> Array:
        return np.interp(heat, self.heat, self.rise)

    def capacity_at(self, heat: Array) -> Array:
        """d heat / d potential."""
        # Quicker than searchsorted, as interp tries the last value's interval first.
        return self._capacity[np.interp(heat, self.heat[:-1], self._intervals).astype(int)]

    def normal_fraction_at(self, rise: Array) -> Array:
        return np.interp(rise, self.rise, self._normal_fraction)

    def coefficients_at(self, rise: Array) -> Coefficients:
        return Coefficients(*(np.interp(rise, self.rise, column) for column in self._coefficients))
