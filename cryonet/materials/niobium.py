"""NbTi and Nb3Sn. docs/materials.md gives each fit's source."""

from dataclasses import dataclass
from math import hypot, inf
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from cryonet.errors import ParameterError
from cryonet.materials.forms import log_polynomial, piecewise, polynomial
from cryonet.materials.inputs import Array, as_field, as_number, check_choice, warn_outside, warn_validity
from cryonet.materials.superconductor import LOWEST_FIELD, FittedSuperconductor


class _Bottura(NamedTuple):
    C0: float
    alpha: float
    beta: float
    gamma: float
    Tc0: float
    Bc20: float


_NBTI_FITS = {
    "lhc": _Bottura(7.86e10, 0.6, 1.0, 2.0, 9.5, 14.5),
    "roxie": _Bottura(8.112e10, 0.57, 0.9, 2.32, 9.2, 14.5),
}
_NORMAL_NBTI_HEAT_CAPACITY = piecewise(
    (28.358, polynomial(0, 928, 0, 16.24)),
    (50.99, polynomial(41383, -7846.1, 553.71, 11.9838, -0.2177)),
    (165.8, polynomial(-1.53e6, 83022, -716.3, 2.976, -0.00482)),
    (496.54, polynomial(1.24e6, 13706, -51.66, 0.09296, -6.29e-5)),
    (1500.0, polynomial(2.45e6, 955.5, -0.257)),
)
_NORMAL_NB3SN_SPECIFIC_HEAT = piecewise(
    (20.0, polynomial(0, 0.138, 0, 1.241e-3)),
    (
        400.0,
        log_polynomial(79.78547, -247.44839, 305.01434, -186.90995, 57.48133, -6.3977, -0.6827738, 0.1662252),
    ),
    (1500.0, polynomial(234.89, 0.0425)),
)


def _with_transition(transition: Array, joins: tuple[float, ...]) -> tuple[float, ...]:
    return (float(transition), *joins) if transition > 0 else joins


@dataclass(frozen=True, eq=False, repr=False)
class NbTi(FittedSuperconductor):
    """NbTi, with Bottura's critical surface and the constants of the LHC wire ("lhc") or of ROXIE ("roxie").

    The ROXIE constants are 16 to 20 % above that program's own strand data at 1.9 K.

    >>> round(NbTi().critical_current_density(4.2, 5) / 1e6)
    3000
    """

    fit: str = "lhc"

    name = "NbTi"
    density = 6530.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("NbTi's fit", self.fit, _NBTI_FITS)

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return _with_transition(self._calorimetric_transition(as_field(B)), _NORMAL_NBTI_HEAT_CAPACITY.joins)

    @staticmethod
    def _calorimetric_transition(B: Array) -> Array:
        """The heat capacity fit has a critical temperature of its own, whichever fit gives Jc."""
        return 9.2 * np.maximum(1 - B / 14.5, 0) ** (1 / 1.7)

    def _specific_heat(self, T: Array, B: Array) -> Array:
        superconducting = 49.1 * T**3 + 64 * B * T
        cold = self._calorimetric_transition(B) > T
        return np.where(cold, superconducting, _NORMAL_NBTI_HEAT_CAPACITY(T)) / self.density

    @property
    def _Tc0(self) -> float:
        return _NBTI_FITS[self.fit].Tc0

    def _critical_field(self, t: Array) -> Array:
        return _NBTI_FITS[self.fit].Bc20 * (1 - t**1.7)

    def _surface(self, t: Array, b: Array, B: Array) -> Array:
        fit = _NBTI_FITS[self.fit]
        return fit.C0 / B * b**fit.alpha * (1 - b) ** fit.beta * (1 - t**1.7) ** fit.gamma

    def _check_surface(self, T: Array, B: Array) -> None:
        warn_outside("The critical current of NbTi", T, (1.8, inf), "K")
        warn_outside("The critical current of NbTi", B, (LOWEST_FIELD, inf), "T")


@dataclass(frozen=True, eq=False, repr=False)
class Nb3Sn(FittedSuperconductor):
    """Nb3Sn, with the ITER 2008 surface of a WST strand ("iter") or Summers's for a high-Jc one ("summers").

    Jc is per non-copper area. `strain` is the intrinsic strain as a fraction, negative in compression.

    >>> round(Nb3Sn(strain=-0.005).critical_current_density(4.2, 12) / 1e6)
    682
    """

    fit: str = "iter"
    strain: float = 0.0

    name = "Nb3Sn"
    density = 8950.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_choice("Nb3Sn's fit", self.fit, ("iter", "summers"))
        self._set(strain=as_number("Nb3Sn's strain", self.strain, above=-inf))
        if self.strain and self.fit == "summers":
            raise ParameterError("Nb3Sn's fit 'summers' has no strain dependence. Use fit='iter'.")
        if self._strain_factor <= 0:
            raise ParameterError(
                f"Nb3Sn does not superconduct at a strain of {self.strain:g}. "
                "The strain is a fraction: -0.5 % is -0.005."
            )

    def break_temperatures(self, B: float = 0.0) -> tuple[float, ...]:
        return _with_transition(self._calorimetric_transition(as_field(B)), _NORMAL_NB3SN_SPECIFIC_HEAT.joins)

    @staticmethod
    def _calorimetric_transition(B: Array) -> Array:
        """The specific heat fit has a critical temperature of its own, whichever fit gives Jc."""
        return 17.8 * np.maximum(1 - B / 27.012, 0) ** 0.59

    def _specific_heat(self, T: Array, B: Array) -> Array:
        superconducting = (1.241e-3 + 3 * 0.138 / 17.8**2) * T**3 + 0.138 * B / 27.012 * T
        cold = self._calorimetric_transition(B) > T
        return np.where(cold, superconducting, _NORMAL_NB3SN_SPECIFIC_HEAT(T))

    @property
    def _strain_factor(self) -> float:
        Ca1, e0 = 50.06, 0.00312  # This strand's Ca2 is zero, which makes the function even.
        return 1 + Ca1 * (e0 - hypot(self.strain, e0)) / (1 - Ca1 * e0)

    @property
    def _Tc0(self) -> float:
        return 18.0 if self.fit == "summers" else 16.34 * self._strain_factor ** (1 / 3)

    def _critical_field(self, t: Array) -> Array:
        if self.fit == "summers":
            return 24.0 * (1 - t**2) * (1 - 0.31 * (t**2 - 1.77 * xlogy(t**2, t)))
        return 33.24 * self._strain_factor * (1 - t**1.52)

    def _surface(self, t: Array, b: Array, B: Array) -> Array:
        if self.fit == "summers":
            return 6.08e10 / np.sqrt(B) * (1 - b) ** 2 * (1 - t**2) ** 2
        return 8.3075e10 / B * self._strain_factor * (1 - t**1.52) * (1 - t**2) * b**0.593 * (1 - b) ** 2.156

    def _check_surface(self, T: Array, B: Array) -> None:
        fitted = self.fit == "iter"  # No range is published for Summers's.
        warn_outside("The critical current of Nb3Sn", T, (2.35, 16.0) if fitted else (1.8, inf), "K")
        warn_outside("The critical current of Nb3Sn", B, (0.5, 19.0) if fitted else (LOWEST_FIELD, inf), "T")
        if abs(self.strain) > 0.008:
            warn_validity(
                f"Nb3Sn's strain function holds within 0.008 of zero, but is used at {self.strain:g}."
            )
