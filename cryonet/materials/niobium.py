"""NbTi and Nb3Sn. docs/materials.md gives each fit's source."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import hypot, inf, sqrt
from typing import Any, NamedTuple

import numpy as np
from scipy.special import xlogy

from cryonet.errors import ParameterError
from cryonet.materials.forms import log_polynomial, piecewise, polynomial
from cryonet.materials.inputs import Array, as_field, as_number, check_choice
from cryonet.materials.superconductor import FittedSuperconductor


class _Bottura(NamedTuple):
    C0: float
    alpha: float
    beta: float
    gamma: float
    Tc0: float
    Bc20: float


class _Iter(NamedTuple):
    C0: float
    p: float
    q: float
    Tc0: float
    Bc20: float
    Ca1: float
    e0: float
    Ca2: float = 0.0


_WST_STRAND = _Iter(8.3075e10, 0.593, 2.156, 16.34, 33.24, 50.06, 0.00312)
_UNITS = {"C0": "A*T/m^2", "Tc0": "K", "Bc20": "T"}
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


def _as_constants(name: str, given: Any, form: Any) -> tuple[tuple[str, float], ...]:
    """A user's constants of a critical surface, as (name, value) pairs, which can be hashed and saved."""
    try:
        constants = form(**dict(given))._asdict()
    except (TypeError, ValueError):
        raise ParameterError(
            f"{name}'s fit must be a name, or a dict of {', '.join(form._fields)}, not {given!r}."
        ) from None
    return tuple(
        (key, as_number(f"{name}'s {key}", value, _UNITS.get(key, ""), above=-inf if key == "Ca2" else 0))
        for key, value in constants.items()
    )


def _with_transition(transition: Array, joins: tuple[float, ...]) -> tuple[float, ...]:
    return (float(transition), *joins) if transition > 0 else joins


@dataclass(frozen=True, eq=False, repr=False)
class NbTi(FittedSuperconductor):
    """NbTi, with Bottura's critical surface and the constants of the LHC wire ("lhc") or of ROXIE ("roxie").

    Jc = (C0/B) b^alpha (1 - b)^beta u^gamma, with u = 1 - (T/Tc0)^1.7 and b = B/(Bc20 u). For another wire,
    `fit` is a dict of C0 (in A T/m2), alpha, beta, gamma, Tc0 and Bc20.
    The ROXIE constants are 16 to 20 % above that program's own strand data at 1.9 K.

    >>> round(NbTi().critical_current_density(4.2, 5) / 1e6)
    3000
    """

    fit: Any = "lhc"

    name = "NbTi"
    density = 6530.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.fit, str):
            check_choice("NbTi's fit", self.fit, _NBTI_FITS)
        else:
            self._set(fit=_as_constants("NbTi", self.fit, _Bottura))

    @property
    def _constants(self) -> _Bottura:
        return _NBTI_FITS[self.fit] if isinstance(self.fit, str) else _Bottura(**dict(self.fit))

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
        return self._constants.Tc0

    def _critical_field(self, t: Array) -> Array:
        return self._constants.Bc20 * (1 - t**1.7)

    def _surface(self, t: Array, b: Array, B: Array) -> Array:
        fit = self._constants
        return fit.C0 / B * b**fit.alpha * (1 - b) ** fit.beta * (1 - t**1.7) ** fit.gamma


@dataclass(frozen=True, eq=False, repr=False)
class Nb3Sn(FittedSuperconductor):
    """Nb3Sn, with the ITER 2008 surface of a WST strand ("iter") or Summers's for a high-Jc one ("summers").

    Jc is per non-copper area. `strain` is the intrinsic strain as a fraction, negative in compression.
    The ITER form is Jc = (C0/B) s (1 - t^1.52) (1 - t^2) b^p (1 - b)^q, with t = T/(Tc0 s^(1/3)),
    b = B/(Bc20 s (1 - t^1.52)) and the strain function s. For another strand, `fit` is a dict of C0, p, q,
    Tc0, Bc20, Ca1, e0 and, if it is not zero, Ca2. C0 is in A T/m2: divide a strand's C in A T by its
    non-copper area.

    >>> round(Nb3Sn(strain=-0.005).critical_current_density(4.2, 12) / 1e6)
    682
    """

    fit: Any = "iter"
    strain: float = 0.0

    name = "Nb3Sn"
    density = 8950.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.fit, str):
            check_choice("Nb3Sn's fit", self.fit, ("iter", "summers"))
        else:
            self._set(fit=_as_constants("Nb3Sn", self.fit, _Iter))
        if not abs(self._constants.Ca2) < self._constants.Ca1 < 1 / self._constants.e0:
            raise ParameterError("Nb3Sn's strain function needs |Ca2| < Ca1 < 1/e0. e0 is a fraction, not %.")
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
    def _constants(self) -> _Iter:
        return _WST_STRAND if isinstance(self.fit, str) else _Iter(**dict(self.fit))

    @property
    def _strain_factor(self) -> float:
        Ca1, e0, Ca2 = self._constants.Ca1, self._constants.e0, self._constants.Ca2
        shift = Ca2 * e0 / sqrt(Ca1**2 - Ca2**2)
        change = Ca1 * (hypot(shift, e0) - hypot(self.strain - shift, e0)) - Ca2 * self.strain
        return 1 + change / (1 - Ca1 * e0)

    @property
    def _Tc0(self) -> float:
        return 18.0 if self.fit == "summers" else self._constants.Tc0 * self._strain_factor ** (1 / 3)

    def _critical_field(self, t: Array) -> Array:
        if self.fit == "summers":
            return 24.0 * (1 - t**2) * (1 - 0.31 * (t**2 - 1.77 * xlogy(t**2, t)))
        return self._constants.Bc20 * self._strain_factor * (1 - t**1.52)

    def _surface(self, t: Array, b: Array, B: Array) -> Array:
        if self.fit == "summers":
            return 6.08e10 / np.sqrt(B) * (1 - b) ** 2 * (1 - t**2) ** 2
        fit = self._constants
        return fit.C0 / B * self._strain_factor * (1 - t**1.52) * (1 - t**2) * b**fit.p * (1 - b) ** fit.q

    def valid_range(self, quantity: str) -> tuple[float, float]:
        if quantity == "critical_current" and self.fit == "iter":  # No range is known for the others.
            return 2.35, 16.0
        return super().valid_range(quantity)

    @property
    def _field_range(self) -> tuple[float, float]:
        return (0.5, 19.0) if self.fit == "iter" else super()._field_range

    def _surface_messages(self, T: Array, B: Array) -> Iterator[str]:
        yield from super()._surface_messages(T, B)
        if abs(self.strain) > 0.008:
            yield f"Nb3Sn's strain function holds within 0.008 of zero, but is used at {self.strain:g}."
